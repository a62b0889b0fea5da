package load

import (
	"context"
	"database/sql/driver"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// copyBytes is how much is gathered for one COPY.
const copyBytes = 1 << 20

// rows gathers rows in the text format of COPY, which avoids the driver's
// allocation for each value. Each method writes one field.
type rows struct{ text []byte }

func (r *rows) next() *rows {
	r.text = append(r.text, '\t')
	return r
}

// end finishes a row.
func (r *rows) end() { r.text[len(r.text)-1] = '\n' }

func (r *rows) full() bool { return len(r.text) >= copyBytes }

func (r *rows) null() *rows {
	r.text = append(r.text, `\N`...)
	return r.next()
}

func (r *rows) int(n int64) *rows {
	r.text = strconv.AppendInt(r.text, n, 10)
	return r.next()
}

// optionalInt writes 0 as null.
func (r *rows) optionalInt(n int64) *rows {
	if n == 0 {
		return r.null()
	}
	return r.int(n)
}

func (r *rows) bool(b bool) *rows {
	if b {
		r.text = append(r.text, 't')
	} else {
		r.text = append(r.text, 'f')
	}
	return r.next()
}

// time writes the zero time as null.
func (r *rows) time(t time.Time) *rows {
	if t.IsZero() {
		return r.null()
	}
	r.text = t.UTC().Truncate(time.Microsecond).AppendFormat(r.text, time.RFC3339Nano)
	return r.next()
}

func (r *rows) string(s string) *rows {
	s = clean(s)
	start := 0
	for i := range len(s) {
		if c := s[i]; c == '\\' || c == '\t' || c == '\n' || c == '\r' {
			r.text = append(append(r.text, s[start:i]...), '\\', `\tnr`[strings.IndexByte("\\\t\n\r", c)])
			start = i + 1
		}
	}
	r.text = append(r.text, s[start:]...)
	return r.next()
}

// optionalString writes the empty string as null.
func (r *rows) optionalString(s string) *rows {
	if s == "" {
		return r.null()
	}
	return r.string(s)
}

func (r *rows) strings(values []string) *rows {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = `"` + strings.ReplaceAll(strings.ReplaceAll(value, `\`, `\\`), `"`, `\"`) + `"`
	}
	return r.string("{" + strings.Join(quoted, ",") + "}")
}

func (r *rows) bytes(b []byte) *rows {
	r.text = hex.AppendEncode(append(r.text, `\\x`...), b)
	return r.next()
}

// clean makes text fit for PostgreSQL, which takes neither NUL nor broken UTF-8.
func clean(s string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(s, "\x00", ""), "\uFFFD")
}

func cleanAll(texts []string) []string {
	cleaned := make([]string, len(texts))
	for i, text := range texts {
		cleaned[i] = clean(text)
	}
	return cleaned
}

// copy sends the rows to a table, named with or without its columns, and empties them.
func (im *Import) copy(ctx context.Context, table string, r *rows) (err error) {
	if len(r.text) == 0 {
		return nil
	}
	text := string(r.text[:len(r.text)-1]) // the driver adds the last line end
	r.text = r.text[:0]
	// Raw is not told of the error: given a bad connection, it would wait for the transaction to end.
	closed := im.conn.Raw(func(conn any) error {
		err = copyIn(ctx, conn, `COPY `+table+` FROM STDIN`, text)
		return nil
	})
	if err = errors.Join(err, closed); err != nil {
		return fmt.Errorf("copy to %s: %w", table, err)
	}
	return nil
}

func copyIn(ctx context.Context, conn any, statement, text string) error {
	preparer, ok := conn.(driver.ConnPrepareContext)
	if !ok {
		return errors.ErrUnsupported
	}
	prepared, err := preparer.PrepareContext(ctx, statement)
	if err != nil {
		return err
	}
	err = errors.ErrUnsupported
	if copier, ok := prepared.(interface {
		CopyData(context.Context, string) (driver.Result, error)
	}); ok {
		_, err = copier.CopyData(ctx, text)
	}
	return errors.Join(err, prepared.Close())
}

// stage is a temporary table that takes a file's rows until they are merged.
type stage struct {
	rows
	name, columns string
	count         int
}

// add ends the row that has been written, and sends the rows if there are enough.
func (s *stage) add(ctx context.Context, im *Import) error {
	s.end()
	s.count++
	if s.full() {
		return s.send(ctx, im)
	}
	return nil
}

func (s *stage) send(ctx context.Context, im *Import) error {
	if err := im.temporary(ctx, s.name, s.columns); err != nil {
		return err
	}
	return im.copy(ctx, s.name, &s.rows)
}

// ready sends the last rows, and analyses the table for the planner.
func (s *stage) ready(ctx context.Context, im *Import) error {
	if err := s.send(ctx, im); err != nil {
		return err
	}
	return im.analyseTemporary(ctx, s.name)
}

// analyseTemporary takes a small sample: the planner needs little more than the size.
func (im *Import) analyseTemporary(ctx context.Context, name string) error {
	return im.exec(ctx, `SET LOCAL default_statistics_target = 10; ANALYZE `+name+`; SET LOCAL default_statistics_target TO DEFAULT`)
}
