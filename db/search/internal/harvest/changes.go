// Package harvest keeps the order in which records changed, and lists them in that order for harvesters.
package harvest

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/internal/locks"
)

// firstChange is the change of every record that has no row in harvest_records.
const firstChange = 1

// NoteChanges enters the records in stale_records as one change. It must come before they
// are indexed, because it keeps the libraries that have shown them until now.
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
		INSERT INTO harvest_records AS h
		SELECT s.record_id, $1::integer, (SELECT coalesce(visible_at, '{}') FROM search_facets WHERE record_id = s.record_id)
		FROM (SELECT DISTINCT record_id FROM stale_records ORDER BY 1) s
		ON CONFLICT (record_id) DO UPDATE SET change_id = excluded.change_id, was_visible_at = CASE
			WHEN excluded.was_visible_at IS NULL OR h.was_visible_at @> excluded.was_visible_at THEN h.was_visible_at
			ELSE ARRAY(SELECT DISTINCT unnest(h.was_visible_at || excluded.was_visible_at)) END`, change)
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
