package search

import (
	"cmp"
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
)

// Search finds one page of results. They and their total are exactly those of Exhaustive.
func (e *Engine) Search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) { return r.search(ctx, search) })
}

func (r *reader) search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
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
	first, total, err := s.selectFirst(ctx, matches, s.search.Page*s.search.PerPage)
	if err != nil {
		return catalog.Results{}, err
	}
	page, err := s.results(ctx, matches, pageOf(s.search, first))
	if err != nil {
		return catalog.Results{}, err
	}
	return s.describe(ctx, page, total)
}

// selectFirst gives the first k results, each by its first record, and counts them all.
func (s *request) selectFirst(ctx context.Context, matches *index.Matches, k int) (first []catalog.RecordID, total int, err error) {
	search := topk.Search{
		Order: s.order, Matches: matches, Scored: s.query.Ranks() && index.ByRelevance(s.search.Sort), Works: s.works,
		Popularity: s.popularity.Popularity, MostPopular: s.popularity.MostPopular,
	}
	if search.Ranks, err = s.ranks(ctx); err != nil {
		return nil, 0, err
	}
	total = matches.Count()
	if s.search.Group {
		total = s.works.Count(matches.Records())
	}
	first, err = topk.Select(ctx, search, k)
	return first, total, err
}

// results scores the records that are to be shown, and in a grouped search the other matches of their works.
func (s *request) results(ctx context.Context, matches *index.Matches, shown []catalog.RecordID) ([]*result, error) {
	records, ends := shown, make([]int, len(shown))
	if s.search.Group {
		records = nil
		for i, record := range shown {
			records = s.works.Members(records, record, matches.Records())
			ends[i] = len(records)
		}
	}
	scores, err := matches.Score(ctx, records)
	if err != nil {
		return nil, err
	}
	scored := make([]*result, len(records))
	for i, record := range records {
		scored[i] = &result{match: scores[i], Candidate: ranking.Candidate{
			Record: record, Year: s.index.Year(record), Relevance: scores[i].Value(), Standing: s.popularity.Of(record),
		}}
	}
	if !s.search.Group {
		return scored, nil
	}

	codes, err := s.records.Codes(ctx, records)
	if err != nil {
		return nil, err
	}
	ranks, err := s.ranks(ctx)
	if err != nil {
		return nil, err
	}
	for _, member := range scored {
		member.Code = codes[member.Record]
	}
	works, begin := make([]*result, len(shown)), 0
	for i, end := range ends {
		members := scored[begin:end]
		slices.SortFunc(members, func(a, b *result) int {
			if index.ByRelevance(s.search.Sort) {
				return s.order.Compare(&a.Candidate, &b.Candidate)
			}
			return cmp.Compare(ranks[a.Record], ranks[b.Record])
		})
		works[i], begin = newWork(members), end
	}
	return works, nil
}
