// Package db holds Laurel's SQL and its migrations. [Store] lists the subjects, each
// of which has its own type and files. Exported methods own their transactions.
package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

const (
	defaultMaxConnections = 24
	connectTimeout        = 10 * time.Second
	oldestServer          = 15
)

// Config says how to reach the database.
type Config struct {
	URL            string // a postgres:// URL or a keyword string
	MaxConnections int    // 0 for the default

	// Patience is how long the server may be silent before a connection counts as lost.
	// 0 is for ever, which imports, backups and other long statements need.
	Patience time.Duration
}

// Store is a connection pool to a migrated database. Its methods come from a type
// for each subject, so one subject cannot call another's by accident.
type Store struct {
	database

	auditStore
	badgeStore
	collectionStore
	connectionStore
	importStore
	insightStore
	labStore
	listStore
	onlineStore
	settingsStore
	taskStore
	userStore
}

type (
	auditStore      struct{ database } // the audit log
	badgeStore      struct{ database } // badges, their raw values and their scores
	collectionStore struct{ database } // libraries, shelving locations and records
	connectionStore struct{ database } // links to other systems, their cursors and their runs
	importStore     struct{ database } // the import history and uploaded files
	insightStore    struct{ database } // daily search totals, and synonyms, pins and messages
	labStore        struct{ database } // the ranking lab's runs, advice and saved checks
	listStore       struct{ database } // staff lists
	onlineStore     struct{ database } // COUNTER reports and the interest derived from them
	settingsStore   struct{ database } // flags and the catalogue's appearance
	taskStore       struct{ database } // when scheduled tasks last ran
	userStore       struct{ database } // staff accounts, sessions and sign-in throttling
)

// database is what the subjects share: the pool, transactions and advisory locks.
type database struct{ pool *sqlx.DB }

func newStore(pool *sqlx.DB) *Store {
	d := database{pool}
	return &Store{
		d, auditStore{d}, badgeStore{d}, collectionStore{d}, connectionStore{d}, importStore{d}, insightStore{d}, labStore{d},
		listStore{d}, onlineStore{d}, settingsStore{d}, taskStore{d}, userStore{d},
	}
}

// Open connects to the database and migrates it.
func Open(ctx context.Context, config Config) (*Store, error) {
	store, err := OpenUnmigrated(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := store.migrate(ctx); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}

// OpenUnmigrated connects to a database that Laurel can use, and leaves its schema as it is.
func OpenUnmigrated(ctx context.Context, config Config) (*Store, error) {
	store, err := Connect(config)
	if err != nil {
		return nil, err
	}
	if err := store.checkServer(ctx); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}

// Connect makes a pool that connects when first used, and migrates nothing.
func Connect(config Config) (*Store, error) {
	settings, err := pq.NewConfig(config.URL)
	if err != nil {
		// The driver's message may quote the URL, password and all.
		return nil, errors.New("the database URL is not valid; write it like postgres://user:password@host/database")
	}
	settings.ConnectTimeout = cmp.Or(settings.ConnectTimeout, connectTimeout)
	settings.ApplicationName = cmp.Or(settings.ApplicationName, "laurel")
	// One round trip for each query, in place of two.
	settings.BinaryParameters = true
	connector, err := pq.NewConnectorConfig(settings)
	if err != nil {
		return nil, fmt.Errorf("database settings: %w", err)
	}
	if config.Patience > 0 {
		connector.Dialer(timeoutDialer{config.Patience})
	}
	pool := sqlx.NewDb(sql.OpenDB(connector), "postgres")
	size := cmp.Or(config.MaxConnections, defaultMaxConnections)
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	pool.SetConnMaxIdleTime(10 * time.Minute)
	return newStore(pool), nil
}

func (s *Store) checkServer(ctx context.Context) error {
	var major int
	var encoding string
	err := s.pool.QueryRowContext(ctx, `
		SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')`).Scan(&major, &encoding)
	switch {
	case err != nil:
		return fmt.Errorf("connect to the database: %w", err)
	case major < oldestServer:
		return fmt.Errorf("the server is PostgreSQL %d; Laurel needs %d or later", major, oldestServer)
	case encoding != "UTF8":
		return fmt.Errorf("the database's encoding is %s; create it with ENCODING 'UTF8'", encoding)
	}
	return nil
}

// Close ends every connection.
func (s *Store) Close() error { return s.pool.Close() }

// Pool gives the packages below db, and tests, the connections themselves.
func (s *Store) Pool() *sqlx.DB { return s.pool }

// inTx runs work in a transaction, and commits if it succeeds and any precondition holds.
func (s database) inTx(ctx context.Context, work func(*sqlx.Tx) error) error {
	tx, err := s.pool.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	return commitAfter(tx, func(tx *sqlx.Tx) error {
		if err := work(tx); err != nil {
			return err
		}
		return checkPrecondition(ctx, tx)
	})
}

// commitAfter runs work, and commits if it succeeds. Otherwise it rolls back.
func commitAfter(tx *sqlx.Tx, work func(*sqlx.Tx) error) error {
	defer func() { _ = tx.Rollback() }() // after a commit this does nothing
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}
