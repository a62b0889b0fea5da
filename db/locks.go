package db

import (
	"context"
	"database/sql/driver"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
)

// lockClass is the first half of an advisory lock's key; the second says which one of the class.
type lockClass int32

// The classes start at "LAU" in ASCII, to keep clear of other programs' locks.
const (
	lockBadge lockClass = 0x4c415500 + iota
	lockWorker
	lockOnlineUse
	lockImport
	lockTask
	lockFlags
	lockConnection
)

// lockInTx waits for a class's one lock, and holds it until the transaction ends.
func lockInTx(ctx context.Context, tx *sqlx.Tx, class lockClass) error {
	_, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1::integer, 0)`, class)
	return err
}

// session is a connection kept out of the pool to hold advisory locks. They end
// with it, so a process that dies leaves none behind.
type session struct{ *sqlx.Conn }

func (s database) session(ctx context.Context) (session, error) {
	conn, err := s.pool.Connx(ctx)
	return session{conn}, err
}

func (s session) tryLock(ctx context.Context, class lockClass, key int32) (bool, error) {
	var locked bool
	if err := s.GetContext(ctx, &locked, `SELECT pg_try_advisory_lock($1::integer, $2::integer)`, class, key); err != nil {
		return false, fmt.Errorf("take a lock: %w", err)
	}
	return locked, nil
}

// release drops the locks and returns the connection, or discards it if they might remain.
func (s session) release(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if _, err := s.ExecContext(ctx, `SELECT pg_advisory_unlock_all()`); err != nil {
		_ = s.Raw(func(any) error { return driver.ErrBadConn })
	}
	_ = s.Close()
}
