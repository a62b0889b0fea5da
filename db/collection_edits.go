package db

import (
	"context"
	"errors"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/locks"
)

// EditTx is the transaction of BetweenImports.
type EditTx struct {
	Tx    *sqlx.Tx
	Conn  *sqlx.Conn // the transaction's, for COPY
	Actor string     // who is making the change
}

// BetweenImports makes a change to something that imports also write, in one transaction with its entry in the
// audit log. An entry with no Action is not logged. It waits for a short import, but not for a long one.
func (s collectionStore) BetweenImports(ctx context.Context, change func(EditTx) (catalog.AuditEntry, error)) error {
	conn, err := s.pool.Connx(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	tx, err := conn.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	return commitAfter(tx, func(tx *sqlx.Tx) error {
		if _, err := tx.ExecContext(ctx, `SET LOCAL lock_timeout = '10s'; SET LOCAL statement_timeout = 0`); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1)`, locks.ImportQueue)
		if refusal, ok := errors.AsType[*pq.Error](err); ok && refusal.Code == pqerror.LockNotAvailable {
			return catalog.Errorf(catalog.Unavailable, "An import is under way, so nothing was changed. Try again when it has finished.")
		}
		if err != nil {
			return err
		}
		entry, err := change(EditTx{tx, conn, actorOf(ctx)})
		if err == nil && entry.Action != "" {
			err = writeAudit(ctx, tx, entry)
		}
		if err != nil {
			return err
		}
		return checkPrecondition(ctx, tx)
	})
}

// QueueBadgesAt has the runner recalculate the badges of some libraries.
func QueueBadgesAt(ctx context.Context, tx *sqlx.Tx, libraries []catalog.LibraryID) error {
	_, err := tx.ExecContext(ctx, `UPDATE badges SET `+queueBadge+` WHERE library_id = ANY($1::integer[])`, bind.Array(libraries))
	return err
}
