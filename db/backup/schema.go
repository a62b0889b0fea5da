package backup

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/pressly/goose/v3"
)

// sessionSettings makes values read and write alike on every server, and lifts limits meant for short statements.
const sessionSettings = `
	SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = 'UTC';
	SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex;
	SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`

// appliedVersions lists the migrations that the database has had. It is empty if Laurel has never used it.
func appliedVersions(ctx context.Context, q sqlx.QueryerContext) ([]int64, error) {
	var used bool
	if err := sqlx.GetContext(ctx, q, &used, `SELECT to_regclass($1) IS NOT NULL`, goose.DefaultTablename); err != nil || !used {
		return nil, err
	}
	var versions []int64
	err := sqlx.SelectContext(ctx, q, &versions, `SELECT DISTINCT version_id FROM `+goose.DefaultTablename+` WHERE version_id > 0 ORDER BY 1`)
	return versions, err
}

// tablesNamed describes those of the named tables that exist. Generated columns are left out.
func tablesNamed(ctx context.Context, q sqlx.QueryerContext, names []string) ([]table, error) {
	var found []struct {
		Name    string
		Columns pq.StringArray
	}
	err := sqlx.SelectContext(ctx, q, &found, `
		SELECT relname AS name, array_agg(attname ORDER BY attnum) AS columns
		FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
		WHERE relname = ANY ($1) AND relkind = 'r' AND pg_table_is_visible(pg_class.oid)
		  AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
		GROUP BY relname ORDER BY relname`, pq.StringArray(names))
	tables := make([]table, len(found))
	for i, t := range found {
		tables[i] = table{Name: t.Name, Columns: t.Columns}
	}
	return tables, err
}

// usedSequences reads those of the tables' sequences, and of the named ones, that have given a value.
func usedSequences(ctx context.Context, tx *sqlx.Tx, tables []table, named []string) ([]sequence, error) {
	var sequences []sequence
	err := tx.SelectContext(ctx, &sequences, `
		SELECT sequencename AS name, last_value AS last
		FROM pg_sequences, to_regclass(format('%I.%I', schemaname, sequencename)) AS id
		WHERE last_value IS NOT NULL AND pg_table_is_visible(id) AND (sequencename = ANY ($2) OR id IN (
			SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND refobjid = ANY ($1::regclass[])))
		ORDER BY 1`, pq.StringArray(namesOf(tables)), pq.StringArray(named))
	return sequences, err
}

func namesOf(tables []table) []string {
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = t.Name
	}
	return names
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = pq.QuoteIdentifier(name)
	}
	return strings.Join(quoted, ", ")
}

// withDetail adds what PostgreSQL says beyond its message, such as what depends on a table.
func withDetail(err error) error {
	if serverErr, ok := errors.AsType[*pq.Error](err); ok && serverErr.Detail != "" {
		return fmt.Errorf("%w: %s", err, serverErr.Detail)
	}
	return err
}
