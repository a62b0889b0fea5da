package backup

import (
	"context"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/database"
)

type migration struct {
	version int64
	sql     string
}

// migrations are in order. goose cannot run them inside a caller's transaction,
// which a restore needs, so this package runs them and fills in goose's version table.
type migrations []migration

func readMigrations(files fs.FS) (migrations, error) {
	names, err := fs.Glob(files, "*.sql")
	if err != nil {
		return nil, err
	}
	all := make(migrations, len(names))
	for i, name := range names {
		text, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		if all[i].version, err = goose.NumericComponent(name); err != nil {
			return nil, err
		}
		all[i].sql, _, _ = strings.Cut(string(text), "-- +goose Down")
	}
	return all, nil
}

// split separates the migrations with the given versions from the rest.
func (all migrations) split(versions []int64) (named, rest migrations) {
	for _, m := range all {
		if slices.Contains(versions, m.version) {
			named = append(named, m)
		} else {
			rest = append(rest, m)
		}
	}
	return named, rest
}

func (all migrations) include(versions []int64) bool {
	named, _ := all.split(versions)
	return len(named) == len(versions)
}

var (
	comment     = regexp.MustCompile(`--.*`)
	declaration = regexp.MustCompile(`(?i)\b(?:CREATE(?:\s+OR\s+REPLACE|\s+UNLOGGED)?\s+(TABLE|VIEW|SEQUENCE|FUNCTION|TYPE)(?:\s+IF\s+NOT\s+EXISTS)?` +
		`|ALTER\s+(TABLE|VIEW|SEQUENCE|TYPE)\s+\w+\s+RENAME\s+TO)\s+(\w+)`)
)

// declared names the objects of a kind, such as TABLE, that the migrations have
// ever made. Whatever else is in the database is somebody else's, and is left alone.
func (all migrations) declared(kind string) []string {
	var names []string
	for _, m := range all {
		for _, match := range declaration.FindAllStringSubmatch(comment.ReplaceAllString(m.sql, ""), -1) {
			if strings.EqualFold(match[1]+match[2], kind) {
				names = append(names, strings.ToLower(match[3]))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// build makes the schema in a database that has none.
func (all migrations) build(ctx context.Context, tx *sqlx.Tx) error {
	record, err := database.NewStore(goose.DialectPostgres, goose.DefaultTablename)
	if err != nil {
		return err
	}
	if err := record.CreateVersionTable(ctx, tx); err != nil {
		return err
	}
	// goose's version table starts with a version 0 that does nothing.
	return slices.Concat(migrations{{}}, all).apply(ctx, tx)
}

func (all migrations) apply(ctx context.Context, tx *sqlx.Tx) error {
	for _, m := range all {
		_, err := tx.ExecContext(ctx, m.sql)
		if err == nil {
			_, err = tx.ExecContext(ctx, `INSERT INTO `+goose.DefaultTablename+` (version_id, is_applied) VALUES ($1, true)`, m.version)
		}
		if err != nil {
			return fmt.Errorf("migration %d: %w", m.version, err)
		}
	}
	return nil
}

// drop removes the schema. It does not cascade, so it fails if somebody else's view or table depends on it.
func (all migrations) drop(ctx context.Context, tx *sqlx.Tx) error {
	for _, kind := range []string{"VIEW", "TABLE", "SEQUENCE", "FUNCTION", "TYPE"} {
		names := all.declared(kind)
		if kind == "TABLE" {
			names = append(names, goose.DefaultTablename)
		}
		if len(names) == 0 {
			continue
		}
		if _, err := tx.ExecContext(ctx, "DROP "+kind+" IF EXISTS "+quoteAll(names)); err != nil {
			return fmt.Errorf("remove the old tables: %w", withDetail(err))
		}
	}
	return nil
}
