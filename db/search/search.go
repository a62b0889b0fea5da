package search

import (
	"context"
	"database/sql"
	"math"
	"slices"

	"laurel/db/catalog"
)

// tuning holds the sizes at which a search changes its method. Tests make them small.
type tuning struct {
	// sample is the most sampled matches at which every match is still ranked. Of 5,000
	// matches 78 are sampled on average, and more than 115 once in 30,000 queries.
	sample int
	exact  int // gives up ranking every match, should the sample have misled
	band   int // the largest band that is read whole, and the size of a small tier
}

var defaultTuning = tuning{sample: 115, exact: 30_000, band: 1500}

// Search finds one page of results. With under 5,000 matches every one is ranked;
// with many more, only those that could reach the page are, and the total is an estimate.
func (e *Engine) Search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) { return r.search(ctx, search) })
}

func (r *reader) search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	s, err := r.start(ctx, search)
	if err != nil {
		return catalog.Results{}, err
	}
	sample, err := s.sample(ctx)
	if err != nil {
		return catalog.Results{}, err
	}
	total := len(sample) * sampleRate
	if tuning := r.engine.tuning; len(sample) <= tuning.sample {
		records, err := s.fetch(ctx, s.where, anyOrder, tuning.exact+1)
		if err != nil {
			return catalog.Results{}, err
		}
		if total = len(records); total <= tuning.exact {
			entries := s.arrange(records)
			return s.page(ctx, entries, len(entries), true)
		}
	}
	if s.search.Group {
		if total, err = s.estimateWorks(ctx, sample, total); err != nil {
			return catalog.Results{}, err
		}
	}
	w := walk{run: s, sample: sample, need: s.search.Page * s.search.PerPage, placed: map[int64]bool{}}
	if err := w.gather(ctx); err != nil {
		return catalog.Results{}, err
	}
	if len(w.results) < w.need {
		return s.page(ctx, w.results, len(w.results), true)
	}
	return s.page(ctx, w.results, max(roughly(total), len(w.results)+1), false)
}

// roughly keeps two significant figures, which is more than a sample knows.
func roughly(n int) int {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(float64(max(n, 1))))-1))
	return int(math.Round(float64(n)/unit) * unit)
}

// sample lists the sampled records that match.
func (s *run) sample(ctx context.Context) ([]catalog.RecordID, error) {
	st := &statement{}
	st.text = "SELECT record_id FROM search_documents d WHERE sampled AND " + s.where.sql(&st.Args)
	var ids []catalog.RecordID
	var id int64
	err := s.each(ctx, st, func(rows *sql.Rows) error {
		err := rows.Scan(&id)
		ids = append(ids, catalog.RecordID(id))
		return err
	})
	return ids, err
}

// estimateWorks scales a number of records by how many of them a work has: a
// record that shares its work with n matches, itself included, counts 1/n.
func (s *run) estimateWorks(ctx context.Context, sample []catalog.RecordID, records int) (int, error) {
	const probes = 64
	slices.Sort(sample)
	probed := thin(sample, probes)
	st := &statement{}
	st.text = `SELECT coalesce(avg(1.0 / (
			SELECT count(*) FROM search_documents d WHERE work = probe.work AND (` + s.where.sql(&st.Args) + `) IS TRUE)), 1)
		FROM (SELECT work FROM search_documents WHERE ` + newRecordSet(probed).condition(&st.Args, false) + `) probe`
	var share float64
	err := s.tx.GetContext(ctx, &share, st.text, st.Values()...)
	return int(share * float64(records)), err
}

// Exhaustive is Search without its short cuts: it ranks every match, however many. It is the
// yardstick for the benchmark and the tests.
func (e *Engine) Exhaustive(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return catalog.Results{}, err
		}
		records, err := s.fetch(ctx, s.where, anyOrder, 0)
		if err != nil {
			return catalog.Results{}, err
		}
		entries := s.arrange(records)
		return s.page(ctx, entries, len(entries), true)
	})
}
