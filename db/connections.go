package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// A connection's scheduled runs are noted in task_runs, under its name followed by " sync".
const (
	connectionsWithTasks = `connections c LEFT JOIN task_runs t ON t.name = c.name || ' sync'`
	connectionDue        = `coalesce(c.retry_at, t.finished + make_interval(secs => c.every / 1e9))`
	connectionIsLocked   = `EXISTS (
		SELECT FROM pg_locks l JOIN pg_database d ON d.oid = l.database AND d.datname = current_database()
		WHERE l.locktype = 'advisory' AND l.granted AND l.classid = $1::integer::oid
		  AND l.objid = (hashtext(connection) & 2147483647)::oid AND l.objsubid = 2)`
)

const interruptedRun = "Laurel stopped before the run ended."

var errNoConnection = catalog.Errorf(catalog.NotFound, "There is no such connection.")

// Connections lists the connections by name, each with its newest runs.
func (s connectionStore) Connections(ctx context.Context, runs int) ([]catalog.Connection, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT c.name, address, every, scheduled, `+connectionDue+`, requested, succeeded FROM `+connectionsWithTasks+` ORDER BY c.name`)
	if err != nil {
		return nil, fmt.Errorf("read the connections: %w", err)
	}
	var connections []catalog.Connection
	err = EachRow(rows, func() error {
		var c catalog.Connection
		var heartbeat, due, succeeded sql.NullTime
		err := rows.Scan(&c.Name, &c.Address, &c.Every, &heartbeat, &due, &c.Requested, &succeeded)
		c.Heartbeat, c.Due, c.Succeeded = heartbeat.Time, due.Time, succeeded.Time
		connections = append(connections, c)
		return err
	})
	if err != nil {
		return nil, err
	}
	history, err := s.connectionRuns(ctx, runs)
	for i, c := range connections {
		connections[i].Runs = history[c.Name]
	}
	return connections, err
}

func (s connectionStore) connectionRuns(ctx context.Context, limit int) (map[string][]catalog.ConnectionRun, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT connection, trigger, state, started, finished, message, tallies, coalesce((SELECT id FROM imports WHERE id = import_id), 0),
		       state = 'running' AND NOT `+connectionIsLocked+`
		FROM connections c, LATERAL (SELECT * FROM connection_runs WHERE connection = c.name ORDER BY id DESC LIMIT $2) r
		ORDER BY r.id DESC`, lockConnection, limit)
	if err != nil {
		return nil, fmt.Errorf("read the connections' history: %w", err)
	}
	history := map[string][]catalog.ConnectionRun{}
	return history, EachRow(rows, func() error {
		var run catalog.ConnectionRun
		var name string
		var finished sql.NullTime
		var tallies []byte
		var abandoned bool
		if err := rows.Scan(&name, &run.Trigger, &run.State, &run.Started, &finished, &run.Message, &tallies, &run.Import, &abandoned); err != nil {
			return err
		}
		run.Finished = finished.Time
		if abandoned {
			run.State, run.Message = catalog.SyncFailed, interruptedRun
		}
		err := json.Unmarshal(tallies, &run.Tallies)
		history[name] = append(history[name], run)
		return err
	})
}

// ConnectionCursor is where a connection's last successful run stopped. It is empty if there has been none at this address.
func (s connectionStore) ConnectionCursor(ctx context.Context, name, address string) (cursor string, err error) {
	err = s.pool.GetContext(ctx, &cursor, `
		SELECT coalesce((SELECT cursor FROM connection_cursors WHERE connection = $1 AND address = $2), '')`, name, address)
	return cursor, err
}

// ScheduleConnection notes that this process runs a connection on a schedule. Repeat it every [catalog.ScheduleHeartbeat].
func (s connectionStore) ScheduleConnection(ctx context.Context, name, address string, every time.Duration, now time.Time) error {
	_, err := s.pool.ExecContext(ctx, `
		INSERT INTO connections (name, address, every, scheduled) VALUES ($1, $2, $3, $4)
		ON CONFLICT (name) DO UPDATE SET address = excluded.address, every = excluded.every, scheduled = excluded.scheduled`,
		name, address, int64(every), now)
	return err
}

// ConnectionDue says why a scheduled connection should run now, or "" if it should not.
func (s connectionStore) ConnectionDue(ctx context.Context, name string, now time.Time) (catalog.RunTrigger, error) {
	var requested bool
	err := s.pool.GetContext(ctx, &requested, `
		SELECT requested FROM `+connectionsWithTasks+`
		WHERE c.name = $1 AND scheduled IS NOT NULL AND (requested OR coalesce(`+connectionDue+` <= $2, true))`, name, now)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return "", nil
	case err != nil:
		return "", err
	case requested:
		return catalog.ByRequest, nil
	}
	return catalog.BySchedule, nil
}

// RequestRun has a connection run as soon as a server that schedules it is free to.
func (s connectionStore) RequestRun(ctx context.Context, name string) error {
	return s.changeConnection(ctx, `UPDATE connections SET requested = true WHERE name = $1 RETURNING name`, name, "run requested")
}

// ForgetConnection removes a connection's history and cursor. The data that it brought stays.
func (s connectionStore) ForgetConnection(ctx context.Context, name string) error {
	return s.changeConnection(ctx, `
		WITH task AS (DELETE FROM task_runs WHERE name = $1 || ' sync'),
		held AS (DELETE FROM held_imports WHERE origin = 'sync' AND fingerprint = $1)
		DELETE FROM connections WHERE name = $1 RETURNING name`, name, "forgotten")
}

func (s connectionStore) changeConnection(ctx context.Context, statement, name, action string) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		err := tx.GetContext(ctx, &name, statement, name)
		if errors.Is(err, sql.ErrNoRows) {
			return errNoConnection
		}
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditConnection, Subject: name, Action: action})
	})
}
