// Package harvest keeps the order in which records changed, and lists them in that order for harvesters.
package harvest

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/locks"
)

// firstChange is the change of every record that has no row in harvest_records.
const firstChange = 1

// NoteChanges enters the records in stale_records as one change.
func NoteChanges(ctx context.Context, tx *sqlx.Tx) error {
	var change int32
	err := tx.GetContext(ctx, &change, `
		WITH added AS (
			INSERT INTO harvest_changes SELECT (SELECT coalesce(max(id), 0) + 1 FROM harvest_changes), date_trunc('second', now())
			WHERE EXISTS (SELECT FROM stale_records) OR NOT EXISTS (SELECT FROM harvest_changes) AND EXISTS (SELECT FROM records)
			RETURNING id)
		SELECT coalesce(max(id), 0) FROM added`)
	if err != nil || change <= firstChange {
		return err
	}
	_, err = tx.ExecContext(ctx, `
		INSERT INTO harvest_records SELECT record_id, $1::integer FROM (SELECT DISTINCT record_id FROM stale_records ORDER BY 1) s
		ON CONFLICT (record_id) DO UPDATE SET change_id = excluded.change_id`, change)
	return err
}

// KeepLibraries notes the libraries that have shown the records until now, so that a harvest of one can be told when
// a record has left it. It must come after NoteChanges, and before the records' rows of search_facets are deleted.
func KeepLibraries(ctx context.Context, tx *sqlx.Tx, records []catalog.RecordID) error {
	_, err := tx.ExecContext(ctx, `
		UPDATE harvest_records h SET was_visible_at = ARRAY(SELECT DISTINCT unnest(h.was_visible_at || f.visible_at))
		FROM unnest($1::integer[]) wanted, LATERAL (SELECT visible_at FROM search_facets WHERE record_id = wanted LIMIT 1) f
		WHERE h.record_id = wanted AND h.record_id = ANY($1::integer[]) AND (h.was_visible_at @> f.visible_at) IS NOT TRUE`, bind.Array(records))
	return err
}

// Horizon is a moment on the primary server's clock. Every change after LastChange is stamped at that Time or later.
type Horizon struct {
	Time       time.Time
	LastChange int32
}

// ReadHorizon reads the present horizon. It waits for an import only while that is committing.
func ReadHorizon(ctx context.Context, primary sqlx.QueryerContext) (h Horizon, err error) {
	err = sqlx.GetContext(ctx, primary, &h.Time,
		`SELECT date_trunc('second', clock_timestamp()) FROM pg_advisory_xact_lock_shared($1::bigint)`, locks.Datestamp)
	if err != nil {
		return h, err
	}
	// This is a statement of its own so that it sees a change which the first has waited for.
	err = sqlx.GetContext(ctx, primary, &h.LastChange, `SELECT coalesce(max(id), 0) FROM harvest_changes`)
	return h, err
}
