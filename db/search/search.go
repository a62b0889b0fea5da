package search

import (
	"context"

	"laurel/db/catalog"
)

// tuning holds the sizes at which a search changes its method. Tests make them small.
type tuning struct {
	few int // the most matches at which every one is ranked
	// sample is the same for sampled matches, where no list gives their number. Of 5,000
	// matches 78 are sampled on average, and more than 115 once in 30,000 queries.
	sample int
	exact  int // gives up ranking every match, should the sample have misled
	band   int // the largest band in which nothing is taken on trust
}

var defaultTuning = tuning{few: 5000, sample: 115, exact: 30_000, band: 1500}

// Search finds one page of results. With under 5,000 matches every one is ranked;
// with many more, only those that could reach the page are, and the total may be an estimate.
func (e *Engine) Search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) { return r.search(ctx, search) })
}

func (r *reader) search(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	s, err := r.start(ctx, search)
	if err != nil {
		return catalog.Results{}, err
	}
	size, err := s.measure(ctx)
	if err != nil {
		return catalog.Results{}, err
	}
	if most := r.engine.tuning.exact; size.few {
		records, err := s.fetch(ctx, size.where, most+1)
		if err != nil {
			return catalog.Results{}, err
		}
		if size.total = len(records); size.total <= most {
			entries := s.arrange(records)
			return s.page(ctx, entries, len(entries), true)
		}
	}
	entries, err := s.walk(ctx, size)
	switch {
	case err != nil:
		return catalog.Results{}, err
	case len(entries) < s.search.Page*s.search.PerPage:
		return s.page(ctx, entries, len(entries), true)
	case s.search.Group:
		if size.total, err = s.estimateWorks(ctx, size); err != nil {
			return catalog.Results{}, err
		}
	case size.exact:
		return s.page(ctx, entries, size.total, true)
	}
	return s.page(ctx, entries, max(roughly(size.total), len(entries)+1), false)
}

// Exhaustive is Search without its short cuts: it ranks every match, however many. It is the
// yardstick for the benchmark and the tests.
func (e *Engine) Exhaustive(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return catalog.Results{}, err
		}
		records, err := s.fetch(ctx, s.where, 0)
		if err != nil {
			return catalog.Results{}, err
		}
		entries := s.arrange(records)
		return s.page(ctx, entries, len(entries), true)
	})
}
