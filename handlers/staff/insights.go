package staff

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

const (
	defaultInsightDays = 30
	maxInsightRows     = 100_000 // in a download
	insightsOnHome     = 5
)

// insightPages show what patrons search for at the user's libraries.
type insightPages struct{ Config }

func (p insightPages) Routes(r *routes) {
	r.Staff.Read(view.InsightsPath, p.show)
	r.Staff.Read(view.InsightsCSVPath, p.export)
	settings := editor{stored: p.storedSettings, render: p.renderSettings, save: p.saveSettings}
	r.Admin.Read(view.InsightSettingsPath, settings.open)
	r.Admin.Edit(view.InsightSettingsPath, settings)
	r.Panel(p.panel)
}

// load reads what the request asks for, but none of the totals.
func (p insightPages) load(c echo.Context) (page view.InsightsPage, err error) {
	ctx := c.Request().Context()
	settings, err := p.Store.Settings(ctx)
	if err != nil {
		return page, err
	}
	if page.Tree, err = p.Store.Libraries(ctx); err != nil {
		return page, err
	}
	if page.Library, err = requestedLibrary(c, page.Tree); err != nil {
		return page, err
	}
	page.Kept, page.Simulated = settings.InsightDays(), p.Demo
	if page.Days, err = strconv.Atoi(c.QueryParam("days")); err != nil || page.Days < 1 {
		page.Days = defaultInsightDays
	}
	page.Days = min(page.Days, page.Kept)
	page.Filter = catalog.InsightFilter{
		View: cmp.Or(catalog.InsightView(c.QueryParam("view")), catalog.TopSearches), Libraries: page.Tree.Within(page.Library.ID),
		Since: db.FirstOfDays(page.Days, p.localNow()),
	}
	if p.Insights != nil {
		// Whoever tries a search and then looks for it should find it.
		if err := p.Insights.Flush(ctx); err != nil {
			p.Log.Warn("the latest searches are missing from the insights", "error", err)
		}
	}
	return page, nil
}

func (p insightPages) show(c echo.Context) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	if page.Kept > 0 {
		page.Rows, err = paginate(c, func(offset, limit int) ([]catalog.Insight, error) {
			return p.Store.Insights(c.Request().Context(), page.Filter, offset, limit)
		})
		if err != nil {
			return err
		}
		if err := p.addContext(c, &page); err != nil {
			return err
		}
	}
	return handlers.Render(c, http.StatusOK, view.Insights(page))
}

// addContext adds the totals of all searches, and the rules that answer some.
func (p insightPages) addContext(c echo.Context, page *view.InsightsPage) (err error) {
	if page.Totals, err = p.Store.SearchTotals(c.Request().Context(), page.Filter); err != nil {
		return err
	}
	rules, err := p.Store.SearchRules(c.Request().Context())
	page.Rules = catalog.NewSearchRules(rules)
	return err
}

func (p insightPages) panel(c echo.Context) (templ.Component, error) {
	page, err := p.load(c)
	if err != nil || page.Kept == 0 {
		return nil, err
	}
	page.Filter.View = catalog.EmptySearches
	if page.Rows.Rows, err = p.Store.Insights(c.Request().Context(), page.Filter, 0, insightsOnHome); err != nil {
		return nil, err
	}
	if err := p.addContext(c, &page); err != nil {
		return nil, err
	}
	return view.InsightsPanel(page), nil
}

func (p insightPages) export(c echo.Context) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	rows, err := p.Store.Insights(c.Request().Context(), page.Filter, 0, maxInsightRows)
	if err != nil {
		return err
	}
	header := []string{"query", "class", "searches", "results", "empty", "rescued", "read_as", "opened", "most_opened_record", "most_opened_title"}
	return sendCSV(c, "searches-"+string(page.Filter.View)+".csv", header, func(write func(...string) error) error {
		for _, r := range rows {
			err := write(r.Query, string(r.Class), strconv.Itoa(r.Searches), strconv.Itoa(r.Results), strconv.Itoa(r.Empty), strconv.Itoa(r.Rescued),
				r.Reading, strconv.Itoa(r.Opens), r.MostOpened.Code, r.MostOpened.Title.String())
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (p insightPages) storedSettings(c echo.Context) (url.Values, error) {
	settings, err := p.Store.Settings(c.Request().Context())
	return url.Values{"days": {strconv.Itoa(settings.InsightDays())}}, err
}

func (insightPages) renderSettings(c echo.Context, status int, form view.Form) error {
	return handlers.Render(c, status, view.InsightSettings(form))
}

func (p insightPages) saveSettings(c echo.Context, form view.Form) error {
	days, err := strconv.Atoi(form.Get("days"))
	if err != nil || days != 0 && !slices.Contains(catalog.InsightPeriods(), days) {
		form.Fail("days", "Choose one from the list.")
		return p.renderSettings(c, http.StatusUnprocessableEntity, form)
	}
	if err := p.Store.SetInsightDays(c.Request().Context(), days, p.localNow()); err != nil {
		return err
	}
	if days == 0 {
		return redirectDone(c, view.InsightsPath, "Search insights are off, and their totals have been deleted.")
	}
	return redirectDone(c, view.InsightsPath, "Search insights are on. Totals are kept for "+view.Count(days, "day")+".")
}
