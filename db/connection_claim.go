package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// ConnectionRunsKept is the length of each connection's history.
const ConnectionRunsKept = 100

// ConnectionClaim is the right to run a connection, which one process has at a time.
type ConnectionClaim struct {
	name, address string
	session       session
	run           int64 // its row of connection_runs, once begun
}

// ClaimConnection takes a connection's lock. If another run has it, it waits, or else returns nil. The caller must Release a claim.
func (s connectionStore) ClaimConnection(ctx context.Context, name, address string, wait bool) (*ConnectionClaim, error) {
	session, err := s.session(ctx)
	if err != nil {
		return nil, err
	}
	const key = `($1::integer, hashtext($2) & 2147483647)`
	query := `SELECT pg_try_advisory_lock` + key
	if wait {
		query = `SELECT true FROM pg_advisory_lock` + key
	}
	var locked bool
	if err := session.GetContext(ctx, &locked, query, lockConnection, name); err != nil || !locked {
		session.release(ctx)
		return nil, err
	}
	return &ConnectionClaim{name: name, address: address, session: session}, nil
}

// Release gives the claim up.
func (c *ConnectionClaim) Release(ctx context.Context) { c.session.release(ctx) }

// Begin enters a run in the connection's history.
func (c *ConnectionClaim) Begin(ctx context.Context, trigger catalog.RunTrigger, now time.Time) error {
	err := c.session.GetContext(ctx, &c.run, `
		WITH noted AS (
			INSERT INTO connections (name, address) VALUES ($1, $2)
			ON CONFLICT (name) DO UPDATE SET address = excluded.address, requested = false
		), abandoned AS (
			UPDATE connection_runs SET state = 'failed', message = $5 WHERE connection = $1 AND state = 'running'
		), trimmed AS (
			DELETE FROM connection_runs WHERE id IN (SELECT id FROM connection_runs WHERE connection = $1 ORDER BY id DESC OFFSET $6)
		)
		INSERT INTO connection_runs (connection, trigger, state, started) VALUES ($1, $3, 'running', $4) RETURNING id`,
		c.name, c.address, trigger, now, interruptedRun, ConnectionRunsKept-1)
	if err != nil {
		return fmt.Errorf("note the run: %w", err)
	}
	return nil
}

// MoveCursor stores the cursor in tx, the transaction of the changes that led up to it, and
// forgets any import that is held for the connection. If there were no changes, tx is nil.
func (c *ConnectionClaim) MoveCursor(ctx context.Context, tx *sqlx.Tx, cursor string) error {
	var in sqlx.ExecerContext = c.session
	if tx != nil {
		// If the claim's session has ended, another process may be running the connection.
		if err := c.session.PingContext(ctx); err != nil {
			return fmt.Errorf("the run has lost its lock: %w", err)
		}
		in = tx
	}
	_, err := in.ExecContext(ctx, `
		WITH held AS (DELETE FROM held_imports WHERE origin = $4 AND fingerprint = $1)
		INSERT INTO connection_cursors VALUES ($1, $2, $3)
		ON CONFLICT (connection) DO UPDATE SET address = excluded.address, cursor = excluded.cursor`, c.name, c.address, cursor, catalog.FromSync)
	return err
}

// Finish records how the run ended. retryAt, unless it is zero, replaces the time of the next scheduled run.
// A run with no time of finishing was interrupted, and is still due.
func (c *ConnectionClaim) Finish(ctx context.Context, run catalog.ConnectionRun, retryAt time.Time) error {
	tallies, err := json.Marshal(append([]catalog.Tally{}, run.Tallies...))
	if err != nil {
		return err
	}
	_, err = c.session.ExecContext(ctx, `
		WITH run AS (
			UPDATE connection_runs SET state = $3, finished = $4, message = $5, tallies = $6, import_id = nullif($7, 0) WHERE id = $2 RETURNING *
		), task AS (
			INSERT INTO task_runs SELECT $1 || ' sync', finished, '' FROM run WHERE finished IS NOT NULL AND trigger <> $9
			ON CONFLICT (name) DO UPDATE SET finished = excluded.finished
		)
		UPDATE connections SET retry_at = $8, succeeded = CASE state WHEN 'done' THEN started ELSE succeeded END
		FROM run WHERE name = $1 AND finished IS NOT NULL`,
		c.name, c.run, run.State, sql.NullTime{Time: run.Finished, Valid: !run.Finished.IsZero()}, run.Message, string(tallies), run.Import,
		sql.NullTime{Time: retryAt, Valid: !retryAt.IsZero()}, catalog.ByCommand)
	if err != nil {
		return fmt.Errorf("note the end of the run: %w", err)
	}
	return nil
}
