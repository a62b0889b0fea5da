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

// listLibrary is the library that owns the list l.
const listLibrary = `coalesce(l.library_id, (SELECT id FROM libraries WHERE parent_id IS NULL))`

const listColumns = `l.id, ` + listLibrary + ` AS library_id, l.name, l.description, l.published, l.imported_as`

var errNoList = catalog.Errorf(catalog.NotFound, "there is no such list")

// Lists gives every list, with the number of its titles.
func (s listStore) Lists(ctx context.Context) ([]catalog.List, error) {
	var lists []catalog.List
	err := s.pool.SelectContext(ctx, &lists, `
		SELECT `+listColumns+`, (
			SELECT count(DISTINCT e.record_id) FROM list_entries e JOIN records r ON r.id = e.record_id AND NOT r.deleted WHERE e.list_id = l.id) AS records
		FROM lists l ORDER BY lower(l.name), l.id`)
	return lists, err
}

// ListsUncounted is Lists without the cost of counting.
func (s listStore) ListsUncounted(ctx context.Context) ([]catalog.List, error) {
	return readLists(ctx, s.pool)
}

func readLists(ctx context.Context, q sqlx.QueryerContext) ([]catalog.List, error) {
	var lists []catalog.List
	err := sqlx.SelectContext(ctx, q, &lists, `SELECT `+listColumns+` FROM lists l ORDER BY lower(l.name), l.id`)
	return lists, err
}

// ReadPublishedLists gives the lists that are shelves, as a transaction sees them.
func ReadPublishedLists(ctx context.Context, q sqlx.QueryerContext) ([]catalog.List, error) {
	var lists []catalog.List
	err := sqlx.SelectContext(ctx, q, &lists, `SELECT `+listColumns+` FROM lists l WHERE published`)
	return lists, err
}

func readList(ctx context.Context, q sqlx.QueryerContext, id catalog.ListID) (list catalog.List, err error) {
	err = sqlx.GetContext(ctx, q, &list, `SELECT `+listColumns+` FROM lists l WHERE id = $1`, id)
	if errors.Is(err, sql.ErrNoRows) {
		return list, errNoList
	}
	return list, err
}

// ListNames gives each name that a list has.
func (s listStore) ListNames(ctx context.Context) ([]string, error) {
	var names []string
	err := s.pool.SelectContext(ctx, &names, `SELECT DISTINCT ON (lower(name)) name FROM lists ORDER BY lower(name), id`)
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
		SELECT l.id, l.name, avg(value) FILTER (WHERE origin = 'staff') AS by_hand, max(value) FILTER (WHERE origin <> 'staff') AS imported,
		       count(*) FILTER (WHERE origin = 'staff') AS raters, max(value) FILTER (WHERE origin = 'staff' AND rater = $2) AS own
		FROM list_entries e JOIN lists l ON l.id = e.list_id WHERE e.record_id = $1 GROUP BY l.id ORDER BY lower(l.name), l.id`, record, actorOf(ctx))
	return listings, err
}

// ListTitles gives some of a list's records, in its order.
func (s listStore) ListTitles(ctx context.Context, id catalog.ListID, offset, limit int) (records []catalog.ListedRecord, err error) {
	err = s.EachListTitle(ctx, id, offset, limit, func(record catalog.ListedRecord) error {
		records = append(records, record)
		return nil
	})
	return records, err
}

// EachListTitle is ListTitles as a stream.
func (s listStore) EachListTitle(ctx context.Context, id catalog.ListID, offset, limit int, visit func(catalog.ListedRecord) error) error {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT e.id, code, description, value, dated, by_hand, imported, note FROM (`+listInOrder+` OFFSET $2 LIMIT $3) e
		JOIN record_details ON record_id = e.id ORDER BY rank`, id, offset, limit)
	if err != nil {
		return err
	}
	return EachRow(rows, func() error {
		var r catalog.ListedRecord
		var dated sql.NullTime
		if err := rows.Scan(&r.Record.ID, &r.Record.Code, DescriptionOf(&r.Record), &r.Value, &dated, &r.ByHand, &r.Imported, &r.Note); err != nil {
			return err
		}
		r.Date = dated.Time
		return visit(r)
	})
}

