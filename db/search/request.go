package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/popularity"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
	"laurel/ranking/query"
)

// request is a search that has been checked and understood.
type request struct {
	*reader
	search     catalog.Search // with every default filled in
	query      query.Query
	order      ranking.Order
	popularity *popularity.Table
	condition  index.Condition
	years      *yearRange  // nil for any
	works      *topk.Works // nil unless the search is grouped

	locationGroup *catalog.LocationGroup // nil for none

	filings []ranking.Candidate // of every match, once readFilings has read them
}

// start checks a search and prepares to run it.
func (r *reader) start(ctx context.Context, search catalog.Search) (_ *request, err error) {
	var locationGroup *catalog.LocationGroup
	if search.Library, locationGroup, err = r.locate(search); err != nil {
		return nil, err
	}
	search.Class, search.Sort = cmp.Or(search.Class, query.Keyword), chooseSort(search, r.Flags.DefaultSort)
	search.Page, search.PerPage = max(search.Page, 1), min(cmp.Or(search.PerPage, catalog.DefaultPerPage), catalog.MaxPerPage)
	search.MPIM = cmp.Or(search.MPIM, r.Flags.MPIM)
	if err := check(search); err != nil {
		return nil, err
	}

	text, _ := r.Rules.Expand(search, r.Tree)
	s := &request{reader: r, search: search, query: query.Parse(text, search.Class), order: ranking.Order{Sort: search.Sort, MPIM: search.MPIM}}
	s.condition.Query, s.locationGroup = &s.query, locationGroup
	if s.popularity, err = r.popularityAt(ctx, search.Library); err != nil {
		return nil, err
	}
	if search.Group {
		if s.works, err = r.index.Works(ctx); err != nil {
			return nil, err
		}
	}
	return s, s.addLimits(ctx)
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
	case search.FilterCount() > catalog.MaxFilters:
		return catalog.Errorf(catalog.Invalid, "A search may have %d filters at most.", catalog.MaxFilters)
	case math.IsNaN(search.MPIM) || search.MPIM < ranking.MinMPIM || search.MPIM > ranking.MaxMPIM:
		return catalog.Errorf(catalog.Invalid, "The multiplier must be from 1.0 to 2.0.")
	}
	return nil
}

// match finds every record that the search matches.
func (s *request) match(ctx context.Context) (*index.Matches, error) {
	return s.index.Match(ctx, s.condition)
}

// addLimits adds to the condition all that narrows the search, beyond its text.
func (s *request) addLimits(ctx context.Context) error {
	search := s.search
	if search.Library == s.Tree.Top().ID {
		s.condition.Excluded = append(s.condition.Excluded, postings.VisibleAt(postings.BelowTop))
	} else {
		s.requireOneOf(postings.VisibleAt(search.Library), postings.VisibleAt(postings.Everywhere))
	}
	if err := s.limitToGroup(ctx); err != nil {
		return err
	}
	if search.Available {
		available, err := s.available(ctx)
		if err != nil {
			return err
		}
		s.limitTo(available)
	}
	if search.YearFrom != 0 || search.YearTo != 0 {
		s.limitYears(search.YearFrom, cmp.Or(search.YearTo, lastYear))
	}
	for _, filter := range search.Filters {
		if err := s.addFilter(ctx, filter); err != nil {
			return err
		}
	}
	for _, badges := range s.chosenBadges() {
		s.limitTo(s.popularity.Earners(search.MinRating, badges...))
	}
	if least := search.MinPopularity; least > 0 {
		s.require(func(record catalog.RecordID) bool { return s.popularity.Of(record).Popularity() >= least })
	}
	return nil
}

// chosenBadges gives, for each of the search's badge filters, the badges in force that it refers to.
func (s *request) chosenBadges() (chosen [][]catalog.Badge) {
	choose := func(wanted func(catalog.Badge) bool) {
		chosen = append(chosen, slices.DeleteFunc(s.InForce(s.search.Library), func(b catalog.Badge) bool { return !wanted(b) }))
	}
	for _, id := range s.search.BadgeIDs {
		choose(func(b catalog.Badge) bool { return b.ID == id })
	}
	for _, name := range s.search.Badges {
		choose(func(b catalog.Badge) bool { return strings.EqualFold(b.Name, name) })
	}
	return chosen
}

func (s *request) requireOneOf(words ...string) {
	s.condition.Filters = append(s.condition.Filters, words)
}

func (s *request) require(test func(catalog.RecordID) bool) {
	s.condition.Tests = append(s.condition.Tests, test)
}

func (s *request) limitTo(records *bitset.BitSet) {
	s.require(func(record catalog.RecordID) bool { return records.Test(uint(record)) })
}

func (s *request) addFilter(ctx context.Context, filter catalog.Filter) error {
	wordOf := func(value string) string {
		return postings.FacetWord(catalog.Filter{Facet: filter.Facet, Value: value})
	}
	switch {
	case filter.Facet == catalog.FacetYear:
		return s.addYearFilter(filter.Value)
	case filter.Facet == catalog.FacetSubject:
		for part := range strings.SplitSeq(filter.Value, catalog.SubjectSeparator) {
			s.requireOneOf(wordOf(part))
		}
	case filter.Facet == catalog.FacetSubjectHeading:
		return s.addHeadingFilter(ctx, catalog.BrowseSubjects, filter.Value)
	case filter.Facet == catalog.FacetTitle, filter.Facet == catalog.FacetCallNumber:
		return s.addHeadingFilter(ctx, catalog.BrowseList(filter.Facet), filter.Value)
	case postings.Coded(filter.Facet):
		var words []string
		for code := range strings.SplitSeq(filter.Value, ",") {
			words = append(words, wordOf(code))
		}
		s.requireOneOf(words...)
	default:
		s.requireOneOf(wordOf(filter.Value))
	}
	return nil
}

const lastYear = 9999

// yearRange is a range of publication years, with both its ends.
type yearRange struct{ from, to int }

func (s *request) addYearFilter(value string) error {
	first, last, isRange := strings.Cut(value, "-")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.Atoi(strings.TrimSpace(cmp.Or(first, "1")))
	to, toErr := strconv.Atoi(strings.TrimSpace(cmp.Or(last, strconv.Itoa(lastYear))))
	if fromErr != nil || toErr != nil {
		return catalog.Errorf(catalog.Invalid, "%q is not a year, or a range of years such as 1990-1999.", value)
	}
	s.limitYears(from, to)
	return nil
}

func (s *request) limitYears(from, to int) {
	if s.years == nil {
		s.years = &yearRange{1, lastYear}
		s.require(func(record catalog.RecordID) bool {
			year := s.index.Year(record)
			return s.years.from <= year && year <= s.years.to
		})
	}
	s.years.from, s.years.to = max(s.years.from, from), min(s.years.to, to)
}
