package search

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

const (
	shelfLength  = 200  // works on a shelf
	shelfEarners = 5000 // of a badge's best, considered for it
)

type shelfKey struct {
	badge   catalog.BadgeID
	library catalog.LibraryID
}

// Shelf is a page of the works that did best on a badge, of those visible at a search location.
func (e *Engine) Shelf(ctx context.Context, badge catalog.Badge, library catalog.LibraryID, page, perPage int) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) {
		s, err := r.start(ctx, catalog.Search{Library: library, Sort: ranking.ByPopularity, Page: page, PerPage: perPage})
		if err != nil {
			return catalog.Results{}, err
		}
		key := shelfKey{badge.ID, s.search.Library}
		cached, _ := r.shelves.Load(key)
		shelf, ok := cached.([]*entry)
		if !ok {
			if shelf, err = s.stock(ctx, badge); err != nil {
				return catalog.Results{}, err
			}
			r.shelves.Store(key, shelf)
		}
		return s.page(ctx, shelf, len(shelf), true)
	})
}

// stock orders a badge's best records by their value, and equal ones by their popularity.
func (s *run) stock(ctx context.Context, badge catalog.Badge) ([]*entry, error) {
	merit := "value"
	if badge.Info().LowerIsBetter {
		merit = "-value"
	}
	st := &statement{}
	st.text = `SELECT record_id, ` + merit + ` FROM badge_scores WHERE badge_id = ` + st.Int(int(badge.ID)) +
		` ORDER BY 2 DESC, 1 DESC LIMIT ` + st.Int(shelfEarners)
	var ids []catalog.RecordID
	merits := map[catalog.RecordID]float64{}
	err := s.each(ctx, st, func(rows *sql.Rows) error {
		var id catalog.RecordID
		var merit float64
		err := rows.Scan(&id, &merit)
		ids, merits[id] = append(ids, id), merit
		return err
	})
	if err != nil {
		return nil, err
	}
	records, err := s.fetch(ctx, s.where.among(bitmapOf(ids)), 0)
	s.sort(records)
	slices.SortStableFunc(records, func(a, b *entry) int { return cmp.Compare(merits[b.Record], merits[a.Record]) })
	records = onePerWork(records)
	return slices.Clone(records[:min(len(records), shelfLength)]), err
}
