package search

import (
	"context"

	"laurel/db/catalog"
	"laurel/ranking"
)

// ErrTooBroad means that a search has more matches than its caller will take.
var ErrTooBroad = catalog.Errorf(catalog.Invalid, "That search matches too many records.")

// Matches lists every match of a search, in no order, for a caller that will order
// them its own way. Past the limit it gives ErrTooBroad, without reading them all.
func (e *Engine) Matches(ctx context.Context, search catalog.Search, limit int) ([]ranking.Candidate, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]ranking.Candidate, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return nil, err
		}
		size, err := s.measure(ctx)
		if err != nil {
			return nil, err
		}
		// An estimate is trusted only well clear of the limit.
		if size.exact && size.total > limit || !size.few && size.total > limit*5/4 {
			return nil, ErrTooBroad
		}
		entries, err := s.fetch(ctx, size.where, limit+1)
		if len(entries) > limit {
			return nil, ErrTooBroad
		}
		candidates := make([]ranking.Candidate, len(entries))
		for i, entry := range entries {
			candidates[i] = entry.Candidate
		}
		return candidates, err
	})
}
