package evergreen

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/connection"
)

// Address says how to reach an Evergreen database. Printing one shows nothing of it.
type Address struct{ reveal func() string }

var (
	// An unescaped /, ? or # would end the user's part early, and the driver's
	// errors would then quote some of the password as a host or a database.
	urlForm     = regexp.MustCompile(`^postgres(?:ql)?://[^/?#]*(?:[/?][^@#]*)?$`)
	keywordForm = regexp.MustCompile(`^(?:\w+\s*=\s*(?:'(?:[^'\\]|\\.)*'|[^\s']+)(?:\s+|$))+$`)
)

// ParseAddress takes a postgres:// URL or a keyword string. Its error quotes neither.
func ParseAddress(text string) (Address, error) {
	text = strings.TrimSpace(text)
	if _, err := pq.NewConfig(text); err != nil || !urlForm.MatchString(text) && !keywordForm.MatchString(text) {
		return Address{}, errors.New("the address of Evergreen's database is not valid; write it like postgres://user:password@host/evergreen, " +
			"with any / ? # @ or % in the password percent-encoded")
	}
	return Address{func() string { return text }}, nil
}

// WithPassword is the address with a password that was given apart from it. An empty one changes nothing.
func (a Address) WithPassword(password connection.Secret) Address {
	if password.Empty() {
		return a
	}
	text := a.reveal()
	if address, err := url.Parse(text); err == nil && urlForm.MatchString(text) {
		address.User = url.UserPassword(address.User.Username(), password.Reveal())
		text = address.String()
	} else {
		text += " password='" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(password.Reveal()) + "'"
	}
	return Address{func() string { return text }}
}

// public is the part of the address that staff may see.
func (a Address) public() string {
	config, _ := pq.NewConfig(a.reveal()) // ParseAddress has checked it.
	return fmt.Sprintf("database %s on %s", config.Database, config.Host)
}

// snapshot is Evergreen's database at one moment.
type snapshot struct {
	pool     *db.Store
	tx       *sqlx.Tx
	readable map[*feature]bool // as checkGrants has found
}

// open takes a snapshot on a connection of its own, which fails once Evergreen has been silent for timeout.
func (a Address) open(ctx context.Context, timeout time.Duration) (*snapshot, error) {
	pool, err := db.Connect(db.Config{URL: a.reveal(), MaxConnections: 1, Patience: timeout})
	if err != nil {
		return nil, err
	}
	s, err := begin(ctx, pool)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return s, nil
}

func begin(ctx context.Context, pool *db.Store) (*snapshot, error) {
	tx, err := pool.Pool().BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return nil, catalog.Errorf(catalog.Unavailable, "connect to Evergreen: %v", err)
	}
	// Digests are of rows as text, which must not depend on the role's settings.
	// The snapshot also has to outlast the waits for Laurel's own database.
	_, err = tx.ExecContext(ctx, `
		SET LOCAL TimeZone = 'UTC'; SET LOCAL IntervalStyle = 'postgres';
		SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL jit = off`)
	if err != nil {
		_ = tx.Rollback() // nothing was written
		return nil, explain(err)
	}
	return &snapshot{pool, tx, map[*feature]bool{}}, nil
}

// close cannot lose anything, since nothing was written.
func (s *snapshot) close() {
	_ = s.tx.Rollback()
	_ = s.pool.Close()
}

// read runs a query on Evergreen.
func read[Row any](ctx context.Context, from *snapshot, query string, args ...any) ([]Row, error) {
	var rows []Row
	if err := from.tx.SelectContext(ctx, &rows, query, args...); err != nil {
		return nil, explain(err)
	}
	return rows, nil
}

// explain says which database an error is from, and what to do about it.
func explain(err error) error {
	refusal, ok := errors.AsType[*pq.Error](err)
	switch {
	case !ok:
	case refusal.Code == pqerror.InsufficientPrivilege:
		return catalog.Errorf(catalog.Forbidden, "read Evergreen: %s; docs/coming-from-evergreen.md lists the grants that a sync needs", refusal.Message)
	case refusal.Code == pqerror.UndefinedTable, refusal.Code == pqerror.UndefinedColumn:
		return catalog.Errorf(catalog.Invalid, "read Evergreen: %s; is this the database of a current Evergreen?", refusal.Message)
	}
	return catalog.Errorf(catalog.Unavailable, "read Evergreen: %v", err)
}
