// Package source chooses the server that answers a question, the primary or a replica, and gives a read-only transaction on it.
package source

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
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
	store  *db.Store
	number int // 0 for the primary

	prepared   sync.Map // SQL to *sql.Stmt
	unprepared sync.Map // SQL that has been run, and is to be prepared
}

// Tx is one consistent, read-only view of the database.
type Tx struct {
	*sqlx.Tx
	server *server
}

// Server numbers the server: 0 for the primary, and the replicas from 1.
func (tx Tx) Server() int { return tx.server.number }

// Each runs a query and calls scan for every row. The query is kept prepared, which saves
// planning it and brings bytea values in binary, so its text must be a constant.
func (tx Tx) Each(ctx context.Context, query string, scan func(*sql.Rows) error, args ...any) (err error) {
	var rows *sql.Rows
	if statement, ok := tx.server.prepared.Load(query); ok {
		rows, err = tx.StmtContext(ctx, statement.(*sql.Stmt)).QueryContext(ctx, args...)
	} else {
		tx.server.unprepared.Store(query, struct{}{})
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
const settingsSQL = `SET LOCAL statement_timeout = %d; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0;
	SET LOCAL plan_cache_mode = force_generic_plan; SET LOCAL enable_seqscan = off; SET LOCAL work_mem = '64MB'`

func readFrom[T any](parent context.Context, s *server, timeout time.Duration, work func(context.Context, Tx) (T, error)) (result T, err error) {
	ctx, cancel := context.WithTimeout(parent, timeout)
	defer cancel()
	s.prepare(ctx)
	tx, err := s.store.Pool().BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it has written nothing
		_, err = tx.ExecContext(ctx, fmt.Sprintf(settingsSQL, timeout.Milliseconds()))
	}
	if err == nil {
		result, err = work(ctx, Tx{tx, s})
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
