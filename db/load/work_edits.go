package load

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/work"
)

// indexedRecord is a record that patrons can find, with its work.
type indexedRecord struct {
	catalog.Record
	work work.ID
}

func (r indexedRecord) String() string {
	return fmt.Sprintf("“%s” (record %s)", r.Title.Short(), r.Code)
}

func (ed edit) indexedRecord(ctx context.Context, code string) (r indexedRecord, err error) {
	var pending bool
	err = ed.tx.QueryRowContext(ctx, `
		SELECT r.id, r.code, d.description, s.work, EXISTS (SELECT FROM stale_records) FROM records r
		JOIN record_details d ON d.record_id = r.id JOIN search_documents s ON s.record_id = r.id WHERE r.code = $1`,
		clean(code)).Scan(&r.ID, &r.Code, db.DescriptionOf(&r.Record), &r.work, &pending)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return r, catalog.Errorf(catalog.NotFound, "There is no record %q that patrons can find.", code)
	case pending:
		return r, catalog.Errorf(catalog.Unavailable, "An earlier change is still being indexed, so nothing was changed. Try again in a minute.")
	}
	return r, err
}

func (ed edit) recordsOf(ctx context.Context, works ...work.ID) (records []catalog.RecordID, err error) {
	err = ed.tx.SelectContext(ctx, &records, `SELECT record_id FROM search_documents WHERE work = ANY($1::bigint[]) ORDER BY 1`, pq.Int64Array(works))
	return records, err
}

// MergeWorks makes one work of those of two records.
func (e Editor) MergeWorks(ctx context.Context, code, intoCode string) error {
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		from, err := ed.indexedRecord(ctx, code)
		if err != nil {
			return entry, err
		}
		into, err := ed.indexedRecord(ctx, intoCode)
		if err != nil {
			return entry, err
		}
		if from.work == into.work {
			return entry, catalog.Errorf(catalog.Conflict, "Those records are of one work already.")
		}
		records, err := ed.recordsOf(ctx, from.work, into.work)
		if err != nil {
			return entry, err
		}
		entry = catalog.AuditEntry{Kind: catalog.AuditWork, Subject: from.String() + " with " + into.String(), Action: "merged"}
		return entry, ed.addWorkEdit(ctx, into.work, sql.NullInt64{Int64: from.work, Valid: true}, records, entry.Subject)
	})
}

// SplitWork makes a work of their own of some of a work's records.
func (e Editor) SplitWork(ctx context.Context, codes []string) error {
	if len(codes) == 0 {
		return catalog.Errorf(catalog.Invalid, "Tick the records that are another work.")
	}
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		var ids []catalog.RecordID
		var names []string
		var from work.ID
		for i, code := range slices.Compact(slices.Sorted(slices.Values(codes))) {
			record, err := ed.indexedRecord(ctx, code)
			if err != nil {
				return entry, err
			}
			if i > 0 && record.work != from {
				return entry, catalog.Errorf(catalog.Conflict, "Those records are no longer of one work.")
			}
			ids, names, from = append(ids, record.ID), append(names, record.String()), record.work
		}
		all, err := ed.recordsOf(ctx, from)
		if err != nil {
			return entry, err
		}
		if len(all) == len(ids) {
			return entry, catalog.Errorf(catalog.Invalid, "Those are all of the work’s records. Leave at least one unticked.")
		}
		entry = catalog.AuditEntry{Kind: catalog.AuditWork, Subject: shorten(strings.Join(names, ", ")), Action: "split off"}
		return entry, ed.addWorkEdit(ctx, work.ID(xxhash.Sum64String(rand.Text())), sql.NullInt64{}, ids, entry.Subject)
	})
}

func (ed edit) addWorkEdit(ctx context.Context, into work.ID, merged sql.NullInt64, records []catalog.RecordID, summary string) error {
	_, err := ed.tx.ExecContext(ctx, `
		WITH stale AS (INSERT INTO stale_records SELECT unnest($3::integer[]), true)
		INSERT INTO work_edits (work, merged_work, records, summary, made, made_by) VALUES ($1, $2, $3, $4, $5, $6)`,
		into, merged, bind.Array(records), summary, ed.started, ed.actor)
	return err
}

// UndoWorkEdit takes back a merge or a split. One that a later merge has built on must wait until that is undone.
func (e Editor) UndoWorkEdit(ctx context.Context, id catalog.WorkEditID) error {
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		var wasMerge bool
		var later sql.NullString
		err = ed.tx.QueryRowContext(ctx, `
			WITH undone AS (DELETE FROM work_edits WHERE id = $1 RETURNING *), stale AS (
				INSERT INTO stale_records SELECT unnest(records), true FROM undone
				UNION SELECT record_id, true FROM search_documents WHERE work = (SELECT work FROM undone)
			)
			SELECT summary, merged_work IS NOT NULL, (
				SELECT summary FROM work_edits e WHERE e.id > u.id AND e.merged_work IS NOT NULL AND e.records && u.records ORDER BY id DESC LIMIT 1)
			FROM undone u`, id).Scan(&entry.Subject, &wasMerge, &later)
		switch {
		case errors.Is(err, sql.ErrNoRows):
			return entry, catalog.Errorf(catalog.NotFound, "There is no such change; it may have been undone already.")
		case later.Valid:
			return entry, catalog.Errorf(catalog.Conflict, "First undo the later merge of %s.", later.String)
		}
		entry.Kind, entry.Action = catalog.AuditWork, map[bool]string{true: "merge undone", false: "split undone"}[wasMerge]
		return entry, err
	})
}
