package backup

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/pressly/goose/v3/lock"

	"laurel/db"
)

// Restore puts the backup into a database and migrates it, in one transaction.
// Unless told to overwrite, it returns ErrOccupied if Laurel has data there.
func (a *Archive) Restore(ctx context.Context, store *db.Store, overwrite bool) error {
	tx, err := store.Pool().BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // after a commit this does nothing
	if _, err := tx.ExecContext(ctx, sessionSettings); err != nil {
		return err
	}
	// With the migration lock held, a command that starts meanwhile waits for the end.
	if _, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1::bigint)`, lock.DefaultLockID); err != nil {
		return err
	}
	if err := dropExisting(ctx, tx, a.migrations, overwrite); err != nil {
		return err
	}
	earlier, later := a.migrations.split(a.Migrations)
	if err := earlier.build(ctx, tx); err != nil {
		return fmt.Errorf("make the tables: %w", err)
	}
	if err := a.load(ctx, tx, earlier); err != nil {
		return err
	}
	if err := later.apply(ctx, tx); err != nil {
		return fmt.Errorf("bring the backup up to date: %w", err)
	}
	tables, err := tablesNamed(ctx, tx, a.migrations.declared("TABLE"))
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "ANALYZE "+quoteAll(namesOf(tables))); err != nil {
		return err
	}
	return tx.Commit()
}

// load replaces what the migrations put into the tables with the backup's rows.
func (a *Archive) load(ctx context.Context, tx *sqlx.Tx, applied migrations) error {
	tables, err := tablesNamed(ctx, tx, applied.declared("TABLE"))
	if err != nil {
		return err
	}
	if !slices.EqualFunc(tables, a.Tables, func(x, y table) bool { return x.Name == y.Name && slices.Equal(x.Columns, y.Columns) }) {
		return fmt.Errorf("the backup's tables are not those of its migrations; it was made by Laurel %s, from a database that may have been altered", a.Release)
	}
	names := namesOf(tables)
	if _, err := tx.ExecContext(ctx, "TRUNCATE "+quoteAll(names)); err != nil {
		return err
	}
	return withoutConstraints(ctx, tx, names, func() error {
		return db.WithoutIndexes(ctx, tx, names, func() error { return a.fill(ctx, tx) })
	})
}

func (a *Archive) fill(ctx context.Context, tx *sqlx.Tx) error {
	for _, t := range a.Tables {
		if err := a.read(t.file(), func(r io.Reader) error { return loadRows(ctx, tx, t, r) }); err != nil {
			return fmt.Errorf("restore table %s: %w", t.Name, err)
		}
	}
	for _, s := range a.Sequences {
		if _, err := tx.ExecContext(ctx, `SELECT setval($1::text, $2::bigint)`, pq.QuoteIdentifier(s.Name), s.Last); err != nil {
			return fmt.Errorf("restore sequence %s: %w", s.Name, err)
		}
	}
	return nil
}

// withoutConstraints sets the tables' foreign keys and triggers aside during fill, so
// that tables may come in any order. The keys are checked as they are put back.
func withoutConstraints(ctx context.Context, tx *sqlx.Tx, tables []string, fill func() error) error {
	var off, on string
	err := tx.QueryRowContext(ctx, `
		SELECT coalesce(string_agg(format('ALTER TABLE %s %s', id::regclass, before), '; '), ''),
		       coalesce(string_agg(format('ALTER TABLE %s %s', id::regclass, after), '; '), '')
		FROM (SELECT conrelid, format('DROP CONSTRAINT %I', conname), format('ADD CONSTRAINT %I %s', conname, pg_get_constraintdef(oid))
		      FROM pg_constraint WHERE contype = 'f'
		      UNION ALL
		      SELECT tgrelid, format('DISABLE TRIGGER %I', tgname), format('ENABLE TRIGGER %I', tgname)
		      FROM pg_trigger WHERE NOT tgisinternal) AS rules (id, before, after)
		WHERE id = ANY ($1::regclass[])`, pq.StringArray(tables)).Scan(&off, &on)
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, off); err != nil {
		return err
	}
	if err := fill(); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, on)
	return withDetail(err)
}
