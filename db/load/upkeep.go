package load

import (
	"context"
	"fmt"
	"strings"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
)

// bulkRows is the size from which an empty table is filled first and indexed afterwards.
const bulkRows = 20_000

// changedTables lists the tables with the rows changed in this transaction, and
// the number of changes from which their statistics are misleading.
const changedTables = `
	SELECT c.oid::regclass::text AS name, s.n_tup_ins + s.n_tup_upd + s.n_tup_del AS changes,
	       greatest(1000, c.reltuples / 20)::bigint AS many
	FROM pg_stat_xact_user_tables s JOIN pg_class c ON c.oid = s.relid WHERE c.relpersistence = 'p'`

// analyse refreshes the statistics of those of the tables that the import has
// changed much, since autovacuum cannot see its rows. No names means any table.
func (im *Import) analyse(ctx context.Context, names ...string) error {
	var tables []struct {
		Name          string
		Changes, Many int64
	}
	if err := im.tx.SelectContext(ctx, &tables, changedTables+` AND coalesce(c.relname = ANY($1), true)`, pq.StringArray(names)); err != nil {
		return err
	}
	for _, table := range tables {
		if table.Changes-im.analysed[table.Name] >= table.Many {
			im.analysed[table.Name] = table.Changes
			if err := im.exec(ctx, `ANALYZE `+table.Name); err != nil {
				return err
			}
		}
	}
	return nil
}

// heavilyChanged leaves record_details and search_postings to autovacuum: they are large, and never read by an index alone.
func (im *Import) heavilyChanged(ctx context.Context) (names []string, err error) {
	err = im.tx.SelectContext(ctx, &names, `SELECT name FROM (`+changedTables+`) t WHERE changes >= many AND name NOT IN ('record_details', 'search_postings')`)
	return names, err
}

// vacuum sets the visibility maps on which index-only scans depend. The import
// is committed by now, so a failure is only worth a notice.
func (im *Import) vacuum(ctx context.Context, tables []string) {
	if len(tables) == 0 {
		return
	}
	if im.options.Progress != nil {
		im.options.Progress(catalog.ImportProgress{Step: "Tidying up"})
	}
	_, err := im.conn.ExecContext(ctx, `SET statement_timeout = 0`)
	if err == nil {
		_, err = im.conn.ExecContext(ctx, `VACUUM (SKIP_LOCKED) `+strings.Join(tables, ", "))
	}
	if err != nil {
		im.report.Notices = append(im.report.Notices, catalog.Notice{
			Text: fmt.Sprintf("the data is in, but may be slow to use until PostgreSQL has vacuumed it: %v", err), Times: 1,
		})
	}
}

// withoutIndexes fills an empty table and indexes it afterwards.
func (im *Import) withoutIndexes(ctx context.Context, table string, fill func(context.Context) error) error {
	return db.WithoutIndexes(ctx, im.tx, []string{table}, func() error {
		defer im.Step(ctx, "Indexing "+table)
		return fill(ctx)
	})
}

// temporary makes a table that lasts as long as the transaction, unless it has been made already.
func (im *Import) temporary(ctx context.Context, name, columns string) error {
	if im.created[name] {
		return nil
	}
	im.created[name] = true
	return im.exec(ctx, `CREATE TEMPORARY TABLE `+name+` (`+columns+`) ON COMMIT DROP`)
}

func (im *Import) exists(ctx context.Context, query string) (found bool, err error) {
	err = im.tx.GetContext(ctx, &found, `SELECT EXISTS (`+query+`)`)
	return found, err
}
