package load

import (
	"context"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/locks"
	"laurel/db/search"
)

// Editor makes staff's changes to what imports have stored: libraries, location groups and works. Later imports respect them.
//
// A change only lists the records that it affects, since indexing those can take longer than a request may. Call Reindex afterwards.
type Editor struct {
	Store *db.Store
	Now   func() time.Time
}

// edit is a change under way. It is an import that has no files and no entry in the history.
type edit struct {
	*Import
	actor string
}

func (e Editor) change(ctx context.Context, work func(edit) (catalog.AuditEntry, error)) error {
	return e.Store.BetweenImports(ctx, func(tx db.EditTx) (catalog.AuditEntry, error) {
		im := newImport(Options{Now: e.Now})
		im.conn, im.tx = tx.Conn, tx.Tx
		if err := im.readLibraries(ctx); err != nil {
			return catalog.AuditEntry{}, err
		}
		return work(edit{im, tx.Actor})
	})
}

// Reindex brings the search index up to date with the changes. If an import is under way it does nothing, as the import will.
func (e Editor) Reindex(ctx context.Context) error {
	var due bool
	if err := e.Store.Pool().GetContext(ctx, &due, `SELECT EXISTS (SELECT FROM stale_records)`); err != nil || !due {
		return err
	}
	tx, err := e.Store.Pool().BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // after a commit this does nothing
	var idle bool
	if err := tx.GetContext(ctx, &idle, `SELECT pg_try_advisory_xact_lock($1)`, locks.ImportQueue); err != nil || !idle {
		return err
	}
	if _, err := tx.ExecContext(ctx, `SET LOCAL statement_timeout = 0; SET LOCAL work_mem = '128MB'`); err != nil {
		return err
	}
	if err := search.Publish(ctx, tx, nil); err != nil {
		return err
	}
	return tx.Commit()
}
