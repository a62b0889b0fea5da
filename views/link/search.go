// Package link makes the catalogue's addresses, and reads a search back from one.
package link

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// Search is a search as an address holds it. Its methods return changed copies,
// which start again from the first page.
type Search struct {
	catalog.Search
	LibraryCode string // of Search.Library; empty for the top
	AsTyped     bool   // the text is not to be read as anything else
	WithFacets  bool   // the page carries its facets, for a browser that cannot fetch them afterwards

	groupByDefault bool
}

// Param is one parameter of an address.
type Param struct{ Name, Value string }

// Params lists the parameters that differ from their defaults, apart from the names given.
func (s Search) Params(except ...string) []Param {
	var params []Param
	add := func(name, value string, wanted bool) {
		if wanted && !slices.Contains(except, name) {
			params = append(params, Param{name, value})
		}
	}
	add("q", s.Text, s.Text != "")
	add("class", string(s.Class), s.Class != "" && s.Class != query.Keyword)
	add("library", s.LibraryCode, s.LibraryCode != "")
	add("location_group", strconv.Itoa(int(s.LocationGroup)), s.LocationGroup != 0)
	add("sort", string(s.Sort), s.Sort != "")
	add("group", "1", s.Group && !s.groupByDefault)
	add("group", "0", !s.Group && s.groupByDefault)
	add("available", "1", s.Available)
	for _, filter := range s.Filters {
		add(string(filter.Facet), filter.Value, true)
	}
	add("year_from", strconv.Itoa(s.YearFrom), s.YearFrom != 0)
	add("year_to", strconv.Itoa(s.YearTo), s.YearTo != 0)
	for _, badge := range s.Badges {
		add("badge", badge, true)
	}
	for _, id := range s.BadgeIDs {
		add("badge_id", BadgeFilter(id).Value, true)
	}
	add("min_rating", strconv.Itoa(s.MinRating), s.MinRating != 0 && s.HasBadgeFilter())
	add("min_popularity", s.minPopularityText(), s.MinPopularity != 0)
	add("per_page", strconv.Itoa(s.PerPage), s.PerPage != 0 && s.PerPage != catalog.DefaultPerPage)
	add("page", strconv.Itoa(s.Page), s.Page > 1)
	add("forgive", "0", s.AsTyped && s.Text != "")
	add("facets", "1", s.WithFacets)
	return params
}

// minPopularityText spells MinPopularity as the value of its facet.
func (s Search) minPopularityText() string { return strconv.FormatFloat(s.MinPopularity, 'f', -1, 64) }

// URL is the address of the results page.
func (s Search) URL() string { return address("/search", s.Params()...) }

// FacetsURL is the address of the search's facets, which are the same for every page of it.
// The results page has read the query already, so they need not do so again.
func (s Search) FacetsURL() string { return address("/search/facets", s.Exactly().Params("page")...) }

// FeedURL is the address of the search's Atom feed.
func (s Search) FeedURL() string { return address("/search/feed", s.Params("facets")...) }

// AdvancedURL is the address of the advanced form, filled in from the search.
func (s Search) AdvancedURL() string {
	return address("/advanced", s.Params("page", "facets", "forgive")...)
}

// OnPage is another page of the same search.
func (s Search) OnPage(page int) Search {
	s.Page = page
	return s
}

// ShowingFacets is the same page with its facets in it.
func (s Search) ShowingFacets() Search {
	s.WithFacets = true
	return s
}

// Exactly is the same page with its text taken as it was typed.
func (s Search) Exactly() Search {
	s.AsTyped = true
	return s
}

// For asks for other words, with the same filters.
func (s Search) For(text string, class query.Class) Search {
	s.Text, s.Class, s.AsTyped = text, class, false
	return s.OnPage(0)
}

// At moves the search to another library, and so out of any location group.
func (s Search) At(library catalog.Library) Search {
	if library.ID != s.Library {
		s.LocationGroup = 0
	}
	s.Library, s.LibraryCode = library.ID, library.Code
	if library.Parent == 0 {
		s.LibraryCode = ""
	}
	return s.OnPage(0)
}

// SortedBy changes the sort.
func (s Search) SortedBy(sort ranking.Sort) Search {
	s.Sort = sort
	return s.OnPage(0)
}

// Grouped turns the grouping of formats and editions on or off.
func (s Search) Grouped(on bool) Search {
	s.Group = on
	return s.OnPage(0)
}

// OnlyAvailable turns the limit to what is available on or off.
func (s Search) OnlyAvailable(on bool) Search {
	s.Available = on
	return s.OnPage(0)
}

