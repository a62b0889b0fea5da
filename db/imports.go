package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
)

var errNoImport = catalog.Errorf(catalog.NotFound, "There is no such import.")

// Imports lists the history, newest first, starting below an id or, given 0, at the top.
func (s importStore) Imports(ctx context.Context, below catalog.ImportID, limit int) ([]catalog.Import, error) {
	return selectImports(ctx, s.pool, `$2 = 0 OR id < $2 ORDER BY id DESC`, below, limit)
}

// Import reads one entry of the history.
func (s importStore) Import(ctx context.Context, id catalog.ImportID) (catalog.Import, error) {
	entry, err := readImport(ctx, s.pool, id)
	if entry.Failure == interrupted {
		// It may have ended, and released its lock, while that statement ran.
		return readImport(ctx, s.pool, id)
	}
	return entry, err
}

func readImport(ctx context.Context, q sqlx.QueryerContext, id catalog.ImportID) (catalog.Import, error) {
	entries, err := selectImports(ctx, q, `id = $2`, id, 1)
	if err != nil {
		return catalog.Import{}, err
	}
	if len(entries) == 0 {
		return catalog.Import{}, errNoImport
	}
	return entries[0], nil
}

const interrupted = "Laurel stopped before the import ended."

// importIsClaimed is a condition on imports, whose $1 is lockImport.
const importIsClaimed = `EXISTS (
	SELECT FROM pg_locks l JOIN pg_database d ON d.oid = l.database AND d.datname = current_database()
	WHERE l.locktype = 'advisory' AND l.classid = $1::integer::oid AND l.objid = imports.id::oid AND l.objsubid = 2)`

func selectImports(ctx context.Context, q sqlx.QueryerContext, condition string, id catalog.ImportID, limit int) ([]catalog.Import, error) {
	rows, err := q.QueryContext(ctx, `
		SELECT id, origin, actor, names, settings, state, started, finished, progress, report, failure,
		       coalesce((SELECT decision FROM held_imports WHERE import_id = id), ''),
		       EXISTS (SELECT FROM import_uploads WHERE import_id = id), state = 'running' AND NOT `+importIsClaimed+`
		FROM imports WHERE `+condition+` LIMIT $3`, lockImport, id, limit)
	if err != nil {
		return nil, fmt.Errorf("read the import history: %w", err)
	}
	var entries []catalog.Import
	err = EachRow(rows, func() error {
		var e catalog.Import
		var settings, progress, report []byte
		var finished sql.NullTime
		var abandoned bool
		err := rows.Scan(&e.ID, &e.Origin, &e.Actor, (*pq.StringArray)(&e.Names), &settings, &e.State, &e.Started, &finished,
			&progress, &report, &e.Failure, &e.Held, &e.Uploaded, &abandoned)
		if err != nil {
			return err
		}
		e.Finished, e.Report.ID = finished.Time, e.ID
		if abandoned {
			e.State, e.Failure = catalog.ImportFailed, interrupted
		}
		err = errors.Join(json.Unmarshal(settings, &e.Settings), json.Unmarshal(progress, &e.Progress), json.Unmarshal(report, &e.Report))
		entries = append(entries, e)
		return err
	})
	return entries, err
}

// ImportRejects lists the first of an import's rejects. Only recent imports keep theirs.
func (s importStore) ImportRejects(ctx context.Context, id catalog.ImportID, limit int) ([]catalog.Reject, error) {
	var rejects []catalog.Reject
	err := s.pool.SelectContext(ctx, &rejects, `
		SELECT file, place, cause FROM import_rejects WHERE import_id = $1 ORDER BY position LIMIT $2`, id, limit)
	return rejects, err
}

// Freshness says how current each kind of data is. A kind never imported is left out.
func (s importStore) Freshness(ctx context.Context) ([]catalog.Freshness, error) {
	rows, err := s.pool.QueryContext(ctx, `SELECT kind, imported, newest FROM freshness`)
	if err != nil {
		return nil, fmt.Errorf("read how fresh the data is: %w", err)
	}
	var kinds []catalog.Freshness
	err = EachRow(rows, func() error {
		var kind catalog.Freshness
		var newest sql.NullTime
		err := rows.Scan(&kind.Kind, &kind.Imported, &newest)
		kind.Newest = newest.Time
		kinds = append(kinds, kind)
		return err
	})
	order := catalog.DataKinds()
	slices.SortFunc(kinds, func(a, b catalog.Freshness) int { return slices.Index(order, a.Kind) - slices.Index(order, b.Kind) })
	return kinds, err
}
