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

	queryCancelled = "57014"
)

var errTimeout = catalog.Errorf(catalog.Unavailable, "The search took too long. Try again, or add a word or a filter.")

// Engine answers searches. It is safe for any number of goroutines, and holds nothing but caches.
type Engine struct {
	Timeout time.Duration
	// OnReplicaLost, if set, hears when a replica that was in use fails. They are numbered from 1.
	OnReplicaLost func(number int, cause error)

	primary  *source
	replicas []*replica
	turn     atomic.Uint32

	state  atomic.Pointer[State]
	scores scoreCache
	tuning tuning
}

// New makes an engine that reads from the replicas in turn, or from the primary when none of them answers.
func New(primary *db.Store, replicas ...*db.Store) *Engine {
	e := &Engine{Timeout: DefaultTimeout, primary: &source{store: primary}, tuning: defaultTuning}
	for i, store := range replicas {
		e.replicas = append(e.replicas, &replica{source: source{store: store}, number: i + 1})
	}
	return e
}

// reader is one consistent view of the catalogue.
type reader struct {
	*State
	tx     *sqlx.Tx
	from   *source
	engine *Engine
}

func readFrom[T any](parent context.Context, e *Engine, from *source, work func(context.Context, *reader) (T, error)) (result T, err error) {
	ctx, cancel := context.WithTimeout(parent, e.Timeout)
	defer cancel()
	tx, err := from.store.Pool().BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it has written nothing
		r := &reader{tx: tx, from: from, engine: e}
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