// Between limits the years of publication; 0 is no limit.
func (s Search) Between(from, to int) Search {
	s.YearFrom, s.YearTo = from, to
	return s.OnPage(0)
}

// Chosen lists the values of every facet that the search is limited to.
func (s Search) Chosen() []catalog.Filter {
	chosen := slices.Clone(s.Filters)
	for _, badge := range s.Badges {
		chosen = append(chosen, catalog.Filter{Facet: catalog.FacetBadge, Value: badge})
	}
	for _, id := range s.BadgeIDs {
		chosen = append(chosen, BadgeFilter(id))
	}
	if s.MinRating != 0 && s.HasBadgeFilter() {
		chosen = append(chosen, catalog.Filter{Facet: catalog.FacetMinRating, Value: strconv.Itoa(s.MinRating)})
	}
	if s.MinPopularity != 0 {
		chosen = append(chosen, catalog.Filter{Facet: catalog.FacetMinPopularity, Value: s.minPopularityText()})
	}
	return chosen
}

// Has reports whether the search is limited to a value of a facet.
func (s Search) Has(facet catalog.Facet, value string) bool {
	return slices.ContainsFunc(s.Chosen(), func(f catalog.Filter) bool { return f.Facet == facet && strings.EqualFold(f.Value, value) })
}

// With limits the search to a value of a facet.
func (s Search) With(facet catalog.Facet, value string) Search {
	switch {
	case s.Has(facet, value):
	case facet == catalog.FacetBadge:
		s.Badges = append(slices.Clip(s.Badges), value)
	case facet == catalog.FacetBadgeID:
		if id, ok := BadgeID(value); ok {
			s.BadgeIDs = append(slices.Clip(s.BadgeIDs), id)
		}
	case facet == catalog.FacetMinRating:
		s.MinRating, _ = strconv.Atoi(value) // anything else is no limit
	case facet == catalog.FacetMinPopularity:
		s.MinPopularity, _ = strconv.ParseFloat(value, 64) // anything else is no limit
	default:
		s.Filters = append(slices.Clip(s.Filters), catalog.Filter{Facet: facet, Value: value})
	}
	return s.OnPage(0)
}

// WithBadge limits the search to the titles that have earned a badge.
func (s Search) WithBadge(id catalog.BadgeID) Search {
	return s.With(catalog.FacetBadgeID, BadgeFilter(id).Value)
}

// BadgeFilter is the filter that refers to a badge by its id.
func BadgeFilter(id catalog.BadgeID) catalog.Filter {
	return catalog.Filter{Facet: catalog.FacetBadgeID, Value: strconv.Itoa(int(id))}
}

// BadgeID reads a value of catalog.FacetBadgeID.
func BadgeID(value string) (catalog.BadgeID, bool) {
	id, err := strconv.ParseInt(value, 10, 32)
	return catalog.BadgeID(id), err == nil && id > 0
}

// WithoutPopularity is the same page without its limits on badges, ratings and popularity.
func (s Search) WithoutPopularity() Search {
	s.BadgeIDs, s.Badges, s.MinRating, s.MinPopularity = nil, nil, 0, 0
	return s
}

// Without lifts the limit to a value of a facet.
func (s Search) Without(facet catalog.Facet, value string) Search {
	chosen := s.Chosen()
	s = s.WithoutPopularity()
	s.Filters = nil
	for _, filter := range chosen {
		if filter.Facet != facet || !strings.EqualFold(filter.Value, value) {
			s = s.With(filter.Facet, filter.Value)
		}
	}
	return s.OnPage(0)
}

// Unfiltered keeps the words, the library and the presentation, and lifts every limit.
func (s Search) Unfiltered() Search {
	s.Filters = nil
	return s.WithoutPopularity().WholeLibrary().Between(0, 0).OnlyAvailable(false)
}

// Fresh is a search for everything at the same library.
func (s Search) Fresh() Search {
	fresh := catalog.Search{Library: s.Library, Group: s.groupByDefault}
	return Search{Search: fresh, LibraryCode: s.LibraryCode, WithFacets: s.WithFacets, groupByDefault: s.groupByDefault}
}

// address keeps the parameters in order, which url.Values would not.
func address(path string, params ...Param) string {
	var out strings.Builder
	out.WriteString(path)
	separator := "?"
	for _, param := range params {
		if param.Value != "" {
			out.WriteString(separator + param.Name + "=" + url.QueryEscape(param.Value))
			separator = "&"
		}
	}
	return out.String()
}
