package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// AwaitDecision marks the import as held for an administrator, in place of any earlier one from
// its origin. Syncs are the exception: each connection, named by the fingerprint, can have one held.
func (c *ImportClaim) AwaitDecision(ctx context.Context, fingerprint string) error {
	_, err := c.session.ExecContext(ctx, `
		WITH earlier AS (DELETE FROM held_imports WHERE origin = $1 AND origin <> 'sync' AND fingerprint <> $3)
		INSERT INTO held_imports VALUES ($1, $2, $3, 'pending') ON CONFLICT (origin, fingerprint) DO UPDATE SET import_id = excluded.import_id`,
		c.Origin, c.ID, fingerprint)
	return err
}

// HeldImport finds the import that is held for an origin's input, and what has been
// decided; the decision is "" if there is none. One held for other input is forgotten.
func (s importStore) HeldImport(ctx context.Context, origin catalog.ImportOrigin, fingerprint string) (id catalog.ImportID, decision catalog.Decision, err error) {
	var held string
	err = s.pool.QueryRowContext(ctx, `
		SELECT import_id, fingerprint, decision FROM held_imports WHERE origin = $1 AND (origin <> 'sync' OR fingerprint = $2)`,
		origin, fingerprint).Scan(&id, &held, &decision)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return 0, "", nil
	case err == nil && held != fingerprint:
		return 0, "", s.ForgetHeldImport(ctx, origin)
	}
	return id, decision, err
}

// ForgetHeldImport is for when an origin's held import has been dealt with.
func (s importStore) ForgetHeldImport(ctx context.Context, origin catalog.ImportOrigin) error {
	_, err := s.pool.ExecContext(ctx, `DELETE FROM held_imports WHERE origin = $1`, origin)
	return err
}

// DecideHeldImport confirms or discards a held import. Whatever started it acts on that.
func (s importStore) DecideHeldImport(ctx context.Context, id catalog.ImportID, decision catalog.Decision) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		err := tx.GetContext(ctx, &id, `
			UPDATE held_imports SET decision = $2 WHERE import_id = $1 AND decision = 'pending' RETURNING import_id`, id, decision)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.Conflict, "That import is no longer held: it has been decided, or newer files have arrived.")
		}
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditImport, Subject: fmt.Sprintf("Held import %d", id), Action: string(decision)})
	})
}
