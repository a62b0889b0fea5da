package db

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// AddTitles puts records at the end of a list, in the order given. It passes over those that are on it already, and counts the rest.
func (s listStore) AddTitles(ctx context.Context, id catalog.ListID, recordCodes []string, now time.Time) (added int, err error) {
	err = s.editList(ctx, id, func(tx *sqlx.Tx, _ catalog.List) (changes catalog.Differences, err error) {
		var records pq.Int32Array
		err = tx.GetContext(ctx, &records, `
			SELECT array_agg(id ORDER BY n) FROM (
				SELECT r.id, min(n) AS n FROM unnest($2::text[]) WITH ORDINALITY given (code, n) JOIN records r ON r.code = given.code AND NOT r.deleted
				WHERE NOT EXISTS (SELECT FROM list_entries WHERE list_id = $1 AND record_id = r.id) GROUP BY 1) fresh`, id, pq.StringArray(recordCodes))
		if err != nil {
			return nil, err
		}
		added = len(records)
		if err := enterByHand(ctx, tx, id, records, catalog.ListEntry{Value: 1, Date: now}); err != nil {
			return nil, err
		}
		names, err := nameRecords(ctx, tx, records...)
		for _, name := range names {
			changes.Note(name, "", "1")
		}
		return changes, err
	})
	return added, err
}

// RateTitle enters a record on a list with a value and a date, in place of any entry that the same user made for it before.
func (s listStore) RateTitle(ctx context.Context, id catalog.ListID, recordCode string, entry catalog.ListEntry) error {
	if err := entry.Validate(); err != nil {
		return err
	}
	return s.editTitle(ctx, id, recordCode, func(tx *sqlx.Tx, record catalog.RecordID, name string) (catalog.Differences, error) {
		old, err := takeEntries(ctx, tx, id, record, true)
		if err != nil {
			return nil, err
		}
		// The same value given again is a change too, since it has a new date.
		changes := catalog.Differences{{Field: name, From: old, To: strconv.FormatFloat(entry.Value, 'f', -1, 64)}}
		return changes, enterByHand(ctx, tx, id, pq.Int32Array{int32(record)}, entry)
	})
}

func enterByHand(ctx context.Context, tx *sqlx.Tx, id catalog.ListID, records pq.Int32Array, entry catalog.ListEntry) error {
	_, err := tx.ExecContext(ctx, `
		WITH entered AS (
			INSERT INTO list_entries (list_id, record_id, origin, value, dated, rater) SELECT $1, unnest($2::integer[]), 'staff', $3, $4, $5)
		INSERT INTO list_titles (list_id, record_id) SELECT $1, unnest($2::integer[]) ON CONFLICT (list_id, record_id) DO NOTHING`,
		id, records, entry.Value, sql.NullTime{Time: entry.Date, Valid: !entry.Date.IsZero()}, actorOf(ctx))
	return err
}

// RemoveTitle takes back the entries that staff made for a record, or only the acting user's own. Imported entries stay.
func (s listStore) RemoveTitle(ctx context.Context, id catalog.ListID, recordCode string, onlyOwn bool) error {
	return s.editTitle(ctx, id, recordCode, func(tx *sqlx.Tx, record catalog.RecordID, name string) (changes catalog.Differences, err error) {
		old, err := takeEntries(ctx, tx, id, record, onlyOwn)
		if err != nil {
			return nil, err
		}
		changes.Note(name, old, "")
		_, err = tx.ExecContext(ctx, `
			DELETE FROM list_titles WHERE list_id = $1 AND record_id = $2
			AND NOT EXISTS (SELECT FROM list_entries WHERE list_id = $1 AND record_id = $2)`, id, record)
		return changes, err
	})
}

// takeEntries deletes staff's entries for a record. It gives their values, or "" if there were none.
func takeEntries(ctx context.Context, tx *sqlx.Tx, id catalog.ListID, record catalog.RecordID, onlyOwn bool) (values string, err error) {
	err = tx.GetContext(ctx, &values, `
		WITH gone AS (
			DELETE FROM list_entries WHERE list_id = $1 AND record_id = $2 AND origin = 'staff' AND (NOT $3 OR rater = $4) RETURNING value)
		SELECT coalesce(string_agg(value::text, ', ' ORDER BY value), '') FROM gone`, id, record, onlyOwn, actorOf(ctx))
	return values, err
}

