package main

import (
	"bufio"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
)

const baselineDatabase = "baseline"

// The baseline stems as Laurel does, and like Laurel has no stop words.
const baselineSchema = `
	CREATE TEXT SEARCH DICTIONARY stem (TEMPLATE = snowball, LANGUAGE = english);
	CREATE TEXT SEARCH CONFIGURATION every_word (COPY = english);
	ALTER TEXT SEARCH CONFIGURATION every_word ALTER MAPPING REPLACE english_stem WITH stem;
	CREATE TABLE texts (id integer, body text);
	CREATE TABLE items (barcode text, record integer, owner text, call_number text, location text, circ_modifier text, status text, active date);
	CREATE TABLE loans (id bigint, barcode text, library text, checkout timestamptz, checkin timestamptz, renewal boolean);
	CREATE TABLE holds (id bigint, record integer, pickup_library text, placed timestamptz, filled timestamptz, cancelled timestamptz)`

// loadBaseline times the least that any import must do, then keeps only the two narrow tables that later stages read.
func (b *bench) loadBaseline(ctx context.Context) error {
	b.manifest.Baseline = 0
	pool := b.baseline.Pool()
	if err := errors.Join(b.save(), b.recreate(ctx, baselineDatabase)); err != nil {
		return err
	}
	if err := execAll(ctx, pool, baselineSchema); err != nil {
		return err
	}
	took, err := timed(func() error {
		for _, source := range []struct{ table, file string }{
			{"texts", b.path(textFolder, "text.csv")}, {"items", b.path(filesFolder, "items.csv")},
			{"loans", b.path(filesFolder, "loans.csv")}, {"holds", b.path(filesFolder, "holds.csv")},
		} {
			if err := b.copyFile(ctx, source.table, source.file); err != nil {
				return fmt.Errorf("copy %s: %w", source.file, err)
			}
		}
		return execAll(ctx, pool,
			"CREATE TABLE documents AS SELECT id, to_tsvector('every_word', body) AS vector FROM texts",
			"CREATE INDEX ON documents USING gin (vector)")
	})
	if err != nil {
		return err
	}
	err = execAll(ctx, pool,
		"CREATE TABLE events AS SELECT checkout, record, renewal FROM loans JOIN items USING (barcode) ORDER BY checkout",
		"DROP TABLE texts, items, loans, holds",
		"VACUUM ANALYZE")
	if err != nil {
		return err
	}
	b.manifest.Baseline = took
	return b.save()
}

// rawCopy is the part of lib/pq's COPY statement that sends text as it is.
type rawCopy interface {
	CopyData(ctx context.Context, lines string) (driver.Result, error)
}

// copyFile has the server parse the file, so that the baseline includes next to no work of ours.
func (b *bench) copyFile(ctx context.Context, table, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	conn, err := b.baseline.Pool().Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	err = conn.Raw(func(raw any) error {
		statement, err := raw.(driver.Conn).Prepare("COPY " + table + " FROM STDIN (FORMAT csv, HEADER)")
		if err != nil {
			return err
		}
		return errors.Join(sendLines(ctx, statement, file), statement.Close())
	})
	if err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

func sendLines(ctx context.Context, statement driver.Stmt, file io.Reader) error {
	copier, ok := statement.(rawCopy)
	if !ok {
		return errors.New("the driver cannot copy raw text")
	}
	lines, block := bufio.NewReader(file), make([]byte, 32<<10)
	for {
		n, err := io.ReadFull(lines, block)
		if errors.Is(err, io.EOF) {
			return nil
		}
		rest, restErr := lines.ReadString('\n')
		err = errors.Join(err, restErr)
		if err != nil && !errors.Is(restErr, io.EOF) {
			return err
		}
		// CopyData ends the last line itself.
		if _, err := copier.CopyData(ctx, strings.TrimSuffix(string(block[:n])+rest, "\n")); err != nil {
			return err
		}
	}
}

// baselineSearch ranks every match for a first page of twenty, and counts them.
func (b *bench) baselineSearch(ctx context.Context, text string) (matches int, took time.Duration, err error) {
	took, err = timed(func() error {
		return b.baseline.Pool().GetContext(ctx, &matches, `
			SELECT total FROM (
				SELECT id, count(*) OVER () AS total FROM documents
				WHERE vector @@ plainto_tsquery('every_word', $1)
				ORDER BY ts_rank_cd(vector, plainto_tsquery('every_word', $1)) DESC LIMIT 20) page`, text)
	})
	if errors.Is(err, sql.ErrNoRows) {
		err = nil
	}
	return matches, took, err
}

// baselineCount groups the loans that the consortium's badge counts, and sends none of the groups.
func (b *bench) baselineCount(ctx context.Context, asOf time.Time) (time.Duration, error) {
	return timed(func() error {
		_, err := b.baseline.Pool().ExecContext(ctx, `
			SELECT sum(loans) FROM (
				SELECT record, count(*) AS loans FROM events
				WHERE NOT renewal AND checkout BETWEEN $1::timestamptz - interval '5 years' AND $1
				GROUP BY record) counted`, asOf)
		return err
	})
}

// warmTables reads both sides' tables, or the first queries of a run would pay for that.
func (b *bench) warmTables(ctx context.Context) error {
	if _, _, err := b.baselineSearch(ctx, "of"); err != nil {
		return err
	}
	return b.inDatabase(laurelDatabase, func(pool *sqlx.DB) error {
		return execAll(ctx, pool, "SELECT max(pg_column_size(d)) FROM search_documents d")
	})
}
