package opac

import (
	"cmp"
	"net/http"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking/query"
	view "laurel/views/opac"
)

// fewResults is the most that a search may find and still be suspected of a misspelling.
const fewResults = 2

func (h *Handler) results(v visit) error {
	found, err := h.search(v)
	if err != nil {
		return err
	}
	typed := v.page.Search
	v.page.Follow(found.Reading)
	ctx, search, results := v.Request().Context(), v.page.Search, view.Results{Results: found.Results}
	h.applyRules(v, typed.Search, &results)
	h.countSearch(v, typed, found, len(results.Pins))
	if results.Total <= fewResults && search.Text != "" && found.Reading == nil && len(results.Synonyms) == 0 {
		results.Spelling, err = h.Engine.Respell(ctx, search.Search)
		h.doWithout(v, "spelling", err)
	}
	if search.WithFacets && results.Total > 0 {
		facets, err := h.Engine.Facets(ctx, search.Search)
		if err != nil {
			return err
		}
		results.Facets = &facets
	}
	return v.show(v.page.Results(results))
}

func (h *Handler) search(v visit) (found catalog.Forgiven, err error) {
	if err := v.checkLimits(); err != nil {
		return found, err
	}
	if v.page.Search.AsTyped {
		found.Results, err = h.Engine.Search(v.Request().Context(), v.page.Search.Search)
		return found, err
	}
	return h.Engine.Forgive(v.Request().Context(), v.page.Search.Search)
}

// checkLimits refuses what the engine would, but in the patron's language.
func (v visit) checkLimits() error {
	var message string
	switch s, t := v.page.Search, v.page.T; {
	case utf8.RuneCountInString(s.Text) > query.MaxLength:
		message = t.Results.TooLong.With(t.Number(query.MaxLength))
	case s.Page-1 > (catalog.MaxDepth-1)/cmp.Or(s.PerPage, catalog.DefaultPerPage):
		message = t.Results.TooDeep.With(t.Number(catalog.MaxDepth))
	case s.FilterCount() > catalog.MaxFilters:
		message = t.Results.TooNarrow.With(t.Number(catalog.MaxFilters))
	default:
		return nil
	}
	return &catalog.Error{Kind: catalog.Invalid, Message: message}
}

// doWithout notes the failure of something that the page is still useful without.
func (h *Handler) doWithout(v visit, what string, err error) {
	if err != nil && v.Request().Context().Err() == nil {
		h.Log.Warn("a page was sent incomplete", "without", what, "error", err)
	}
}

func (h *Handler) facets(v visit) error {
	if !handlers.WantsFragment(v) {
		return v.Redirect(http.StatusSeeOther, v.page.Search.ShowingFacets().URL()+"#filters")
	}
	if !v.page.Search.AsTyped && v.page.Search.Text != "" {
		found, err := h.search(v)
		if err != nil {
			return err
		}
		v.page.Follow(found.Reading)
	}
	facets, err := h.Engine.Facets(v.Request().Context(), v.page.Search.Search)
	if err != nil {
		return err
	}
	return v.show(v.page.Facets(facets))
}

func (h *Handler) suggestions(v visit) error {
	suggestions, err := h.Engine.Suggest(v.Request().Context(), v.page.Search.Text, v.page.Library.ID)
	if err != nil {
		return err
	}
	v.Response().Header().Set("Cache-Control", "private, max-age=60")
	return v.show(v.page.Suggestions(suggestions))
}

// refuseIgnoredParams refuses an address of which a page would ignore part, since a feed has nowhere to say so.
func refuseIgnoredParams(handle func(visit) error) func(visit) error {
	return func(v visit) error {
		if len(v.page.Ignored) > 0 {
			return v.page.Ignored[0].Err()
		}
		return handle(v)
	}
}

// searchFeed keeps the query as it was typed in its own links, so that a subscriber gets a title once the library has it.
func (h *Handler) searchFeed(v visit) error {
	found, err := h.search(v)
	if err != nil {
		return err
	}
	if found.Reading != nil {
		v.page.Reading = &view.Reading{Reading: found.Reading, Typed: v.page.Search}
	}
	return handlers.SendXML(v, view.AtomType, v.page.SearchFeed(found.Results, h.Now()))
}