// TitleNote is the note on a title of a list. It is a NotFound error if the title is not on the list.
func (s listStore) TitleNote(ctx context.Context, id catalog.ListID, recordCode string) (string, error) {
	record, err := liveRecord(ctx, s.pool, recordCode)
	if err != nil {
		return "", err
	}
	return readNote(ctx, s.pool, id, record)
}

func readNote(ctx context.Context, q sqlx.QueryerContext, id catalog.ListID, record catalog.RecordID) (note string, err error) {
	var listed bool
	err = q.QueryRowxContext(ctx, `
		SELECT EXISTS (SELECT FROM list_entries WHERE list_id = $1 AND record_id = $2),
		       coalesce((SELECT note FROM list_titles WHERE list_id = $1 AND record_id = $2), '')`, id, record).Scan(&listed, &note)
	if err == nil && !listed {
		err = errNotListed
	}
	return note, err
}

var errNotListed = catalog.Errorf(catalog.NotFound, "that title is no longer on the list")

// AnnotateTitle sets the note that patrons see with a title.
func (s listStore) AnnotateTitle(ctx context.Context, id catalog.ListID, recordCode, note string) error {
	return s.editTitle(ctx, id, recordCode, func(tx *sqlx.Tx, record catalog.RecordID, name string) (changes catalog.Differences, err error) {
		old, err := readNote(ctx, tx, id, record)
		if err != nil {
			return nil, err
		}
		changes.Note("Note on "+name, old, note)
		_, err = tx.ExecContext(ctx, `
			INSERT INTO list_titles (list_id, record_id, note) VALUES ($1, $2, $3)
			ON CONFLICT (list_id, record_id) DO UPDATE SET note = excluded.note`, id, record, note)
		return changes, err
	})
}

// MoveTitle gives a title a position in its list, counted from 1. It returns that position, or the last if the list is shorter.
func (s listStore) MoveTitle(ctx context.Context, id catalog.ListID, recordCode string, position int) (int, error) {
	err := s.editTitle(ctx, id, recordCode, func(tx *sqlx.Tx, record catalog.RecordID, name string) (changes catalog.Differences, err error) {
		if _, err := readNote(ctx, tx, id, record); err != nil {
			return nil, err
		}
		order, _, err := ReadListOrder(ctx, tx, id)
		if err != nil {
			return nil, err
		}
		from := ""
		if i := slices.Index(order, record); i >= 0 {
			from, order = strconv.Itoa(i+1), slices.Delete(order, i, i+1)
		}
		position = min(max(position, 1), len(order)+1)
		changes.Note("Position of "+name, from, strconv.Itoa(position))
		if len(changes) == 0 {
			return nil, nil
		}
		_, err = tx.ExecContext(ctx, `
			INSERT INTO list_titles (list_id, record_id, position) SELECT $1, * FROM unnest($2::integer[]) WITH ORDINALITY
			ON CONFLICT (list_id, record_id) DO UPDATE SET position = excluded.position`, id, bind.Array(slices.Insert(order, position-1, record)))
		return changes, err
	})
	return position, err
}

// titleEdit changes one title of a list. The name is the record's, for the audit log.
type titleEdit func(tx *sqlx.Tx, record catalog.RecordID, name string) (catalog.Differences, error)

func (s listStore) editTitle(ctx context.Context, id catalog.ListID, recordCode string, edit titleEdit) error {
	return s.editList(ctx, id, func(tx *sqlx.Tx, _ catalog.List) (catalog.Differences, error) {
		record, err := liveRecord(ctx, tx, recordCode)
		if err != nil {
			return nil, err
		}
		names, err := nameRecords(ctx, tx, int32(record))
		if err != nil {
			return nil, err
		}
		return edit(tx, record, names[0])
	})
}

// nameRecords gives each record's title and code, in order.
func nameRecords(ctx context.Context, tx *sqlx.Tx, records ...int32) (names []string, err error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT code, coalesce(description, '{}') FROM unnest($1::integer[]) WITH ORDINALITY given (id, n)
		JOIN records USING (id) LEFT JOIN record_details ON record_id = id ORDER BY n`, pq.Int32Array(records))
	if err != nil {
		return nil, err
	}
	err = EachRow(rows, func() error {
		var record catalog.Record
		err := rows.Scan(&record.Code, DescriptionOf(&record))
		names = append(names, "“"+record.Title.Short()+"” (record "+record.Code+")")
		return err
	})
	return names, err
}
