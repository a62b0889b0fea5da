package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// listedValue aggregates a record's entries e on a list: the highest value, with those of staff averaged into one.
const listedValue = `greatest(max(e.value) FILTER (WHERE e.origin <> 'staff'), avg(e.value) FILTER (WHERE e.origin = 'staff'))`

// Lists names every list that has a record on it.
func (s listStore) Lists(ctx context.Context) ([]catalog.List, error) {
	var lists []catalog.List
	err := s.pool.SelectContext(ctx, &lists, `
		SELECT l.name, count(DISTINCT e.record_id) AS records FROM lists l
		JOIN list_entries e ON e.list_id = l.id JOIN records r ON r.id = e.record_id AND NOT r.deleted
		GROUP BY l.id ORDER BY lower(l.name)`)
	return lists, err
}

// ListNames is Lists without the cost of counting.
func (s listStore) ListNames(ctx context.Context) ([]string, error) {
	var names []string
	err := s.pool.SelectContext(ctx, &names, `
		SELECT name FROM lists l WHERE EXISTS (SELECT FROM list_entries e WHERE e.list_id = l.id) ORDER BY lower(name)`)
	return names, err
}

// Listings gives the lists that a record is on.
func (s listStore) Listings(ctx context.Context, recordCode string) ([]catalog.Listing, error) {
	record, err := liveRecord(ctx, s.pool, recordCode)
	if err != nil {
		return nil, err
	}
	var listings []catalog.Listing
	err = s.pool.SelectContext(ctx, &listings, `
		SELECT l.name, avg(value) FILTER (WHERE origin = 'staff') AS by_hand, max(value) FILTER (WHERE origin <> 'staff') AS imported,
		       count(*) FILTER (WHERE origin = 'staff') AS raters, max(value) FILTER (WHERE origin = 'staff' AND rater = $2) AS own
		FROM list_entries e JOIN lists l ON l.id = e.list_id WHERE e.record_id = $1 GROUP BY l.id ORDER BY lower(l.name)`, record, actorOf(ctx))
	return listings, err
}

// ListedRecords gives a list's records, from the highest value down.
func (s listStore) ListedRecords(ctx context.Context, list string, offset, limit int) ([]catalog.ListedRecord, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT code, description, value, dated, by_hand FROM (
			SELECT r.id, r.code, `+listedValue+` AS value, max(dated) AS dated, bool_or(origin = 'staff') AS by_hand
			FROM list_entries e JOIN lists l ON l.id = e.list_id JOIN records r ON r.id = e.record_id AND NOT r.deleted
			WHERE lower(l.name) = lower($1) GROUP BY r.id ORDER BY 3 DESC, 4 DESC NULLS LAST, 2 OFFSET $2 LIMIT $3) e
		JOIN record_details ON record_id = e.id ORDER BY value DESC, dated DESC NULLS LAST, code`, catalog.ListName(list), offset, limit)
	if err != nil {
		return nil, err
	}
	var records []catalog.ListedRecord
	err = EachRow(rows, func() error {
		var r catalog.ListedRecord
		var dated sql.NullTime
		err := rows.Scan(&r.Record.Code, DescriptionOf(&r.Record), &r.Value, &dated, &r.ByHand)
		r.Date = dated.Time
		records = append(records, r)
		return err
	})
	return records, err
}

func liveRecord(ctx context.Context, q sqlx.QueryerContext, code string) (record catalog.RecordID, err error) {
	err = sqlx.GetContext(ctx, q, &record, `SELECT id FROM records WHERE code = $1 AND NOT deleted`, code)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, catalog.Errorf(catalog.NotFound, "there is no record %q", code)
	}
	return record, err
}

// ensureList needs the lock that LockOnline takes.
func ensureList(ctx context.Context, tx *sqlx.Tx, name string) (id int32, err error) {
	err = tx.GetContext(ctx, &id, `
		WITH found AS (SELECT id FROM lists WHERE lower(name) = lower($1)),
		     added AS (INSERT INTO lists (name) SELECT $1 WHERE NOT EXISTS (SELECT FROM found) RETURNING id)
		TABLE found UNION ALL TABLE added`, catalog.ListName(name))
	if err != nil {
		return 0, fmt.Errorf("start the list %q: %w", name, err)
	}
	return id, nil
}

// QueueListBadges has the runner recalculate the badges that use the named lists.
func QueueListBadges(ctx context.Context, tx *sqlx.Tx, lists ...string) error {
	_, err := tx.ExecContext(ctx, `UPDATE badges SET `+queueBadge+` WHERE definition->>'parameter' = $1
		AND lower(regexp_replace(trim(definition->>'list'), '\s+', ' ', 'g')) IN (SELECT lower(unnest($2::text[])))`,
		ranking.ListValue, pq.StringArray(lists))
	return err
}

// PutRecordValues sets the undated values that records bring with them, such as
// lifetime loans, on a list. A value of zero takes the record off it.
func PutRecordValues(ctx context.Context, tx *sqlx.Tx, list string, records []catalog.RecordID, values []float64) error {
	if len(records) == 0 {
		return nil
	}
	if err := LockOnline(ctx, tx); err != nil {
		return err
	}
	id, err := ensureList(ctx, tx, list)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `
		WITH given AS (SELECT record_id, max(value) AS value FROM unnest($2::integer[], $3::float8[]) g (record_id, value) GROUP BY 1),
		     gone AS (DELETE FROM list_entries e USING given g
		              WHERE e.list_id = $1 AND e.record_id = g.record_id AND e.origin = 'records' AND g.value = 0)
		INSERT INTO list_entries AS e (list_id, record_id, origin, value) SELECT $1, record_id, 'records', value FROM given WHERE value <> 0
		ON CONFLICT (list_id, record_id, origin, source_id, dated, rater) DO UPDATE SET value = excluded.value WHERE e.value <> excluded.value`,
		id, bind.Array(records), pq.Float64Array(values))
	if err != nil {
		return fmt.Errorf("store the list %q: %w", list, err)
	}
	return nil
}
