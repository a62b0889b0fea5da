package search

import (
	"context"
	"slices"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

const listShelvesKept = 200

type listShelfKey struct {
	fingerprint string
	list        catalog.ListID
	library     catalog.LibraryID
}

// listShelf is the titles of a list that are visible at one search location.
type listShelf struct {
	records []catalog.RecordID
	notes   map[catalog.RecordID]string
}

// HomeShelves lists the shelves of a library's home page, in order.
func (s *State) HomeShelves(library catalog.LibraryID) []catalog.HomeShelf {
	var badges []catalog.Badge
	if s.Flags.ShowPopularity {
		badges = s.Badges
	}
	order, _ := s.Settings.ShelfOrder(s.Tree, library)
	return catalog.HomeShelves(s.Tree, library, s.Lists, badges, order)
}

// ListShelf is a page of a list's titles in the list's order, of those visible at a search location.
func (e *Engine) ListShelf(ctx context.Context, list catalog.ListID, library catalog.LibraryID, page, perPage int) (catalog.ListShelf, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.ListShelf, error) {
		s, err := r.start(ctx, catalog.Search{Library: library, Sort: ranking.ByPopularity, Page: page, PerPage: perPage})
		if err != nil {
			return catalog.ListShelf{}, err
		}
		shelf, err := e.listShelves.Load(ctx, r.tx.Server(), listShelfKey{r.Fingerprint, list, s.search.Library}, func() (shelf listShelf, size int, err error) {
			if shelf.records, shelf.notes, err = db.ReadListOrder(ctx, r.tx, list); err != nil {
				return shelf, 0, err
			}
			shelf.records, err = s.keepMatches(ctx, shelf.records)
			return shelf, 1, err
		})
		if err != nil {
			return catalog.ListShelf{}, err
		}
		results, err := s.describeRecords(ctx, pageOf(s.search, shelf.records), len(shelf.records))
		return catalog.ListShelf{Results: results, Notes: shelf.notes}, err
	})
}

// keepMatches drops the records that the search does not match.
func (s *request) keepMatches(ctx context.Context, records []catalog.RecordID) ([]catalog.RecordID, error) {
	matches, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(records, func(record catalog.RecordID) bool { return !matches.Has(record) }), nil
}

// describeRecords is describe for records that were chosen without a query, and so are all equally relevant.
func (s *request) describeRecords(ctx context.Context, records []catalog.RecordID, total int) (catalog.Results, error) {
	shown := make([]*result, len(records))
	for i, record := range records {
		candidate := ranking.Candidate{Record: record, Relevance: 1, Standing: s.popularity.Of(record)}
		shown[i] = &result{Candidate: candidate, match: query.Relevance{Base: 1}}
	}
	return s.describe(ctx, shown, total)
}
