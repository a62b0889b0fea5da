package search

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/ranking"
)

// Exhaustive is Search done the plain way: it scores every match from its text, and sorts
// them all. It is the yardstick for the benchmark and the tests.
func (e *Engine) Exhaustive(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return catalog.Results{}, err
		}
		matches, err := s.match(ctx)
		if err != nil {
			return catalog.Results{}, err
		}
		if err := s.readFilings(ctx, matches); err != nil {
			return catalog.Results{}, err
		}
		filings, err := s.naturalFilings(ctx, matches.Records())
		if err != nil {
			return catalog.Results{}, err
		}
		var results []*result
		works := map[int64][]*result{}
		err = s.scoreEach(ctx, matches.Records(), func(r *result, work int64) {
			if s.search.Sort.Natural() {
				r.Filing = filings[r.Record]
			}
			if s.search.Group {
				works[work] = append(works[work], r)
			} else {
				results = append(results, r)
			}
		})
		if err != nil {
			return catalog.Results{}, err
		}
		inOrder := func(a, b *result) int { return s.order.Compare(&a.Candidate, &b.Candidate) }
		for _, members := range works {
			slices.SortFunc(members, inOrder)
			results = append(results, newWork(members))
		}
		slices.SortFunc(results, inOrder)
		return s.describe(ctx, pageOf(s.search, results), len(results))
	})
}

// ErrTooBroad means that a search has more matches than its caller will take.
var ErrTooBroad = catalog.Errorf(catalog.Invalid, "That search matches too many records.")

// Matches lists every match of a search, in no order, for a caller that will order
// them its own way. Past the limit it gives ErrTooBroad, without reading them.
func (e *Engine) Matches(ctx context.Context, search catalog.Search, limit int) ([]ranking.Candidate, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (candidates []ranking.Candidate, err error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return nil, err
		}
		matches, err := s.match(ctx)
		if err != nil {
			return nil, err
		}
		if matches.Count() > limit {
			return nil, ErrTooBroad
		}
		err = s.scoreEach(ctx, matches.Records(), func(r *result, _ int64) { candidates = append(candidates, r.Candidate) })
		return candidates, err
	})
}

// scoreEach reads the records' documents and scores their text.
func (s *request) scoreEach(ctx context.Context, set *bitset.BitSet, use func(r *result, work int64)) error {
	scorer := s.query.Scorer()
	return s.records.EachDocument(ctx, postings.IDsOf(set), func(d *records.Document) {
		match := scorer.ScoreIn(d.Languages, &d.Text)
		r := &result{match: match, Candidate: ranking.Candidate{
			Record: d.Record, Code: d.Code, Year: d.Year, Relevance: match.Value(), Standing: s.popularity.Of(d.Record),
		}}
		switch s.search.Sort {
		case ranking.ByTitle:
			r.Filing = d.TitleKey
		case ranking.ByAuthor:
			r.Filing = d.AuthorKey
		default:
		}
		use(r, d.Work)
	})
}
