package db

import (
	"context"
	"sync/atomic"

	"github.com/jmoiron/sqlx"
)

type preconditionKey struct{}

type precondition struct {
	check func() error
	met   atomic.Bool
}

// WithPrecondition makes the first change that is stored with the context depend on check.
// If check fails, the change is rolled back and the Store's method returns check's error.
//
// The check runs after the change's statements and before its commit, and must read with
// another context. So it sees the rows as they were before the change, while the change's
// locks keep every other writer away from them: the check and the change are atomic.
func WithPrecondition(ctx context.Context, check func() error) context.Context {
	return context.WithValue(ctx, preconditionKey{}, &precondition{check: check})
}

// checkPrecondition runs the context's precondition, if it has one and the transaction has written or locked a row.
func checkPrecondition(ctx context.Context, tx *sqlx.Tx) error {
	p, found := ctx.Value(preconditionKey{}).(*precondition)
	if !found || p.met.Load() {
		return nil
	}
	var wrote bool
	if err := tx.GetContext(ctx, &wrote, `SELECT pg_current_xact_id_if_assigned() IS NOT NULL`); err != nil || !wrote {
		return err
	}
	err := p.check()
	p.met.Store(err == nil)
	return err
}
