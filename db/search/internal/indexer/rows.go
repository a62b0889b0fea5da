package indexer

import (
	"context"
	"database/sql"
	"maps"
	"slices"
	"strings"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/columns"
	"laurel/db/internal/copyin"
	"laurel/db/search/internal/harvest"
	"laurel/ranking/query"
)

// write stores a prepared batch.
func (p *publisher) write(ctx context.Context, b batch) error {
	unwritten := b.written
	if !p.first && len(b.removed) > 0 {
		revised, err := p.reviseInPlace(ctx, b.written)
		if err != nil {
			return err
		}
		if err := p.remove(ctx, b.removed, revised); err != nil {
			return err
		}
		unwritten = slices.DeleteFunc(slices.Clone(b.written), func(d *document) bool { return revised[d.record.ID] })
	}
	for _, placed := range b.restocked {
		p.availability.set(placed.record.ID, placed.availableAt)
	}
	for _, d := range b.written {
		p.availability.set(d.record.ID, d.availableAt)
	}
	if err := p.copyDocuments(ctx, "search_documents", unwritten); err != nil {
		return err
	}
	if err := p.copyFacets(ctx, b.written); err != nil {
		return err
	}
	for _, full := range b.segments {
		if err := full.write(ctx, p.tx); err != nil {
			return err
		}
	}
	return p.countWords(ctx, b.words)
}

// The columns of search_documents, beside record_id and code. No order or index goes by otherColumns.
var (
	filingColumns = columns.List{"year", "title_key", "author_key", "shelf_key"}
	otherColumns  = columns.List{
		"work", "titles", "authors", "subjects", "series", "identifiers", "notes", "call_numbers",
		"shelf_keys", "volume_keys", "title_language", "cataloguing_language",
	}
)

// reviseInPlace updates the stored documents that still file as they did, which leaves every index and order alone.
func (p *publisher) reviseInPlace(ctx context.Context, documents []*document) (revised map[catalog.RecordID]bool, err error) {
	documents = slices.DeleteFunc(slices.Clone(documents), func(d *document) bool { return !d.indexed })
	if len(documents) == 0 {
		return revised, nil
	}
	if err := p.copyDocuments(ctx, "revised_documents", documents); err != nil {
		return nil, err
	}
	ids := make([]catalog.RecordID, len(documents))
	for i, d := range documents {
		ids[i] = d.record.ID
	}
	var updated []catalog.RecordID
	err = p.tx.SelectContext(ctx, &updated, `
		UPDATE search_documents d SET (`+otherColumns.String()+`) = (`+otherColumns.Of("new")+`) FROM revised_documents new
		WHERE d.record_id = new.record_id AND d.record_id = ANY($1::integer[])
		  AND (`+filingColumns.Of("d")+`) IS NOT DISTINCT FROM (`+filingColumns.Of("new")+`)
		RETURNING d.record_id`, bind.Array(ids))
	if err != nil {
		return nil, err
	}
	revised = make(map[catalog.RecordID]bool, len(updated))
	for _, id := range updated {
		revised[id] = true
	}
	_, err = p.tx.ExecContext(ctx, `TRUNCATE revised_documents`)
	return revised, err
}

// remove deletes the records' rows, but for the documents that have been revised in place.
func (p *publisher) remove(ctx context.Context, records []catalog.RecordID, revised map[catalog.RecordID]bool) error {
	var refiled []catalog.RecordID
	for _, record := range records {
		p.removed.Set(uint(record))
		p.availability.set(record, nil)
		if !revised[record] {
			p.refiled.Set(uint(record))
			refiled = append(refiled, record)
		}
	}
	if err := harvest.KeepLibraries(ctx, p.tx, records); err != nil {
		return err
	}
	_, err := p.tx.ExecContext(ctx, `
		WITH facets AS (DELETE FROM search_facets WHERE record_id = ANY($1::integer[]))
		DELETE FROM search_documents WHERE record_id = ANY($2::integer[])`, bind.Array(records), bind.Array(refiled))
	return err
}

func (p *publisher) copyDocuments(ctx context.Context, table string, documents []*document) error {
	if len(documents) == 0 {
		return nil
	}
	statement := `COPY ` + table + ` (record_id, code, ` + filingColumns.String() + `, ` + otherColumns.String() + `) FROM STDIN`
	return copyin.Rows(ctx, p.tx, statement, func(send copyin.Send) (err error) {
		for i := 0; i < len(documents) && err == nil; i++ {
			d := documents[i]
			shelfKey, _, _ := strings.Cut(d.shelfKeys, "\t")
			err = send(int64(d.record.ID), d.record.Code, int64(d.year()), nullIfEmpty(d.titleKey), nullIfEmpty(d.authorKey), nullIfEmpty(shelfKey),
				d.work, d.text[query.Titles], d.text[query.Authors], d.text[query.Subjects], d.text[query.SeriesTitles],
				d.text[query.Identifiers], d.text[query.Notes], d.text[query.CallNumbers],
				d.shelfKeys, d.volumeKeys, d.languages().Titles, d.languages().Cataloguing)
		}
		return err
	})
}

func (p *publisher) copyFacets(ctx context.Context, documents []*document) error {
	if len(documents) == 0 {
		return nil
	}
	return copyin.Rows(ctx, p.tx, `COPY search_facets (record_id, shelving, visible_at, facets, record_code, brief) FROM STDIN`, func(send copyin.Send) (err error) {
		for i := 0; i < len(documents) && err == nil; i++ {
			d := documents[i]
			err = send(int64(d.record.ID), d.shelving, bind.Array(d.visibleAt), d.facetLines(), d.record.Code, d.brief)
		}
		return err
	})
}

func nullIfEmpty(text string) sql.NullString { return sql.NullString{String: text, Valid: text != ""} }

func (p *publisher) countWords(ctx context.Context, counts map[string]int) error {
	if len(counts) == 0 {
		return nil
	}
	words := slices.Sorted(maps.Keys(counts))
	uses := make(pq.Int64Array, len(words))
	for i, word := range words {
		uses[i] = int64(counts[word])
	}
	_, err := p.tx.ExecContext(ctx, `
		INSERT INTO search_words SELECT * FROM unnest($1::text[], $2::integer[])
		ON CONFLICT (word) DO UPDATE SET uses = least(search_words.uses + excluded.uses, 1e9)`, pq.StringArray(words), uses)
	return err
}
