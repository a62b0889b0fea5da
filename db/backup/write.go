package backup

import (
	"archive/zip"
	"compress/flate"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
)

// The first entry marks the file as a backup even when its end, and so its manifest, is lost.
const (
	markerName = "LAUREL-BACKUP.txt"
	marker     = "This is a backup of a Laurel catalogue. Restore it with: laurel restore FILE\n"
)

const retryInterval = 200 * time.Millisecond

// Write writes a backup of the database as it is at one moment, while others go on using it.
func Write(ctx context.Context, store *db.Store, to io.Writer, release string, now time.Time) (Manifest, error) {
	m := Manifest{Format: format, Release: release, Made: now.UTC().Truncate(time.Second)}
	known, err := readMigrations(db.Migrations())
	if err != nil {
		return m, err
	}
	tx, tables, err := snapshot(ctx, store.Pool(), known.declared("TABLE"))
	if err != nil {
		return m, err
	}
	defer func() { _ = tx.Rollback() }()
	if m.Migrations, err = appliedVersions(ctx, tx); err != nil {
		return m, err
	}
	if !known.include(m.Migrations) {
		return m, errNewerDatabase
	}
	m.Tables = tables
	if m.Sequences, err = usedSequences(ctx, tx, tables, known.declared("SEQUENCE")); err != nil {
		return m, err
	}
	return m, writeArchive(ctx, tx, &m, to)
}

// snapshot begins a transaction that sees one snapshot. It locks the tables before
// the snapshot is taken, because a table truncated afterwards would look empty in it.
func snapshot(ctx context.Context, pool *sqlx.DB, names []string) (*sqlx.Tx, []table, error) {
	for {
		locked, err := tablesNamed(ctx, pool, names)
		if err != nil {
			return nil, nil, err
		}
		tx, err := pool.BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
		if err != nil {
			return nil, nil, err
		}
		// To wait for one lock while holding others could deadlock an import, so it rolls back and tries again.
		var tables []table
		if _, err = tx.ExecContext(ctx, sessionSettings+"; LOCK "+quoteAll(namesOf(locked))+" IN ACCESS SHARE MODE NOWAIT"); err == nil {
			tables, err = tablesNamed(ctx, tx, names)
		}
		if err == nil && slices.Equal(namesOf(tables), namesOf(locked)) {
			return tx, tables, nil
		}
		_ = tx.Rollback()
		if serverErr, ok := errors.AsType[*pq.Error](err); err != nil && (!ok || serverErr.Code.Name() != "lock_not_available") {
			return nil, nil, err
		}
		time.Sleep(retryInterval)
	}
}

// writeArchive fills in the manifest's row counts as it goes.
func writeArchive(ctx context.Context, tx *sqlx.Tx, m *Manifest, to io.Writer) error {
	files := zip.NewWriter(to)
	files.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	add := func(name string, fill func(io.Writer) error) error {
		file, err := files.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: m.Made})
		if err != nil {
			return err
		}
		return fill(file)
	}
	if err := add(markerName, func(w io.Writer) error { _, err := io.WriteString(w, marker); return err }); err != nil {
		return err
	}
	for i, t := range m.Tables {
		err := add(t.file(), func(w io.Writer) (err error) {
			m.Tables[i].Rows, err = writeRows(ctx, tx, t, w)
			return err
		})
		if err != nil {
			return fmt.Errorf("back up table %s: %w", t.Name, err)
		}
	}
	if err := add(manifestName, func(w io.Writer) error { return json.NewEncoder(w).Encode(m) }); err != nil {
		return err
	}
	return files.Close()
}
