package search

import (
	"context"

	"laurel/db/catalog"
	"laurel/ranking"
)

// walk ranks a search with too many matches to read them all. It produces results
// in order until it has enough. What it reads never depends on how many are
// needed, only how far it goes, so every page is cut from the same list.
type walk struct {
	*run
	sample  []catalog.RecordID
	need    int
	results []*entry
	placed  map[int64]bool // by record, or in a grouped search by work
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

func (w *walk) gather(ctx context.Context) error {
	sort, ranks := w.search.Sort, w.query.Ranks()
	switch {
	case sort == ranking.ByPopularity && !ranks:
		return w.byTiers(ctx, w.scope.byStanding())
	case sort == ranking.ByPopularity, sort == ranking.ByAdjusted && !ranks && w.search.MPIM > 1:
		return w.byTiers(ctx, w.scope.byPopularity())
	case ranks && (sort == ranking.ByRelevance || sort == ranking.ByAdjusted):
		return w.byBands(ctx, w.where)
	}
	return w.byIndex(ctx, w.where)
}

// byIndex lets PostgreSQL do the ordering, where relevance plays no part in it.
func (w *walk) byIndex(ctx context.Context, where condition) error {
	for limit := w.need + w.need/2; ; limit *= 4 {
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

// byTiers goes down the levels of popularity.
func (w *walk) byTiers(ctx context.Context, tiers []tier) error {
	for _, t := range tiers {
		where := w.where.within(t.records())
		var err error
		switch {
		case t.small || w.query.Ranks() && w.fewIn(t):
			var entries []*entry
			if entries, err = w.fetch(ctx, where, anyOrder, 0); err == nil {
				entries, err = w.complete(ctx, entries)
				w.place(entries)
			}
		case w.query.Ranks():
			err = w.byBands(ctx, where)
		default:
			err = w.byIndex(ctx, where)
		}
		if err != nil || w.done() {
			return err
		}
	}
	return nil
}

// fewIn reports whether a tier has so few matches that a page of them would take most of the bands.
func (w *walk) fewIn(t tier) bool {
	const few = 2
	n := 0
	for _, record := range w.sample {
		if t.holds(w.scope.Of(record)) {
			n++
		}
	}
	return n <= few
}
