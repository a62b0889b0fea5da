package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const auditCheck catalog.AuditKind = "Saved check"

// Checks lists the saved checks, those that failed first.
func (s labStore) Checks(ctx context.Context) ([]catalog.Check, error) {
	var checks []catalog.Check
	err := s.pool.SelectContext(ctx, &checks, `SELECT * FROM saved_checks ORDER BY place BETWEEN 1 AND top, lower(query), id`)
	if err != nil {
		return nil, fmt.Errorf("read the saved checks: %w", err)
	}
	return checks, nil
}

// AddCheck saves a check with its first result. It takes the place of one for the same search and title.
func (s labStore) AddCheck(ctx context.Context, c catalog.Check) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if _, err := tx.ExecContext(ctx, `LOCK saved_checks IN EXCLUSIVE MODE`); err != nil {
			return err
		}
		_, err := tx.NamedExecContext(ctx, `
			DELETE FROM saved_checks WHERE (library_id, lower(query), class, sort, record) = (:library_id, lower(:query), :class, :sort, :record)`, c)
		if err != nil {
			return err
		}
		var others int
		if err := tx.GetContext(ctx, &others, `SELECT count(*) FROM saved_checks`); err != nil {
			return err
		}
		if others >= catalog.MaxChecks {
			return catalog.Errorf(catalog.Invalid, "There can be %d checks at most. Delete one first.", catalog.MaxChecks)
		}
		_, err = tx.NamedExecContext(ctx, `
			INSERT INTO saved_checks (library_id, query, class, sort, record, title, top, checked, place, problem)
			VALUES (:library_id, :query, :class, :sort, :record, :title, :top, :checked, :place, :problem)`, c)
		if err != nil {
			return fmt.Errorf("save the check: %w", err)
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: auditCheck, Subject: c.String(), Action: "added"})
	})
}

// NoteCheck stores a check's latest result.
func (s labStore) NoteCheck(ctx context.Context, c catalog.Check) error {
	_, err := s.pool.NamedExecContext(ctx, `UPDATE saved_checks SET checked = :checked, place = :place, problem = :problem WHERE id = :id`, c)
	return err
}

// DeleteCheck removes a saved check.
func (s labStore) DeleteCheck(ctx context.Context, id catalog.CheckID) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		var check catalog.Check
		err := tx.GetContext(ctx, &check, `DELETE FROM saved_checks WHERE id = $1 RETURNING *`, id)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.NotFound, "That check has been deleted already.")
		}
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: auditCheck, Subject: check.String(), Action: "deleted"})
	})
}
