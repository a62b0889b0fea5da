package records

import (
	"context"
	"database/sql"
	"iter"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking/query"
)

// Document is a row of search_documents.
type Document struct {
	Record              catalog.RecordID
	Code                string
	Year                int
	Work                int64
	TitleKey, AuthorKey string
	Text                query.Document
	Languages           query.Languages
}

// documentBatch bounds the size of one query's list of ids.
const documentBatch = 20_000

// EachDocument reads the records' documents, in no order. It reuses the one that it passes.
func (r Reader) EachDocument(ctx context.Context, ids []catalog.RecordID, use func(*Document)) error {
	const documentsSQL = `
		SELECT record_id, code, year, work, coalesce(title_key, ''), coalesce(author_key, ''),
		       titles, authors, subjects, series, identifiers, notes, call_numbers, title_language, cataloguing_language
		FROM search_documents WHERE record_id = ANY($1::integer[])`
	var d Document
	scan := func(rows *sql.Rows) error {
		err := rows.Scan(&d.Record, &d.Code, &d.Year, &d.Work, &d.TitleKey, &d.AuthorKey, &d.Text[query.Titles], &d.Text[query.Authors],
			&d.Text[query.Subjects], &d.Text[query.SeriesTitles], &d.Text[query.Identifiers], &d.Text[query.Notes], &d.Text[query.CallNumbers],
			&d.Languages.Titles, &d.Languages.Cataloguing)
		if err == nil {
			use(&d)
		}
		return err
	}
	for batch := range slices.Chunk(ids, documentBatch) {
		if err := r.Tx.Each(ctx, documentsSQL, scan, bind.Array(batch)); err != nil {
			return err
		}
	}
	return nil
}

// Codes reads the library's own id of each record.
func (r Reader) Codes(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]string, error) {
	codes := make(map[catalog.RecordID]string, len(ids))
	if len(ids) == 0 {
		return codes, nil
	}
	err := r.Tx.Each(ctx, `SELECT id, code FROM records WHERE id = ANY($1::integer[])`, func(rows *sql.Rows) error {
		var id catalog.RecordID
		var code string
		err := rows.Scan(&id, &code)
		codes[id] = code
		return err
	}, bind.Array(ids))
	return codes, err
}

// FacetValues parses the facets column of search_facets.
func FacetValues(lines string) iter.Seq[catalog.Filter] {
	return func(yield func(catalog.Filter) bool) {
		for line := range strings.Lines(lines) {
			facet, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			if !yield(catalog.Filter{Facet: catalog.Facet(facet), Value: value}) {
				return
			}
		}
	}
}

// EachFacetValue reads the values that the records have for each facet, as they are displayed.
func (r Reader) EachFacetValue(ctx context.Context, ids []catalog.RecordID, use func(catalog.RecordID, catalog.Filter)) error {
	return r.Tx.Each(ctx, `SELECT record_id, facets FROM search_facets WHERE record_id = ANY($1::integer[])`, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var lines string
		err := rows.Scan(&record, &lines)
		for filter := range FacetValues(lines) {
			use(record, filter)
		}
		return err
	}, bind.Array(ids))
}
