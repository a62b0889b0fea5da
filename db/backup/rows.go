package backup

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/internal/copyin"
)

// COPY's text format: a line for each row, with tabs between its values.
const null = `\N`

var (
	escaper   = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n", `\r`, "\r")
)

// writeRows writes a table, and returns its number of rows. The driver has no COPY TO.
func writeRows(ctx context.Context, tx *sqlx.Tx, t table, to io.Writer) (int64, error) {
	values, targets, columns := make([]sql.NullString, len(t.Columns)), make([]any, len(t.Columns)), make([]string, len(t.Columns))
	for i, name := range t.Columns {
		targets[i], columns[i] = &values[i], pq.QuoteIdentifier(name)+"::text"
	}
	rows, err := tx.QueryContext(ctx, "SELECT "+strings.Join(columns, ", ")+" FROM "+pq.QuoteIdentifier(t.Name))
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	out := bufio.NewWriterSize(to, 64<<10)
	var count int64
	for ; rows.Next(); count++ {
		if err := rows.Scan(targets...); err != nil {
			return 0, err
		}
		// A bufio.Writer keeps its first error, so only the line's last write is checked.
		for i, value := range values {
			if i > 0 {
				_ = out.WriteByte('\t')
			}
			if value.Valid {
				_, _ = escaper.WriteString(out, value.String)
			} else {
				_, _ = out.WriteString(null)
			}
		}
		if err := out.WriteByte('\n'); err != nil {
			return 0, err
		}
	}
	return count, errors.Join(rows.Err(), out.Flush())
}

// loadRows fills a table that was emptied in this transaction. That lets the
// rows be frozen, so that index-only scans work without waiting for a vacuum.
func loadRows(ctx context.Context, tx *sqlx.Tx, t table, from io.Reader) error {
	statement := fmt.Sprintf("COPY %s (%s) FROM STDIN (FREEZE)", pq.QuoteIdentifier(t.Name), quoteAll(t.Columns))
	return copyin.Rows(ctx, tx, statement, func(send copyin.Send) error { return sendRows(t, from, send) })
}

func sendRows(t table, from io.Reader, send copyin.Send) error {
	in := bufio.NewReaderSize(from, 64<<10)
	var values []any
	for count := int64(0); ; count++ {
		line, err := in.ReadString('\n')
		if errors.Is(err, io.EOF) {
			if line != "" || count != t.Rows {
				return fmt.Errorf("it has %d whole rows, and should have %d", count, t.Rows)
			}
			return nil
		}
		if err != nil {
			return err
		}
		values = values[:0]
		for field := range strings.SplitSeq(line[:len(line)-1], "\t") {
			values = append(values, decode(field))
		}
		if err := send(values...); err != nil {
			return err
		}
	}
}

func decode(field string) any {
	switch {
	case field == null:
		return nil
	case strings.Contains(field, `\`):
		return unescaper.Replace(field)
	default:
		return field
	}
}
