// Package search keeps the search index and answers the public catalogue's
// questions from it. PostgreSQL matches, filters and picks candidates; package
// query scores them; package ranking puts them in order.
package search

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
)

const (
	// DefaultTimeout is how long a search may take.
	DefaultTimeout = 10 * time.Second
	// replicaRest is how long a replica is left alone after it fails.
	replicaRest = 10 * time.Second
	// replicaPatience is how long a replica may take to open a transaction before it counts as lost.
	replicaPatience = 2 * time.Second

	queryCancelled = "57014"
)

var errTimeout = catalog.Errorf(catalog.Unavailable, "The search took too long. Try again, or add a word or a filter.")

// Engine answers searches. It is safe for any number of goroutines, and holds nothing but caches.
type Engine struct {
	Timeout time.Duration

	primary  *db.Store
	replicas []*replica
	turn     atomic.Uint32

	state  atomic.Pointer[State]
	scores scoreCache
	tuning tuning
}

type replica struct {
	store    *db.Store
	failedAt atomic.Pointer[time.Time]
}

// New makes an engine that reads from the replicas in turn, or from the primary when none of them answers.
func New(primary *db.Store, replicas ...*db.Store) *Engine {
	e := &Engine{Timeout: DefaultTimeout, primary: primary, tuning: defaultTuning}
	for _, store := range replicas {
		e.replicas = append(e.replicas, &replica{store: store})
	}
	return e
}

// reader is one consistent view of the catalogue.
type reader struct {
	*State
	tx     *sqlx.Tx
	engine *Engine
}

// read runs work on a replica, and again on the primary if the replica lets it down.
func read[T any](ctx context.Context, e *Engine, work func(context.Context, *reader) (T, error)) (T, error) {
	if r := e.nextReplica(); r != nil {
		result, err := readFrom(ctx, e, r.store, replicaPatience, work)
		if err == nil || ctx.Err() != nil || catalog.KindOf(err) != catalog.Internal {
			return result, err
		}
		r.failedAt.Store(new(time.Now()))
	}
	return readFrom(ctx, e, e.primary, e.Timeout, work)
}

func (e *Engine) nextReplica() *replica {
	for range e.replicas {
		r := e.replicas[int(e.turn.Add(1))%len(e.replicas)]
		if failed := r.failedAt.Load(); failed == nil || time.Since(*failed) > replicaRest {
			return r
		}
	}
	return nil
}

func readFrom[T any](parent context.Context, e *Engine, store *db.Store, patience time.Duration, work func(context.Context, *reader) (T, error)) (result T, err error) {
	ctx, cancel := context.WithTimeout(parent, e.Timeout)
	defer cancel()
	impatient := time.AfterFunc(patience, cancel)
	tx, err := store.Pool().BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	impatient.Stop()
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it has written nothing
		r := &reader{tx: tx, engine: e}
		if r.State, err = e.currentState(ctx, tx); err == nil {
			result, err = work(ctx, r)
		}
	}
	refusal, _ := errors.AsType[*pq.Error](err)
	switch {
	case err == nil || catalog.KindOf(err) != catalog.Internal:
		return result, err
	case parent.Err() != nil:
		return result, parent.Err()
	case errors.Is(ctx.Err(), context.DeadlineExceeded), refusal != nil && refusal.Code == queryCancelled:
		return result, errTimeout
	}
	return result, fmt.Errorf("search: %w", err)
}

// each runs a query and calls scan for every row.
func (r *reader) each(ctx context.Context, statement *statement, scan func(*sql.Rows) error) error {
	rows, err := r.tx.QueryContext(ctx, statement.text, statement.Values()...)
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error { return scan(rows) })
}
