package staff

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

// definitionID is the one in the address, or 0 on the page for a new definition.
func definitionID(c echo.Context) (catalog.DefinitionID, error) {
	id, err := strconv.ParseInt(cmp.Or(c.Param("id"), "0"), 10, 32)
	if err != nil {
		return 0, echo.ErrNotFound
	}
	return catalog.DefinitionID(id), nil
}

func (p onlinePages) storedDefinition(c echo.Context) (url.Values, error) {
	id, err := definitionID(c)
	if err != nil {
		return nil, err
	}
	d := catalog.InterestDefinition{Kind: ranking.InterestFullText, Report: "TR"}
	if id != 0 {
		if d, err = p.Store.InterestDefinition(c.Request().Context(), id); err != nil {
			return nil, err
		}
	}
	values := url.Values{"kind": {string(d.Kind)}, "report": {d.Report}, "metric": {d.Metric}, "profile": {string(d.Profile)}}
	for _, f := range d.Filters {
		values.Set(f.Dimension, f.Values())
		values.Set(f.Dimension+"_negated", ticked(f.Negated))
	}
	return values, nil
}

func (p onlinePages) renderDefinition(c echo.Context, status int, form view.Form) error {
	id, err := definitionID(c)
	if err != nil {
		return err
	}
	reports, err := p.Store.ReportTypes(c.Request().Context())
	if err != nil {
		return err
	}
	return handlers.Render(c, status, view.DefinitionPage(id, form, reports))
}

func (p onlinePages) saveDefinition(c echo.Context, form view.Form) error {
	id, err := definitionID(c)
	if err != nil {
		return err
	}
	d := catalog.InterestDefinition{
		ID: id, Kind: ranking.InterestKind(form.Get("kind")), Report: form.Get("report"),
		Metric: counterTerm(form.Get("metric")), Profile: catalog.Profile(form.Get("profile")),
	}
	for _, dimension := range []string{catalog.DataType, catalog.AccessType, catalog.AccessMethod} {
		if among := counterTerms(form.Get(dimension)); among != nil {
			d.Filters = append(d.Filters, catalog.DimensionFilter{Dimension: dimension, Negated: form.Get(dimension+"_negated") != "", Among: among})
		}
	}
	err = p.Store.PutInterestDefinition(c.Request().Context(), d)
	if catalog.KindOf(err) == catalog.Invalid {
		form.Fail("metric", handlers.Sentence(err.Error()))
		return p.renderDefinition(c, http.StatusUnprocessableEntity, form)
	}
	return p.rulesChanged(c, err, "The definition has been saved.")
}

func (p onlinePages) deleteDefinition(c echo.Context) error {
	id, err := definitionID(c)
	if err != nil {
		return err
	}
	return p.rulesChanged(c, p.Store.DeleteInterestDefinition(c.Request().Context(), id), "The definition has been deleted.")
}

// saveMapping takes "counted" as a dimension and what it is counted as, such as "Access_Type:open".
func (p onlinePages) saveMapping(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	dimension, counted, _ := strings.Cut(form.Get("counted"), ":")
	mapping := catalog.DimensionMapping{Dimension: dimension, Reported: counterTerm(form.Get("reported")), Counted: catalog.Access(counted)}
	return p.rulesChanged(c, p.Store.PutDimensionMapping(c.Request().Context(), mapping), "The mappings have been changed.")
}

// rulesChanged ends a request that tried to change the definitions or mappings.
func (p onlinePages) rulesChanged(c echo.Context, err error, done string) error {
	if err != nil {
		return err
	}
	p.recompute(c)
	return redirectDone(c, view.OnlineRulesPath, done+" Badges will follow shortly.")
}

// recompute does now what the runner would, so that the next page is right.
func (p onlinePages) recompute(c echo.Context) {
	if _, err := p.Store.RecomputeInterest(c.Request().Context()); err != nil {
		p.Log.Warn("interest is left for the runner to recompute", "error", err)
	}
}

// counterTerm writes a metric or value with COUNTER's underscores.
func counterTerm(text string) string { return strings.Join(strings.Fields(text), "_") }

func counterTerms(list string) (terms []string) {
	for text := range strings.SplitSeq(list, ",") {
		switch term := counterTerm(text); {
		case strings.EqualFold(term, counterTerm(catalog.NotGiven)):
			terms = append(terms, "")
		case term != "" && !slices.Contains(terms, term):
			terms = append(terms, term)
		}
	}
	return terms
}
