package indexer

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/copyin"
	"laurel/ranking/query"
)

// write stores a prepared batch.
func (p *publisher) write(ctx context.Context, b batch) error {
	if !p.first && len(b.removed) > 0 {
		_, err := p.tx.ExecContext(ctx, `
			WITH facets AS (DELETE FROM search_facets WHERE record_id = ANY($1::integer[]))
			DELETE FROM search_documents WHERE record_id = ANY($1::integer[])`, bind.Array(b.removed))
		if err != nil {
			return err
		}
		for _, record := range b.removed {
			p.removed.Set(uint(record))
			p.availability.set(record, nil)
		}
	}
	if err := p.restock(ctx, b.restocked); err != nil {
		return err
	}
	if err := p.copyDocuments(ctx, b.written); err != nil {
		return err
	}
	for _, full := range b.segments {
		if err := full.write(ctx, p.tx); err != nil {
			return err
		}
	}
	return p.countWords(ctx, b.words)
}

func (p *publisher) restock(ctx context.Context, records []placedRecord) error {
	if len(records) == 0 {
		return nil
	}
	// An array cannot hold arrays of different lengths, so each goes as its text.
	ids, texts := make([]catalog.RecordID, len(records)), make(pq.StringArray, len(records))
	for i, placed := range records {
		text, err := bind.Array(placed.availableAt).Value()
		if err != nil {
			return err
		}
		p.availability.set(placed.record.ID, placed.availableAt)
		ids[i], texts[i] = placed.record.ID, fmt.Sprint(text)
	}
	_, err := p.tx.ExecContext(ctx, `
		UPDATE search_facets f SET available_at = new.available_at::integer[]
		FROM unnest($1::integer[], $2::text[]) new (record_id, available_at)
		WHERE f.record_id = new.record_id AND f.record_id = ANY($1::integer[])`, bind.Array(ids), texts)
	return err
}

const copyDocumentsSQL = `COPY search_documents (record_id, year, work, code, titles, authors, subjects, series, identifiers, notes,
	call_numbers, shelf_keys, volume_keys, title_key, author_key, shelf_key, title_language, cataloguing_language) FROM STDIN`

func (p *publisher) copyDocuments(ctx context.Context, documents []*document) error {
	if len(documents) == 0 {
		return nil
	}
	err := copyin.Rows(ctx, p.tx, copyDocumentsSQL, func(send copyin.Send) (err error) {
		for i := 0; i < len(documents) && err == nil; i++ {
			d := documents[i]
			p.availability.set(d.record.ID, d.availableAt)
			shelfKey, _, _ := strings.Cut(d.shelfKeys, "\t")
			err = send(int64(d.record.ID), int64(d.year()), d.work, d.record.Code,
				d.text[query.Titles], d.text[query.Authors], d.text[query.Subjects], d.text[query.SeriesTitles],
				d.text[query.Identifiers], d.text[query.Notes], d.text[query.CallNumbers],
				d.shelfKeys, d.volumeKeys, nullIfEmpty(d.titleKey), nullIfEmpty(d.authorKey), nullIfEmpty(shelfKey),
				d.languages().Titles, d.languages().Cataloguing)
		}
		return err
	})
	if err != nil {
		return err
	}
	const copyFacetsSQL = `COPY search_facets (record_id, shelving, visible_at, available_at, facets, code, brief) FROM STDIN`
	return copyin.Rows(ctx, p.tx, copyFacetsSQL, func(send copyin.Send) (err error) {
		for i := 0; i < len(documents) && err == nil; i++ {
			d := documents[i]
			err = send(int64(d.record.ID), d.shelving, bind.Array(d.visibleAt), bind.Array(d.availableAt), d.facetLines(), d.record.Code, d.brief)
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
