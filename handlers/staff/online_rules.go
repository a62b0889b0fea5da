package staff

import (
	"net/url"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

func (p onlinePages) storedChoices(c echo.Context) (url.Values, error) {
	s, err := p.scope(c)
	if err != nil {
		return nil, err
	}
	choices, err := p.Store.OnlineChoices(c.Request().Context())
	own := choices[s.Library.ID]
	return url.Values{"profile": {string(own.Profile)}, "access_type": {string(own.AccessType)}, "access_method": {string(own.AccessMethod)}}, err
}

func (p onlinePages) renderRules(c echo.Context, status int, form view.Form) error {
	ctx := c.Request().Context()
	s, err := p.scope(c)
	if err != nil {
		return err
	}
	tree, err := p.Store.Libraries(ctx)
	if err != nil {
		return err
	}
	choices, err := p.Store.OnlineChoices(ctx)
	if err != nil {
		return err
	}
	rules := view.OnlineRules{Inherited: choices.InForce(tree, s.Library.Parent), Form: form}
	if rules.Definitions, err = p.Store.InterestDefinitions(ctx); err != nil {
		return err
	}
	if rules.Mappings, err = p.Store.DimensionMappings(ctx); err != nil {
		return err
	}
	if rules.Precedence, err = p.Store.ReportTypes(ctx); err != nil {
		return err
	}
	return handlers.Render(c, status, view.OnlineRulesPage(s, rules))
}

func (p onlinePages) saveChoices(c echo.Context, form view.Form) error {
	s, err := p.scope(c)
	if err != nil {
		return err
	}
	err = p.Store.SetOnlineChoices(c.Request().Context(), s.Library.ID, catalog.OnlineChoices{
		Profile:      catalog.Profile(form.Get("profile")),
		AccessType:   catalog.Access(form.Get("access_type")),
		AccessMethod: catalog.Access(form.Get("access_method")),
	})
	if err != nil {
		return err
	}
	return redirectDone(c, s.URL(view.OnlineRulesPath), "Saved. The figures have changed already, and badges will follow shortly.")
}
