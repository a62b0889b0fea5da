package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/ranking"
	"laurel/ranking/query"
)

// A record may have several call numbers and be in several series, and takes its place by the one that the
// search matched. That means reading each match's keys, which is done for up to maxKeyed matches. More call
// numbers than that go by the stored shelf order, and more series titles by the default sort.
const maxKeyed = 5000

// chooseSort settles a search's sort. One that lists a series or a run of call numbers has an
// order of its own, which means nothing for other searches.
func chooseSort(search catalog.Search, usual ranking.Sort) ranking.Sort {
	if search.Sort == "" || search.Sort.Natural() {
		return cmp.Or(search.NaturalSort(), usual)
	}
	return search.Sort
}

// readFilings finds where each match files, if the sort is a natural one and they are few enough.
func (s *request) readFilings(ctx context.Context, matches *index.Matches) error {
	if !s.search.Sort.Natural() {
		return nil
	}
	field, few := query.CallNumbers, matches.Count() <= maxKeyed
	if s.search.Sort == ranking.ByVolume {
		field = query.SeriesTitles
		if !few && s.seriesFilter() == "" {
			s.search.Sort, s.order.Sort = s.Flags.DefaultSort, s.Flags.DefaultSort
			return nil
		}
	} else if !few {
		return nil
	}
	all, err := s.records.SortKeys(ctx, field, postings.IDsOf(matches.Records()))
	if err != nil {
		return err
	}
	relevanceOf := s.lineScorer(field)
	s.filings = make([]ranking.Candidate, len(all))
	for i, keys := range all {
		c := ranking.Candidate{Record: keys.Record, Code: keys.Code, Year: s.index.Year(keys.Record)}
		if len(keys.Lines) > 0 {
			// Of equally good lines, MaxFunc takes the first.
			line := slices.MaxFunc(keys.Lines, func(a, b records.KeyedLine) int {
				return cmp.Or(cmp.Compare(relevanceOf(a.Text), relevanceOf(b.Text)), cmp.Compare(min(len(a.Key), 1), min(len(b.Key), 1)))
			})
			c.Filing = line.Key
			if field == query.SeriesTitles {
				c.Filing = volumeFiling(line, relevanceOf(line.Text), c.Year)
			}
		}
		s.filings[i] = c
	}
	return nil
}

// volumeFiling puts the series that matches best first, and in each series the volumes without a number last, the oldest first.
func volumeFiling(line records.KeyedLine, relevance float64, year int) string {
	const aboveAnyRelevance = 1e4
	volume := cmp.Or(line.Key, fmt.Sprintf("\U0010FFFF%05d", cmp.Or(year, lastYear)))
	return fmt.Sprintf("%012.6f %s\t%s", aboveAnyRelevance-relevance, query.Filing(line.Text), volume)
}

// seriesFilter is the first series that the search is limited to, or empty.
func (s *request) seriesFilter() string {
	for _, filter := range s.search.Filters {
		if filter.Facet == catalog.FacetSeries {
			return filter.Value
		}
	}
	return ""
}

// lineScorer says how well one folded call number or series title answers the search.
func (s *request) lineScorer(field query.Field) func(line string) float64 {
	if series := s.seriesFilter(); series != "" && field == query.SeriesTitles {
		wanted := query.Words(series)
		return func(line string) float64 {
			if isSeries(line, wanted) {
				return 1
			}
			return 0
		}
	}
	scorer, known := s.query.Scorer(), map[string]float64{}
	return func(line string) float64 {
		relevance, ok := known[line]
		if !ok {
			var document query.Document
			document[field] = line
			relevance = scorer.Score(&document).Value()
			known[line] = relevance
		}
		return relevance
	}
}

func isSeries(line string, words []string) bool { return slices.Equal(query.Words(line), words) }

// ranks gives each match its rank under the search's sort, by record id.
func (s *request) ranks(ctx context.Context) ([]uint32, error) {
	if s.filings == nil {
		return s.index.Ranks(ctx, s.search.Sort)
	}
	slices.SortFunc(s.filings, func(a, b ranking.Candidate) int { return s.order.Compare(&a, &b) })
	var last catalog.RecordID
	for _, c := range s.filings {
		last = max(last, c.Record)
	}
	ranks := make([]uint32, last+1)
	for rank, c := range s.filings {
		ranks[c.Record] = uint32(rank)
	}
	return ranks, nil
}

// naturalFilings is what Exhaustive sorts by under a natural sort: the filings that were read, or else each record's first call number.
func (s *request) naturalFilings(ctx context.Context, matches *bitset.BitSet) (map[catalog.RecordID]string, error) {
	filings := map[catalog.RecordID]string{}
	for _, c := range s.filings {
		filings[c.Record] = c.Filing
	}
	if s.filings != nil || s.search.Sort != ranking.ByCallNumber {
		return filings, nil
	}
	all, err := s.records.SortKeys(ctx, query.CallNumbers, postings.IDsOf(matches))
	for _, keys := range all {
		if len(keys.Lines) > 0 {
			filings[keys.Record] = keys.Lines[0].Key
		}
	}
	return filings, err
}
