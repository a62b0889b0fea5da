package staff

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

const topOnlineTitles = 10

// onlinePages show the online use of the libraries that a user manages.
type onlinePages struct{ Config }

func (p onlinePages) Routes(r *routes) {
	const batch = view.OnlineBatchesPath + "/:id/delete"
	r.Staff.Read(view.OnlinePath, p.scoped(p.overview))
	r.Staff.Read(view.OnlinePath+".csv", p.scoped(p.interestCSV))
	r.Staff.Read(view.OnlineTitlesPath, p.scoped(p.titles(false, view.OnlineTitles)))
	r.Staff.Read(view.OnlineTitlesPath+".csv", p.scoped(p.titlesCSV(false, "online-titles.csv")))
	r.Staff.Read(view.OnlineUnmatchedPath, p.scoped(p.titles(true, view.OnlineUnmatched)))
	r.Staff.Read(view.OnlineUnmatchedPath+".csv", p.scoped(p.titlesCSV(true, "unmatched-titles.csv")))
	r.Staff.Read(view.OnlineBatchesPath, p.scoped(p.batches))
	r.Staff.Read(batch, p.scoped(p.confirmDelete))
	r.Staff.Post(batch, p.scoped(p.deleteBatch))
	choices := editor{stored: p.storedChoices, render: p.renderRules, save: p.saveChoices}
	r.Staff.Read(view.OnlineRulesPath, choices.open)
	r.Staff.Edit(view.OnlineRulesPath, choices)
	definition := editor{stored: p.storedDefinition, render: p.renderDefinition, save: p.saveDefinition}
	for _, path := range []string{view.OnlineDefinitionsPath + "/new", view.OnlineDefinitionsPath + "/:id"} {
		r.Admin.Read(path, definition.open)
		r.Admin.Edit(path, definition)
	}
	r.Admin.Post(view.OnlineDefinitionsPath+"/:id/delete", p.deleteDefinition)
	r.Admin.Post(view.OnlineMappingsPath, p.saveMapping)
}

type onlineHandler func(echo.Context, view.OnlineScope) error

// scoped gives a handler the library, months, platform and kind in the address.
func (p onlinePages) scoped(next onlineHandler) echo.HandlerFunc {
	return func(c echo.Context) error {
		s, err := p.scope(c)
		if err != nil {
			return err
		}
		return next(c, s)
	}
}

func (p onlinePages) scope(c echo.Context) (s view.OnlineScope, err error) {
	ctx := c.Request().Context()
	form, err := readForm(c)
	if err != nil {
		return s, err
	}
	tree, err := p.Store.Libraries(ctx)
	if err != nil {
		return s, err
	}
	s = view.OnlineScope{Libraries: currentUser(c).Managed(tree), Chosen: url.Values{}}
	if s.Library, err = managedLibrary(c, tree, form.Get("library")); err != nil {
		return s, err
	}
	if s.Query, err = interestQuery(form, s.Library.ID); err != nil {
		return s, err
	}
	for _, name := range []string{"library", "platform", "from", "to", "kind"} {
		if value := form.Get(name); value != "" {
			s.Chosen.Set(name, value)
		}
	}
	choices, err := p.Store.OnlineChoices(ctx)
	if err != nil {
		return s, err
	}
	s.Choices = choices.InForce(tree, s.Library.ID)
	if s.Months, s.Platforms, err = p.Store.OnlineCoverage(ctx, s.Library.ID); err != nil {
		return s, err
	}
	return s, nil
}

func interestQuery(form view.Form, library catalog.LibraryID) (catalog.InterestQuery, error) {
	query := catalog.InterestQuery{Library: library, Platform: form.Get("platform")}
	var err error
	if query.From, err = optionalMonth(form.Get("from")); err != nil {
		return query, err
	}
	if query.To, err = optionalMonth(form.Get("to")); err != nil {
		return query, err
	}
	if query.To != "" && query.From > query.To {
		query.From, query.To = query.To, query.From
	}
	if kind := ranking.InterestKind(form.Get("kind")); kind != "" {
		if !slices.Contains(catalog.InterestKinds(), kind) {
			return query, catalog.Errorf(catalog.Invalid, "%q is not a kind of interest", kind)
		}
		query.Kinds = []ranking.InterestKind{kind}
	}
	return query, nil
}

func optionalMonth(text string) (catalog.Month, error) {
	month, ok := catalog.ParseMonth(text)
	if !ok && text != "" {
		return "", catalog.Errorf(catalog.Invalid, "%q is not a month: write it like 2024-03", text)
	}
	return month, nil
}

func (p onlinePages) overview(c echo.Context, s view.OnlineScope) error {
	ctx := c.Request().Context()
	sums, err := p.Store.InterestSums(ctx, s.Query)
	if err != nil {
		return err
	}
	top, err := p.Store.TitlesByInterest(ctx, s.Query, false, 0, topOnlineTitles)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.OnlineOverview(s, sums, top))
}

func (p onlinePages) titles(unmatched bool, page func(view.OnlineScope, view.TablePage[catalog.TitleInterest]) templ.Component) onlineHandler {
	return func(c echo.Context, s view.OnlineScope) error {
		tablePage, err := paginate(c, func(offset, limit int) ([]catalog.TitleInterest, error) {
			return p.Store.TitlesByInterest(c.Request().Context(), s.Query, unmatched, offset, limit)
		})
		if err != nil {
			return err
		}
		return handlers.Render(c, http.StatusOK, page(s, tablePage))
	}
}
