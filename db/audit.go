package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

type actorKey struct{}

// WithActor names the user that the audit log records for changes made with the context.
func WithActor(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, actorKey{}, name)
}

// writeAudit adds an entry to the audit log. Give it the transaction that makes the
// change, so that neither is kept without the other.
func writeAudit(ctx context.Context, tx sqlx.ExecerContext, entry catalog.AuditEntry) error {
	changes, err := json.Marshal(append(catalog.Differences{}, entry.Changes...))
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO audit_log (actor, kind, subject, action, changes) VALUES ($1, $2, $3, $4, $5)`,
		actorOf(ctx), entry.Kind, entry.Subject, entry.Action, string(changes))
	if err != nil {
		return fmt.Errorf("write the audit log: %w", err)
	}
	return nil
}

// AuditLog reads the audit log, the latest entry first.
func (s auditStore) AuditLog(ctx context.Context, filter catalog.AuditFilter) ([]catalog.AuditEntry, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT id, at, actor, kind, subject, action, changes FROM audit_log
		WHERE $1::text IN ('', kind) AND kind <> $5::text AND ($2::bigint = 0 OR id < $2::bigint)
			AND at >= coalesce($6::timestamptz, '-infinity') AND at < coalesce($7::timestamptz, 'infinity')
			AND (strpos(lower(actor || ' ' || subject), lower($3::text)) > 0 OR EXISTS (
				SELECT FROM jsonb_array_elements(changes) c
				WHERE strpos(lower(concat_ws(' ', c->>'field', c->>'from', c->>'to')), lower($3::text)) > 0))
		ORDER BY id DESC LIMIT nullif($4::integer, 0)`, filter.Kind, filter.Before, filter.Text, filter.Limit, filter.Except,
		sql.NullTime{Time: filter.From, Valid: !filter.From.IsZero()}, sql.NullTime{Time: filter.Until, Valid: !filter.Until.IsZero()})
	if err != nil {
		return nil, fmt.Errorf("read the audit log: %w", err)
	}
	var entries []catalog.AuditEntry
	err = EachRow(rows, func() error {
		var e catalog.AuditEntry
		var changes []byte
		if err := rows.Scan(&e.ID, &e.At, &e.Actor, &e.Kind, &e.Subject, &e.Action, &changes); err != nil {
			return err
		}
		err := json.Unmarshal(changes, &e.Changes)
		entries = append(entries, e)
		return err
	})
	return entries, err
}

// AuditKinds lists the kinds of entry that the audit log holds.
func (s auditStore) AuditKinds(ctx context.Context) ([]catalog.AuditKind, error) {
	var kinds []catalog.AuditKind
	err := s.pool.SelectContext(ctx, &kinds, `SELECT DISTINCT kind FROM audit_log ORDER BY 1`)
	return kinds, err
}

// actorOf is the name of the user who is acting, or "" for the command line and the runner.
func actorOf(ctx context.Context) string {
	actor, _ := ctx.Value(actorKey{}).(string)
	return actor
}