// listInOrder selects the records of the list $1. Those that staff have put in order come first.
// The rest follow from the highest value down, and then in the order in which staff added them.
const listInOrder = `
	SELECT r.id, r.code, e.value, e.dated, e.by_hand, e.imported, coalesce(t.note, '') AS note,
	       row_number() OVER (ORDER BY t.position, e.value DESC, CASE WHEN NOT e.imported THEN t.id END NULLS FIRST, e.dated DESC NULLS LAST, r.code) AS rank
	FROM (SELECT e.record_id, ` + listedValue + ` AS value, max(dated) AS dated, bool_or(origin = 'staff') AS by_hand, bool_or(origin <> 'staff') AS imported
	      FROM list_entries e WHERE e.list_id = $1 GROUP BY 1) e
	JOIN records r ON r.id = e.record_id AND NOT r.deleted
	LEFT JOIN list_titles t ON t.list_id = $1 AND t.record_id = r.id ORDER BY rank`

// ReadListOrder gives the first catalog.MaxListOrder records of a list, and staff's notes on them.
func ReadListOrder(ctx context.Context, q sqlx.QueryerContext, id catalog.ListID) (order []catalog.RecordID, notes map[catalog.RecordID]string, err error) {
	rows, err := q.QueryContext(ctx, `SELECT id, note FROM (`+listInOrder+` LIMIT $2) e ORDER BY rank`, id, catalog.MaxListOrder)
	if err != nil {
		return nil, nil, err
	}
	notes = map[catalog.RecordID]string{}
	err = EachRow(rows, func() error {
		var record catalog.RecordID
		var note string
		err := rows.Scan(&record, &note)
		order = append(order, record)
		if note != "" {
			notes[record] = note
		}
		return err
	})
	return order, notes, err
}

// RecordsByISBN gives the codes of the records that have each ISBN, which must be in its long form.
func (s listStore) RecordsByISBN(ctx context.Context, isbns []string) (map[string][]string, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT DISTINCT isbn, r.code FROM unnest($1::text[]) isbn JOIN record_identifiers i ON i.identifier = 'isbn:' || isbn
		JOIN records r ON r.id = i.record_id AND NOT r.deleted ORDER BY 2`, pq.StringArray(isbns))
	if err != nil {
		return nil, err
	}
	codes := map[string][]string{}
	err = EachRow(rows, func() error {
		var isbn, code string
		err := rows.Scan(&isbn, &code)
		codes[isbn] = append(codes[isbn], code)
		return err
	})
	return codes, err
}

func liveRecord(ctx context.Context, q sqlx.QueryerContext, code string) (record catalog.RecordID, err error) {
	err = sqlx.GetContext(ctx, q, &record, `SELECT id FROM records WHERE code = $1 AND NOT deleted`, code)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, catalog.Errorf(catalog.NotFound, "there is no record %q", code)
	}
	return record, err
}

// ensureList finds or starts a list of the top library. It needs the lock that LockOnline takes.
func ensureList(ctx context.Context, tx *sqlx.Tx, name string) (id catalog.ListID, err error) {
	err = tx.GetContext(ctx, &id, `
		WITH found AS (SELECT id FROM import_lists WHERE name = lower($1)),
		     added AS (INSERT INTO lists (name) SELECT $1 WHERE NOT EXISTS (SELECT FROM found) RETURNING id)
		TABLE found UNION ALL TABLE added`, catalog.ListName(name))
	if err != nil {
		return 0, fmt.Errorf("start the list %q: %w", name, err)
	}
	return id, nil
}

// listsRevision is the setting that changes with any list, so that every process reads its shelves again.
const listsRevision = "lists_revision"

// QueueListBadges has the runner recalculate the badges that name the lists, and refreshes the lists' shelves.
func QueueListBadges(ctx context.Context, tx *sqlx.Tx, lists ...string) error {
	if len(lists) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `
		WITH named AS (SELECT lower(unnest($2::text[])) AS name)
		UPDATE badges SET `+queueBadge+` WHERE definition->>'parameter' = $1
		AND lower(regexp_replace(trim(definition->>'list'), '\s+', ' ', 'g')) IN (
			TABLE named UNION SELECT lower(imported_as) FROM lists WHERE lower(name) IN (TABLE named))`,
		ranking.ListValue, pq.StringArray(lists))
	if err != nil {
		return err
	}
	return raiseRevision(ctx, tx, listsRevision)
}

// raiseRevision changes a setting. Processes watch the settings, so this tells them of a change to a table that they only cache.
func raiseRevision(ctx context.Context, tx *sqlx.Tx, name string) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO settings AS s (name, value) VALUES ($1, '1') ON CONFLICT (name) DO UPDATE SET value = (s.value::bigint + 1)::text`, name)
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
