package search

import (
	"context"
	"slices"

	"laurel/db/catalog"
)

// Pinned gives those of some records that are visible at a search's location and pass its filters, in the order given.
// The search's text plays no part.
func (e *Engine) Pinned(ctx context.Context, search catalog.Search, records []catalog.RecordID) ([]catalog.Hit, error) {
	search.Text, search.Page, search.Group = "", 1, false
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Hit, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return nil, err
		}
		shown, err := s.keepMatches(ctx, slices.Clone(records))
		if err != nil {
			return nil, err
		}
		results, err := s.describeRecords(ctx, shown, len(shown))
		return results.Hits, err
	})
}
