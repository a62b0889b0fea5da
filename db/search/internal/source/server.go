// Package source chooses the server that answers a question, the primary or a replica, and gives a read-only transaction on it.
package source

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"laurel/db"
	"laurel/db/catalog"
)

var errTimeout = catalog.Errorf(catalog.Unavailable, "The search took too long. Try again, or add a word or a filter.")

// server is the primary or a replica.
type server struct {
	store          *db.Store
	number         int // 0 for the primary
	fingerprintSQL string

	prepared   sync.Map // SQL to *sql.Stmt
	unprepared sync.Map // SQL that has been run, and is to be prepared
}

// Tx is one consistent, read-only view of the database.
type Tx struct {
	*sqlx.Tx
	Fingerprint string // the value of the router's fingerprint expression

	server *server
}

// Server numbers the server: 0 for the primary, and the replicas from 1.
func (tx Tx) Server() int { return tx.server.number }

// Each runs a query and calls scan for every row. The query is kept prepared, which saves
// planning it and brings bytea values in binary, so its text must be a constant.
func (tx Tx) Each(ctx context.Context, query string, scan func(*sql.Rows) error, args ...any) (err error) {
	var rows *sql.Rows
	if statement := tx.server.statement(query); statement != nil {
		rows, err = tx.StmtContext(ctx, statement).QueryContext(ctx, args...)
	} else {
		rows, err = tx.QueryContext(ctx, query, args...)
	}
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error { return scan(rows) })
}

// Bytes runs a query as Each does, for the one bytea that it selects. That is nil if there is no row.
func (tx Tx) Bytes(ctx context.Context, query string, args ...any) (value []byte, err error) {
	err = tx.Each(ctx, query, func(rows *sql.Rows) error { return rows.Scan(&value) }, args...)
	return value, err
}

// statement is nil until the query has been prepared, which it asks for.
func (s *server) statement(query string) *sql.Stmt {
	if statement, ok := s.prepared.Load(query); ok {
		return statement.(*sql.Stmt)
	}
	s.unprepared.Store(query, struct{}{})
	return nil
}

// fingerprint takes one statement and no transaction.
func (s *server) fingerprint(ctx context.Context) (fingerprint string, err error) {
	query := `SELECT ` + s.fingerprintSQL
	if statement := s.statement(query); statement != nil {
		err = statement.QueryRowContext(ctx).Scan(&fingerprint)
	} else {
		err = s.store.Pool().QueryRowContext(ctx, query).Scan(&fingerprint)
	}
	return fingerprint, err
}

// prepare needs a connection, so it runs between transactions: within one it could wait for ever on a full pool.
// A query that fails here is simply run unprepared again.
func (s *server) prepare(ctx context.Context) {
	for query := range s.unprepared.Range {
		if _, mine := s.unprepared.LoadAndDelete(query); !mine {
			continue
		}
		statement, err := s.store.Pool().PrepareContext(ctx, query.(string))
		if err != nil {
			return
		}
		if _, already := s.prepared.LoadOrStore(query, statement); already {
			_ = statement.Close()
		}
	}
}

// Searches are short and many, so they gain nothing from compilation, parallel workers or planning anew.
// Every large table is read by an index, whatever its statistics say just after an import.
// They share a statement with the fingerprint, since a round trip is much of a small search's time.
const settingsSQL = `concat(set_config('statement_timeout', $1, true), set_config('jit', 'off', true),
	set_config('max_parallel_workers_per_gather', '0', true), set_config('plan_cache_mode', 'force_generic_plan', true),
	set_config('enable_seqscan', 'off', true), set_config('work_mem', '64MB', true))`

func readFrom[T any](parent context.Context, s *server, timeout time.Duration, work func(context.Context, Tx) (T, error)) (result T, err error) {
	ctx, cancel := context.WithTimeout(parent, timeout)
	defer cancel()
	s.prepare(ctx)
	tx := Tx{server: s}
	tx.Tx, err = s.store.Pool().BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it has written nothing
		scan := func(rows *sql.Rows) error { return rows.Scan(&tx.Fingerprint, new(sql.RawBytes)) }
		err = tx.Each(ctx, `SELECT `+s.fingerprintSQL+`, `+settingsSQL, scan, strconv.FormatInt(timeout.Milliseconds(), 10))
	}
	if err == nil {
		result, err = work(ctx, tx)
	}
	refusal, _ := errors.AsType[*pq.Error](err)
	switch {
	case err == nil || catalog.KindOf(err) != catalog.Internal:
		return result, err
	case parent.Err() != nil:
		return result, parent.Err()
	case errors.Is(ctx.Err(), context.DeadlineExceeded), refusal != nil && refusal.Code == pqerror.QueryCanceled:
		return result, errTimeout
	}
	return result, fmt.Errorf("search: %w", err)
}
