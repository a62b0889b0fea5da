package backup

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

// ErrOccupied is the refusal to restore over a database that holds data.
var ErrOccupied = errors.New("the database already holds data")

var (
	errNewerDatabase = errors.New("the database was used by a newer Laurel; upgrade Laurel, or use a new database or data folder")
	errInUse         = errors.New("another Laurel process is using the database; stop it first")
)

// dropExisting drops Laurel's tables. Unless told to overwrite, it refuses if they hold data.
func dropExisting(ctx context.Context, tx *sqlx.Tx, known migrations, overwrite bool) error {
	versions, err := appliedVersions(ctx, tx)
	if err != nil {
		return err
	}
	if !known.include(versions) {
		return errNewerDatabase
	}
	if err := waitUntilOnlyConnection(ctx, tx); err != nil {
		return err
	}
	applied, _ := known.split(versions)
	if overwrite {
		return applied.drop(ctx, tx)
	}
	// Migrations insert some rows themselves, so a table holds data only if it differs from a newly made one.
	found, err := tableDigests(ctx, tx, applied)
	if err != nil {
		return err
	}
	if err := applied.drop(ctx, tx); err != nil {
		return err
	}
	if err := applied.build(ctx, tx); err != nil {
		return err
	}
	empty, err := tableDigests(ctx, tx, applied)
	if err != nil {
		return err
	}
	var changed []string
	for _, name := range applied.declared("TABLE") {
		// A note that a job or a backup has run is nobody's data.
		if found[name] != empty[name] && name != "task_runs" {
			changed = append(changed, name)
		}
	}
	if len(changed) > 0 {
		return fmt.Errorf("%w (in %s)", ErrOccupied, strings.Join(changed, ", "))
	}
	return applied.drop(ctx, tx)
}

// tableDigests digests each table's first 1,000 rows, which is more than any migration inserts.
func tableDigests(ctx context.Context, tx *sqlx.Tx, applied migrations) (map[string]string, error) {
	tables, err := tablesNamed(ctx, tx, applied.declared("TABLE"))
	if err != nil {
		return nil, err
	}
	digests := map[string]string{}
	for _, t := range tables {
		var digest string
		err := tx.GetContext(ctx, &digest, `SELECT coalesce(string_agg(digest, '' ORDER BY digest), '')
			FROM (SELECT sha256(convert_to((t.*)::text, 'UTF8'))::text AS digest FROM `+pq.QuoteIdentifier(t.Name)+` t LIMIT 1000) AS rows`)
		if err != nil {
			return nil, err
		}
		digests[t.Name] = digest
	}
	return digests, nil
}

// waitUntilOnlyConnection fails if another Laurel process is connected, since its caches and jobs
// would not match the restored data. It waits two seconds for connections that are closing.
func waitUntilOnlyConnection(ctx context.Context, tx *sqlx.Tx) error {
	for range 10 {
		var others bool
		err := tx.GetContext(ctx, &others, `
			SELECT EXISTS (SELECT FROM pg_stat_activity
			               WHERE datname = current_database() AND pid <> pg_backend_pid()
			                 AND backend_type = 'client backend' AND application_name = current_setting('application_name'))`)
		if err != nil || !others {
			return err
		}
		if _, err := tx.ExecContext(ctx, `SELECT pg_stat_clear_snapshot()`); err != nil {
			return err
		}
		time.Sleep(retryInterval)
	}
	return errInUse
}
