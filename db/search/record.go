package search

import (
	"cmp"
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

// maxEditions is how many other editions a record's page lists.
const maxEditions = 100

// Record reads a record by the library's own id, as a search location sees it. A suppressed record is not found.
func (e *Engine) Record(ctx context.Context, code string, library catalog.LibraryID) (catalog.Detail, error) {
	return e.record(ctx, code, library, false)
}

// RecordForStaff is Record, but also finds a suppressed record.
func (e *Engine) RecordForStaff(ctx context.Context, code string, library catalog.LibraryID) (catalog.Detail, error) {
	return e.record(ctx, code, library, true)
}

func (e *Engine) record(ctx context.Context, code string, library catalog.LibraryID, evenSuppressed bool) (catalog.Detail, error) {
	return readCatalogue(ctx, e, func(ctx context.Context, r *reader) (detail catalog.Detail, err error) {
		location, err := r.Location(library)
		if err != nil {
			return detail, err
		}
		if detail, err = r.records.Detail(ctx, code, location, evenSuppressed); err != nil {
			return detail, err
		}
		table, err := r.popularityAt(ctx, location)
		if err != nil {
			return detail, err
		}
		detail.Popularity, detail.Badges = max(table.Of(detail.Record.ID).Popularity(), 0), table.Earned(r.InForce(location), detail.Record.ID)
		return detail, nil
	})
}

// Editions lists the other records of a record's work that are visible at a search location, the newest first.
func (e *Engine) Editions(ctx context.Context, record catalog.RecordID, library catalog.LibraryID) ([]catalog.Edition, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Edition, error) {
		s, err := r.start(ctx, catalog.Search{Library: library, Group: true})
		if err != nil || !r.index.Has(record) || s.works.Next[record] == record {
			return nil, err
		}
		visible, err := s.match(ctx)
		if err != nil {
			return nil, err
		}
		ranks, err := r.index.Ranks(ctx, ranking.ByNewest)
		if err != nil {
			return nil, err
		}
		others := s.works.Members(nil, record, visible.Records().Clear(uint(record)))
		slices.SortFunc(others, func(a, b catalog.RecordID) int { return cmp.Compare(ranks[a], ranks[b]) })
		return r.records.EditionsInOrder(ctx, others[:min(len(others), maxEditions)], s.search.Library)
	})
}

// SitemapParts lists the parts of the sitemap that have a record which patrons can find.
func (e *Engine) SitemapParts(ctx context.Context) ([]int, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]int, error) { return r.records.SitemapParts(ctx) })
}

// SitemapPart lists the codes of the records in one part of the sitemap.
func (e *Engine) SitemapPart(ctx context.Context, part int) ([]string, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]string, error) { return r.records.SitemapPart(ctx, part) })
}
