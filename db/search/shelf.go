package search

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
)

const (
	shelfLength = 200 // works on a shelf
	shelvesKept = 2000
)

type shelfKey struct {
	fingerprint string
	badge       catalog.BadgeID
	library     catalog.LibraryID
}

// Shelf is a page of the works that did best on a badge, of those visible at a search location.
func (e *Engine) Shelf(ctx context.Context, badge catalog.Badge, library catalog.LibraryID, page, perPage int) (catalog.Results, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Results, error) {
		s, err := r.start(ctx, catalog.Search{Library: library, Sort: ranking.ByPopularity, Page: page, PerPage: perPage})
		if err != nil {
			return catalog.Results{}, err
		}
		shelf, err := e.shelves.Load(ctx, r.tx.Server(), shelfKey{r.Fingerprint, badge.ID, s.search.Library}, func() ([]catalog.RecordID, int, error) {
			shelf, err := s.fillShelf(ctx, badge)
			return shelf, 1, err
		})
		if err != nil {
			return catalog.Results{}, err
		}
		return s.describeRecords(ctx, pageOf(s.search, shelf), len(shelf))
	})
}

func (s *request) fillShelf(ctx context.Context, badge catalog.Badge) ([]catalog.RecordID, error) {
	earners, merits, err := s.records.Merits(ctx, badge)
	if err != nil {
		return nil, err
	}
	visible, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	return s.firstOfEachWork(ctx, postings.SetOf(earners).Intersection(visible.Records()), shelfLength, func(record catalog.RecordID) float64 {
		i, _ := slices.BinarySearch(earners, record)
		return merits[i]
	})
}

// firstOfEachWork orders records by a merit, and equal ones by their popularity. It gives the first n, but only one of any work.
func (s *request) firstOfEachWork(ctx context.Context, records *bitset.BitSet, n int, merit func(catalog.RecordID) float64) ([]catalog.RecordID, error) {
	works, err := s.index.Works(ctx)
	if err != nil {
		return nil, err
	}
	ranks, err := s.index.Ranks(ctx, ranking.ByNewest)
	if err != nil {
		return nil, err
	}
	return works.OnePerWork(records, n, func(record catalog.RecordID) topk.Key {
		standing := s.popularity.Of(record)
		return topk.Key{First: merit(record), Second: standing.Popularity(), Weight: standing.Weight, Rank: ranks[record]}
	}), nil
}

// dropWork takes a record's whole work out of a set. The search must be grouped.
func (s *request) dropWork(records *bitset.BitSet, record catalog.RecordID) {
	for _, member := range s.works.Members(nil, record, records) {
		records.Clear(uint(member))
	}
}
