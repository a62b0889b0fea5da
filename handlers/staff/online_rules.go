package staff

import (
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

func (p onlinePages) rules(c echo.Context, s view.OnlineScope) error {
	ctx := c.Request().Context()
	tree, err := p.Store.Libraries(ctx)
	if err != nil {
		return err
	}
	choices, err := p.Store.OnlineChoices(ctx)
	if err != nil {
		return err
	}
	own := choices[s.Library.ID]
	rules := view.OnlineRules{Inherited: choices.InForce(tree, s.Library.Parent), Form: view.NewForm(url.Values{
		"profile": {string(own.Profile)}, "access_type": {string(own.AccessType)}, "access_method": {string(own.AccessMethod)},
	})}
	if rules.Definitions, err = p.Store.InterestDefinitions(ctx); err != nil {
		return err
	}
	if rules.Mappings, err = p.Store.DimensionMappings(ctx); err != nil {
		return err
	}
	if rules.Precedence, err = p.Store.ReportTypes(ctx); err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.OnlineRulesPage(s, rules))
}

func (p onlinePages) saveChoices(c echo.Context, s view.OnlineScope) error {
	err := p.Store.SetOnlineChoices(c.Request().Context(), s.Library.ID, catalog.OnlineChoices{
		Profile:      catalog.Profile(c.FormValue("profile")),
		AccessType:   catalog.Access(c.FormValue("access_type")),
		AccessMethod: catalog.Access(c.FormValue("access_method")),
	})
	if err != nil {
		return err
	}
	return redirectDone(c, s.URL(view.OnlineRulesPath), "Saved. The figures have changed already, and badges will follow shortly.")
}
