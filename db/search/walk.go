package search

import (
	"context"

	"laurel/ranking"
)

// walk ranks a search with too many matches to read them all. It produces results
// in order until it has enough. What it reads never depends on how many are
// needed, only how far it goes, so every page is cut from the same list.
type walk struct {
	*run
	need    int
	results []*entry
	placed  map[int64]bool // by record, or in a grouped search by work
}

func (s *run) walk(ctx context.Context, e extent) (_ []*entry, err error) {
	w := &walk{run: s, need: s.search.Page * s.search.PerPage, placed: map[int64]bool{}}
	if sort := s.search.Sort; sort == ranking.ByTitle || sort == ranking.ByAuthor || sort == ranking.ByOldest || sort == ranking.ByNewest && !e.listed {
		err = w.byIndex(ctx, e)
	} else {
		err = w.byBands(ctx, e.finder)
	}
	return w.results, err
}

func (w *walk) done() bool { return len(w.results) >= w.need }

func (w *walk) key(e *entry) int64 {
	if w.search.Group {
		return e.work
	}
	return int64(e.Record)
}

// place appends the entries that are not yet among the results.
func (w *walk) place(entries []*entry) {
	for _, e := range entries {
		if !w.placed[w.key(e)] {
			w.placed[w.key(e)], w.results = true, append(w.results, e)
		}
	}
}

// byIndex lets PostgreSQL do the ordering.
func (w *walk) byIndex(ctx context.Context, e extent) error {
	for limit := w.need + w.need/2; ; limit *= 4 {
		// Going along the sort's index pays when the matches are thick along it, which the planner cannot tell.
		where := w.where
		where.rowByRow = limit*len(e.finder.newestFirst) < e.total*e.total
		records, err := w.fetch(ctx, where, indexOrder(w.search.Sort), limit)
		if err != nil {
			return err
		}
		entries, err := w.complete(ctx, records)
		if err != nil {
			return err
		}
		if w.place(entries); w.done() || len(records) < limit {
			return nil
		}
	}
}
