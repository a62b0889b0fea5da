package db

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"
)

// WithoutIndexes drops the tables' indexes, calls fill, and builds them again,
// which is several times quicker than updating them while filling an empty
// table. Readers of the tables wait until the transaction ends. Indexes that
// belong to a constraint are left in place, and so are all of them if anyone is
// reading now, since waiting for a reader could deadlock.
func WithoutIndexes(ctx context.Context, tx *sqlx.Tx, tables []string, fill func() error) error {
	var names, definitions pq.StringArray
	err := tx.QueryRowContext(ctx, `
		SELECT array_agg(indexrelid::regclass::text), array_agg(pg_get_indexdef(indexrelid)) FROM pg_index
		WHERE indrelid = ANY($1::regclass[]) AND indexrelid NOT IN (SELECT conindid FROM pg_constraint)`,
		pq.StringArray(tables)).Scan(&names, &definitions)
	if err != nil {
		return fmt.Errorf("list indexes: %w", err)
	}
	if len(names) == 0 {
		return fill()
	}
	_, err = tx.ExecContext(ctx, "SAVEPOINT bulk; LOCK TABLE "+strings.Join(tables, ", ")+" NOWAIT; DROP INDEX "+strings.Join(names, ", ")+"; RELEASE bulk")
	if serverErr, ok := errors.AsType[*pq.Error](err); ok && serverErr.Code == pqerror.LockNotAvailable {
		if _, err := tx.ExecContext(ctx, "ROLLBACK TO bulk; RELEASE bulk"); err != nil {
			return err
		}
		return fill()
	}
	if err != nil {
		return fmt.Errorf("drop indexes: %w", err)
	}
	if err := fill(); err != nil {
		return err
	}
	for _, definition := range definitions {
		// A B-tree needs this much to be built in parallel. A GIN build is faster with less, because its terms then fit the processor's cache.
		memory := "256MB"
		if strings.Contains(definition, " USING gin ") {
			memory = "48MB"
		}
		if _, err := tx.ExecContext(ctx, "SET LOCAL maintenance_work_mem = '"+memory+"'; "+definition); err != nil {
			return fmt.Errorf("build indexes: %w", err)
		}
	}
	return nil
}
