package search

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// run is one search in progress.
type run struct {
	*reader
	search catalog.Search // with every default filled in
	query  query.Query
	scorer *query.Scorer
	order  ranking.Order
	scope  *scope
	where  condition
	years  *years // nil for any
}

// start checks a search and prepares to run it.
func (r *reader) start(ctx context.Context, search catalog.Search) (*run, error) {
	library, err := r.location(search.Library)
	if err != nil {
		return nil, err
	}
	search.Library = library.ID
	search.Class, search.Sort = cmp.Or(search.Class, query.Keyword), cmp.Or(search.Sort, r.Flags.DefaultSort)
	search.Page, search.PerPage = max(search.Page, 1), min(cmp.Or(search.PerPage, catalog.DefaultPerPage), catalog.MaxPerPage)
	search.MPIM = cmp.Or(search.MPIM, r.Flags.MPIM)
	if err := check(search); err != nil {
		return nil, err
	}

	s := &run{reader: r, search: search, query: query.Parse(search.Text, search.Class), order: ranking.Order{Sort: search.Sort, MPIM: search.MPIM}}
	s.scorer = s.query.Scorer()
	if s.scope, err = r.scope(ctx, library.ID); err != nil {
		return nil, err
	}
	s.where = condition{root: s.query.Root, filters: r.visibleAt(library.ID)}
	if search.Available {
		s.where.availableAt = library.ID
	}
	if search.YearFrom != 0 || search.YearTo != 0 {
		s.limitYears(search.YearFrom, cmp.Or(search.YearTo, lastYear))
	}
	for _, filter := range search.Filters {
		if err := s.addFilter(filter); err != nil {
			return nil, err
		}
	}
	if s.years != nil {
		published, err := s.published(ctx, *s.years)
		if err != nil {
			return nil, err
		}
		s.where = s.where.within(published)
	}
	for _, name := range search.Badges {
		s.where = s.where.within(s.earnersOf(name))
	}
	if least := search.MinPopularity; least > 0 {
		s.where = s.where.within(bitmapOf(s.scope.Records(func(st ranking.Standing) bool { return st.Popularity() >= least })))
	}
	return s, nil
}

func check(search catalog.Search) error {
	switch {
	case utf8.RuneCountInString(search.Text) > query.MaxLength:
		return catalog.Errorf(catalog.Invalid, "That search is too long: it may have %d characters at most.", query.MaxLength)
	case !search.Class.Valid():
		return catalog.Errorf(catalog.Invalid, "%q is not a search class; the classes are %v.", search.Class, query.Classes())
	case !search.Sort.Valid():
		return catalog.Errorf(catalog.Invalid, "%q is not a sort; the sorts are %v.", search.Sort, ranking.Sorts())
	case search.PerPage < 1:
		return catalog.Errorf(catalog.Invalid, "A page must hold from 1 to %d results.", catalog.MaxPerPage)
	case search.Page-1 > (catalog.MaxDepth-1)/search.PerPage:
		return catalog.Errorf(catalog.Invalid, "Only the first %d results can be paged through. Add a word or a filter.", catalog.MaxDepth)
	case len(search.Filters)+len(search.Badges) > catalog.MaxFilters:
		return catalog.Errorf(catalog.Invalid, "A search may have %d filters at most.", catalog.MaxFilters)
	case math.IsNaN(search.MPIM) || search.MPIM < ranking.MinMPIM || search.MPIM > ranking.MaxMPIM:
		return catalog.Errorf(catalog.Invalid, "The multiplier must be from 1.0 to 2.0.")
	}
	return nil
}

// visibleAt is empty at the top, where every row is visible.
func (s *State) visibleAt(library catalog.LibraryID) tsquery {
	if library == s.Tree.Top().ID {
		return tsquery{}
	}
	return anyOf(has(visibleLexeme(library)), has(visibleLexeme(everywhere)))
}

func (s *run) addFilter(filter catalog.Filter) error {
	switch filter.Facet {
	case catalog.FacetYear:
		first, last, isRange := strings.Cut(filter.Value, "-")
		if !isRange {
			last = first
		}
		from, fromErr := strconv.Atoi(strings.TrimSpace(cmp.Or(first, "1")))
		to, toErr := strconv.Atoi(strings.TrimSpace(cmp.Or(last, strconv.Itoa(lastYear))))
		if fromErr != nil || toErr != nil {
			return catalog.Errorf(catalog.Invalid, "%q is not a year, or a range of years such as 1990-1999.", filter.Value)
		}
		s.limitYears(from, to)
	case catalog.FacetSubject:
		for part := range strings.SplitSeq(filter.Value, catalog.SubjectSeparator) {
			s.where.filters = allOf(s.where.filters, has(facetLexeme(catalog.Filter{Facet: filter.Facet, Value: part})))
		}
	default:
		s.where.filters = allOf(s.where.filters, has(facetLexeme(filter)))
	}
	return nil
}

// earnersOf is the records that hold a badge of that name. Libraries on two levels may each have one.
func (s *run) earnersOf(name string) *roaring.Bitmap {
	var records []catalog.RecordID
	for _, badge := range s.InForce(s.search.Library) {
		if strings.EqualFold(badge.Name, name) {
			records = append(records, s.scope.ratings[badge.ID].Records...)
		}
	}
	return bitmapOf(records)
}
