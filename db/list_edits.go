package db

import (
	"context"
	"database/sql"
	"errors"
	"strconv"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// AddToList enters a record by hand, in place of any entry that the same user made for
// it on that list before. A new name starts a list.
func (s listStore) AddToList(ctx context.Context, recordCode string, entry catalog.ListEntry) error {
	if err := entry.Validate(); err != nil {
		return err
	}
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		record, old, err := takeEntries(ctx, tx, recordCode, entry.List, sql.NullString{String: actorOf(ctx), Valid: true})
		if err != nil {
			return err
		}
		list, err := ensureList(ctx, tx, entry.List)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO list_entries (list_id, record_id, origin, value, dated, rater) VALUES ($1, $2, 'staff', $3, $4, $5)`,
			list, record, entry.Value, sql.NullTime{Time: entry.Date, Valid: !entry.Date.IsZero()}, actorOf(ctx))
		if err != nil {
			return err
		}
		return listChanged(ctx, tx, entry.List, recordCode, old, strconv.FormatFloat(entry.Value, 'f', -1, 64))
	})
}

// RemoveFromList takes back every entry that staff made for a record. Imported entries stay.
func (s listStore) RemoveFromList(ctx context.Context, recordCode, list string) error {
	return s.removeEntries(ctx, recordCode, list, sql.NullString{})
}

// WithdrawFromList takes back only the acting user's entry.
func (s listStore) WithdrawFromList(ctx context.Context, recordCode, list string) error {
	return s.removeEntries(ctx, recordCode, list, sql.NullString{String: actorOf(ctx), Valid: true})
}

func (s listStore) removeEntries(ctx context.Context, recordCode, list string, rater sql.NullString) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		_, old, err := takeEntries(ctx, tx, recordCode, list, rater)
		if err != nil || old == "" {
			return err
		}
		return listChanged(ctx, tx, list, recordCode, old, "")
	})
}

// DeleteList removes a list with all of its entries. Badges that use it stay, and rate nothing.
func (s listStore) DeleteList(ctx context.Context, list string) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		var name string
		err := tx.GetContext(ctx, &name, `DELETE FROM lists WHERE lower(name) = lower($1) RETURNING name`, catalog.ListName(list))
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.NotFound, "there is no list called %q", list)
		}
		if err != nil {
			return err
		}
		if err := writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditList, Subject: name, Action: "deleted"}); err != nil {
			return err
		}
		return QueueListBadges(ctx, tx, name)
	})
}

// takeEntries deletes the entries of one member of staff, or with no rater of all. It gives their values, or "" if there were none.
func takeEntries(ctx context.Context, tx *sqlx.Tx, recordCode, list string, rater sql.NullString) (record catalog.RecordID, values string, err error) {
	if record, err = liveRecord(ctx, tx, recordCode); err != nil {
		return 0, "", err
	}
	err = tx.GetContext(ctx, &values, `
		WITH gone AS (
			DELETE FROM list_entries e USING lists l
			WHERE l.id = e.list_id AND lower(l.name) = lower($1) AND e.record_id = $2 AND e.origin = 'staff' AND e.rater = coalesce($3, e.rater)
			RETURNING e.value)
		SELECT coalesce(string_agg(value::text, ', ' ORDER BY value), '') FROM gone`, catalog.ListName(list), record, rater)
	return record, values, err
}

func listChanged(ctx context.Context, tx *sqlx.Tx, list, recordCode, from, to string) error {
	entry := catalog.AuditEntry{Kind: catalog.AuditList, Subject: catalog.ListName(list), Action: "changed"}
	entry.Changes.Note("Record "+recordCode, from, to)
	if err := writeAudit(ctx, tx, entry); err != nil {
		return err
	}
	return QueueListBadges(ctx, tx, entry.Subject)
}
