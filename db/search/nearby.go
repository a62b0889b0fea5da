package search

import (
	"cmp"
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search/internal/browse"
	"laurel/ranking"
)

// shelved is a record under one of its call numbers.
type shelved struct {
	record     catalog.RecordID
	callNumber string
}

// Nearby gives up to n records in shelf order at a search location, with an edition in the middle of them
// at the call number of its holdings. It gives none if the edition has no call number or no neighbours.
func (e *Engine) Nearby(ctx context.Context, edition catalog.Edition, library catalog.LibraryID, n int) ([]catalog.ShelfNeighbour, error) {
	own := shelved{edition.Record.ID, edition.Holdings.CallNumber}
	if browse.Key(catalog.BrowseCallNumbers, own.callNumber) == "" || n < 2 {
		return nil, nil
	}
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.ShelfNeighbour, error) {
		b, err := r.startBrowsing(ctx, catalog.BrowseCallNumbers, catalog.Search{Library: library})
		if err != nil {
			return nil, err
		}
		before, err := b.neighbours(ctx, own, browse.Backwards, n-1)
		if err != nil {
			return nil, err
		}
		after, err := b.neighbours(ctx, own, browse.Forwards, n-1)
		if err != nil || len(before)+len(after) == 0 {
			return nil, err
		}
		// At an end of the shelves, the other side makes up the number.
		before = before[:min(len(before), max((n-1)/2, n-1-len(after)))]
		after = slices.DeleteFunc(after, func(s shelved) bool { return hasRecord(before, s.record) })
		slices.Reverse(before)
		row := slices.Concat(before, []shelved{own}, after)
		row = row[:min(len(row), n)]

		ids := make([]catalog.RecordID, len(row))
		for i, s := range row {
			ids[i] = s.record
		}
		editions, err := r.records.Editions(ctx, ids, b.search.Library)
		neighbours := make([]catalog.ShelfNeighbour, len(row))
		for i, s := range row {
			neighbours[i] = catalog.ShelfNeighbour{Edition: editions[s.record], CallNumber: s.callNumber}
		}
		return neighbours, err
	})
}

func hasRecord(row []shelved, record catalog.RecordID) bool {
	return slices.ContainsFunc(row, func(s shelved) bool { return s.record == record })
}

// neighbours gives up to n other records on one side of a record, the nearest first.
func (b *browsing) neighbours(ctx context.Context, own shelved, direction browse.Direction, n int) ([]shelved, error) {
	ownKey := browse.Key(b.list, own.callNumber)
	var row []shelved
	from := ownKey
	if direction == browse.Backwards {
		from = justAfter(ownKey)
	}
	// A set or a serial has a call number for each volume, so one scan may bring few records.
	const mostHeadings = 2000
	for size := 2 * n; size <= mostHeadings; size *= 4 {
		headings, err := b.headings.Scan(ctx, from, direction, size)
		if err != nil {
			return nil, err
		}
		for _, h := range headings {
			records, err := b.inShelfOrder(ctx, h.Records, direction)
			if err != nil {
				return nil, err
			}
			if h.Key == ownKey {
				records = records[slices.Index(records, own.record)+1:]
			}
			for _, record := range records {
				if record != own.record && !hasRecord(row, record) {
					row = append(row, shelved{record, h.Text})
				}
				if len(row) == n {
					return row, nil
				}
			}
		}
		if len(headings) < size {
			break
		}
		from = headings[size-1].Key
		if direction == browse.Forwards {
			from = justAfter(from)
		}
	}
	return row, nil
}

// justAfter is the lowest key that is above another.
func justAfter(key string) string { return key + "\x00" }

// inShelfOrder sorts the records of one call number by author, as those that share "FIC" are shelved.
func (b *browsing) inShelfOrder(ctx context.Context, records []catalog.RecordID, direction browse.Direction) ([]catalog.RecordID, error) {
	if len(records) < 2 {
		return records, nil
	}
	ranks, err := b.index.Ranks(ctx, ranking.ByAuthor)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(records, func(a, b catalog.RecordID) int { return int(direction) * cmp.Compare(ranks[a], ranks[b]) })
	return records, nil
}
