package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/ranking"
	"laurel/ranking/query"
)

// sortFirst gives the first k of a retrieval's records.
func (r *reader) sortFirst(ctx context.Context, wanted catalog.Retrieval, found *bitset.BitSet, k int) ([]catalog.RecordID, error) {
	keys := wanted.Sort
	if len(keys) == 0 {
		keys = []catalog.SortKey{{Sort: r.Flags.DefaultSort}}
	}
	s, err := r.start(ctx, catalog.Search{Text: wanted.RankBy, Library: wanted.Library, Sort: keys[0].Sort})
	if err != nil {
		return nil, err
	}
	// The words only rank the records: the condition has already decided which of them match.
	s.query.Root = query.Node{Op: query.All}
	s.limitTo(found)
	matches, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	if len(keys) == 1 && !keys[0].Reverse {
		first, _, err := s.selectFirst(ctx, matches, k)
		return first, err
	}
	sorted, err := s.sortByKeys(ctx, matches, keys)
	return sorted[:min(k, len(sorted))], err
}

// sortable is a record with every value that a key may sort it by.
type sortable struct {
	ranking.Candidate
	title, author string
}

// sortByKeys is for the orders that the index does not store. It reads every match.
func (s *request) sortByKeys(ctx context.Context, matches *index.Matches, keys []catalog.SortKey) ([]catalog.RecordID, error) {
	if matches.Count() > catalog.MaxExamined {
		return nil, catalog.ErrTooManyToSort
	}
	ids, scorer := postings.IDsOf(matches.Records()), s.query.Scorer()
	var all []*sortable
	err := s.records.EachDocument(ctx, ids, func(d *records.Document) {
		all = append(all, &sortable{title: d.TitleKey, author: d.AuthorKey, Candidate: ranking.Candidate{
			Record: d.Record, Code: d.Code, Year: d.Year, Standing: s.popularity.Of(d.Record), Relevance: scorer.ScoreIn(d.Languages, &d.Text).Value(),
		}})
	})
	slices.SortFunc(all, func(a, b *sortable) int {
		for _, key := range keys {
			if order := compareByKey(key, s.search.MPIM, a, b); order != 0 {
				return order
			}
		}
		return ranking.Order{Sort: ranking.ByNewest}.Compare(&a.Candidate, &b.Candidate)
	})
	ids = ids[:0]
	for _, record := range all {
		ids = append(ids, record.Record)
	}
	return ids, err
}

func compareByKey(key catalog.SortKey, mpim float64, a, b *sortable) int {
	switch key.Sort {
	case ranking.ByTitle:
		return missingLast(a.title, b.title, key.Reverse)
	case ranking.ByAuthor:
		return missingLast(a.author, b.author, key.Reverse)
	case ranking.ByOldest, ranking.ByNewest:
		return missingLast(a.Year, b.Year, key.Reverse != (key.Sort == ranking.ByNewest))
	}
	if key.Reverse {
		a, b = b, a
	}
	order := ranking.Order{Sort: key.Sort, MPIM: mpim}
	return cmp.Compare(order.Score(&b.Candidate), order.Score(&a.Candidate))
}

func missingLast[T cmp.Ordered](a, b T, descending bool) int {
	var missing T
	if descending || a == missing || b == missing {
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}
