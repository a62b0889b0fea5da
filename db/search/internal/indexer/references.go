package indexer

import (
	"context"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/records"
)

// markReferenced lists as stale the indexed records that have a heading in stale_headings, and empties that table.
func markReferenced(ctx context.Context, tx *sqlx.Tx) error {
	var keys []string
	err := tx.SelectContext(ctx, &keys, `WITH taken AS (DELETE FROM stale_headings RETURNING heading) SELECT DISTINCT heading FROM taken`)
	if err != nil || len(keys) == 0 {
		return err
	}
	changed := make(map[string]bool, len(keys))
	for _, key := range keys {
		changed[key] = true
	}
	rows, err := tx.QueryContext(ctx, `SELECT record_id, facets FROM search_facets`)
	if err != nil {
		return err
	}
	var stale []catalog.RecordID
	err = db.EachRow(rows, func() error {
		var record catalog.RecordID
		var lines string
		err := rows.Scan(&record, &lines)
		for filter := range records.FacetValues(lines) {
			isHeading := filter.Facet == catalog.FacetAuthor || filter.Facet == catalog.FacetSubject
			if isHeading && changed[authority.Key(filter.Value)] {
				stale = append(stale, record)
				break
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO stale_records SELECT unnest($1::integer[]), true`, bind.Array(stale))
	return err
}

// readReferences gives records the other forms of their headings. It must decode their descriptions to learn those.
func readReferences(ctx context.Context, tx *sqlx.Tx, placed []placedRecord) error {
	var descriptions []*catalog.Description
	for i := range placed {
		if err := placed[i].decode(); err != nil {
			return err
		}
		descriptions = append(descriptions, &placed[i].record.Description)
	}
	file, err := authority.Read(ctx, tx, descriptions)
	for i, d := range descriptions {
		placed[i].references, placed[i].crossReferences = file.References(d), file.CrossReferences(d)
	}
	return err
}
