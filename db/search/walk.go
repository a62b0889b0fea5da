package search

import (
	"context"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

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
	switch s.search.Sort {
	case ranking.ByRelevance, ranking.ByAdjusted, ranking.ByPopularity:
		err = w.byBands(ctx, e)
	default:
		err = w.byIndex(ctx, e)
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

// byIndex goes along the sort's index, which has the ids, and visits only the candidates' rows.
func (w *walk) byIndex(ctx context.Context, e extent) (err error) {
	candidates, narrowed, read := e.candidates, e.listed, roaring.New()
	for limit := w.need + w.need/2; ; limit *= 4 {
		if !narrowed && limit > e.total/4 { // looking up more would cost as much as finding the matches
			if candidates, err = e.finder.findWithin(ctx, w.where, e.terms); err != nil {
				return err
			}
			narrowed = true
		}
		st := &statement{}
		st.text = `(SELECT record_id FROM search_documents WHERE ` + opaque(inSet(candidates, &st.Args)) +
			indexOrder(w.search.Sort) + ` LIMIT ` + strconv.Itoa(limit) + `) first`
		first, err := w.recordsFrom(ctx, st)
		if err != nil {
			return err
		}
		records, err := w.fetch(ctx, w.where.among(roaring.AndNot(first, read)), 0)
		if err != nil {
			return err
		}
		entries, err := w.complete(ctx, records)
		if err != nil {
			return err
		}
		if w.place(entries); w.done() || int(first.GetCardinality()) < limit {
			return nil
		}
		read = first
	}
}

// newestFirst is the order that settles ties.
const newestFirst = " ORDER BY year DESC, code"

// indexOrder is the ORDER BY of a sort that ignores relevance, spelt as its index is.
func indexOrder(sort ranking.Sort) string {
	switch sort {
	case ranking.ByTitle:
		return " ORDER BY title_key, year DESC, code"
	case ranking.ByAuthor:
		return " ORDER BY author_key, year DESC, code"
	case ranking.ByOldest:
		return " ORDER BY nullif(year, 0), code"
	default:
		return newestFirst
	}
}
