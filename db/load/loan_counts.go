package load

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"laurel/db/catalog"
)

const maxLoanCount = 100_000_000

// LoanCount is how often an item or a record was lent in a period.
type LoanCount struct {
	Subject
	ISBN    string    // the long form; it names the record if Subject does not
	Library string    // where the loans were made; empty for anywhere
	From    time.Time // zero for a lifetime count
	Until   time.Time // exclusive; zero for the time of the import, at which any later time is also cut
	Count   int64
}

func loanCountStage() subjectStage {
	return subjectStage{stage: stage{name: "incoming_loan_counts", columns: `place bigint, ` + subjectColumns + `,
		isbn text COLLATE "C", library_id integer, starts timestamptz, ends timestamptz, count integer`}}
}

// loanCountKey is what tells the counts of one source apart.
func loanCountKey() columnList {
	return columnList{"record_id", "item_id", "library_id", "starts", "ends"}
}

// LoanCount stores a count, in place of one from the same source with the same
// subject, library and period. Such rows within one file are added up.
func (f *File) LoanCount(ctx context.Context, place int, c LoanCount) error {
	if cause := c.check(f.im.started); cause != "" {
		f.Reject(catalog.LoanCounts, place, cause)
		return f.Keep(ctx, catalog.LoanCounts, cmp.Or(c.Barcode, c.Number, c.Record))
	}
	if !c.From.Before(f.im.started) { // a report's empty columns for the months to come
		f.Tally(catalog.LoanCounts).Unchanged++
		return nil
	}
	library, err := f.statedLibraryID(ctx, c.Library)
	if err != nil {
		return err
	}
	f.counts.int(int64(place))
	f.counts.subject(c.Subject)
	f.counts.optionalString(c.ISBN).int(int64(library)).time(c.From).time(c.Until).int(c.Count)
	return f.counts.add(ctx, f.im)
}

func (c LoanCount) check(now time.Time) string {
	switch {
	case c.Subject == (Subject{}) && c.ISBN == "":
		return "it names no item, record or ISBN"
	case c.Count < 0 || c.Count > maxLoanCount:
		return fmt.Sprintf("its count is not from 0 to %d", maxLoanCount)
	case !c.Until.IsZero() && !c.Until.After(c.From):
		return "its period ends before it begins"
	case c.Count > 0 && !c.From.Before(now):
		return "its period has not begun"
	}
	return cmp.Or(checkTimes(c.From, c.Until), checkCode("library", c.Library, false), checkCode("barcode", c.Barcode, false),
		checkCode("item number", c.Number, false), checkCode("record", c.Record, false))
}

func (f *File) mergeLoanCounts(ctx context.Context) error {
	if f.counts.count == 0 {
		return nil
	}
	im, tally, key := f.im, f.Tally(catalog.LoanCounts), loanCountKey()
	before := *tally
	if err := inOrder(ctx, im.moveLoanCounts, f.resolveLoanCounts); err != nil {
		return err
	}
	_, err := im.tx.ExecContext(ctx, fmt.Sprintf(`
		CREATE TEMPORARY TABLE loan_count_changes ON COMMIT DROP AS
		SELECT n.*, e.count AS old
		FROM (SELECT %[1]s, least(sum(count), %[4]d)::integer AS count, count(*) AS lines FROM resolved_loan_counts GROUP BY %[1]s) n
		LEFT JOIN loan_counts e ON (%[2]s) = (%[3]s) AND e.source_id = $1::smallint`, key, key.Of("e"), key.Of("n"), maxLoanCount), im.source)
	if err != nil {
		return err
	}
	_, err = im.tx.ExecContext(ctx, fmt.Sprintf(`
		WITH stored AS (
			INSERT INTO loan_counts (%[1]s, count, source_id, counted)
			SELECT %[1]s, count, $1::smallint, $2::timestamptz FROM loan_count_changes WHERE old IS DISTINCT FROM count
			ON CONFLICT (%[1]s, source_id) DO UPDATE SET count = excluded.count, counted = excluded.counted
			RETURNING record_id
		)
		INSERT INTO recounted SELECT DISTINCT record_id FROM stored`, key), im.source, im.started)
	if err != nil {
		return err
	}
	var added, updated int
	var summed bool
	var newest time.Time
	err = im.tx.QueryRowContext(ctx, `
		SELECT coalesce(sum(lines) FILTER (WHERE old IS NULL), 0), coalesce(sum(lines) FILTER (WHERE old <> count), 0),
		       coalesce(bool_or(lines > 1), false), least(max(ends), $1)
		FROM loan_count_changes`, im.started).Scan(&added, &updated, &summed, &newest)
	if err != nil {
		return err
	}
	tally.Added, tally.Updated = tally.Added+added, tally.Updated+updated
	countUnchanged(tally, before, f.counts.count)
	if summed {
		f.Notice("rows with the same item or record, library and period were added up")
	}
	if newest.After(im.imported[catalog.LoanCounts]) {
		im.imported[catalog.LoanCounts] = newest
	}
	if err := im.keepAll(ctx, catalog.LoanCounts, `SELECT `+loanCountName+` FROM loan_count_changes e`); err != nil {
		return err
	}
	return im.exec(ctx, `DROP TABLE resolved_loan_counts, loan_count_changes; TRUNCATE incoming_loan_counts`)
}

// resolveLoanCounts finds each row's item and record, and rejects those that have none. Of several
// records with an ISBN one is taken, by preference one with copies, so that its loans count once.
func (f *File) resolveLoanCounts(ctx context.Context) error {
	im := f.im
	if err := f.counts.ready(ctx, im); err != nil {
		return err
	}
	if err := im.analyse(ctx, "records", "items", "record_identifiers", "loan_counts"); err != nil {
		return err
	}
	cause := f.unknownSubject()
	if !f.input.Private {
		cause = `CASE WHEN num_nonnulls(barcode, number, record) = 0 THEN 'there is no record with ISBN ' || isbn ELSE ` + cause + ` END`
	}
	err := im.exec(ctx, `
		CREATE TEMPORARY TABLE resolved_loan_counts ON COMMIT DROP AS
		SELECT s.place, coalesce(s.record_id, k.record_id) AS record_id, coalesce(s.item_id, 0) AS item_id, s.library_id, s.count,
		       coalesce(s.starts, '-infinity') AS starts, coalesce(s.ends, 'infinity') AS ends,
		       CASE WHEN coalesce(s.record_id, k.record_id) IS NULL THEN `+cause+` END AS cause
		FROM (`+f.counts.resolved(im.source)+`) s
		LEFT JOIN (SELECT DISTINCT ON (identifier) identifier, record_id FROM record_identifiers k
		           WHERE identifier IN (SELECT 'isbn:' || isbn FROM incoming_loan_counts WHERE isbn IS NOT NULL)
		           ORDER BY identifier, NOT EXISTS (SELECT FROM items WHERE record_id = k.record_id), record_id) k
		       ON k.identifier = 'isbn:' || s.isbn`)
	if err != nil {
		return err
	}
	return f.rejectRows(ctx, catalog.LoanCounts, `DELETE FROM resolved_loan_counts WHERE record_id IS NULL RETURNING place, cause`)
}

// loanCountName names the stored count e for a replacing import.
const loanCountName = `concat_ws(' ', e.record_id, e.item_id, e.library_id, e.starts, e.ends)`

// removeOtherLoanCounts spares all the counts of an item or record that a rejected row names.
func (im *Import) removeOtherLoanCounts(ctx context.Context) (removed int, err error) {
	if err := im.moveLoanCounts(ctx); err != nil {
		return 0, err
	}
	err = im.tx.GetContext(ctx, &removed, `
		WITH gone AS (
			DELETE FROM loan_counts e WHERE source_id = $1
			AND NOT EXISTS (SELECT FROM kept_loan_counts WHERE key = `+loanCountName+`)
			AND NOT EXISTS (SELECT FROM kept_loan_counts JOIN records r ON r.code = key WHERE r.id = e.record_id)
			AND NOT EXISTS (SELECT FROM kept_loan_counts JOIN items i ON i.barcode = key WHERE i.id = e.item_id)
			AND NOT EXISTS (SELECT FROM kept_loan_counts JOIN items i ON i.number = key WHERE i.id = e.item_id)
			RETURNING record_id
		), noted AS (
			INSERT INTO recounted SELECT DISTINCT record_id FROM gone
		)
		SELECT count(*) FROM gone`, im.source)
	return removed, err
}

// moveLoanCounts has counts follow their items to other records. It also makes
// the table recounted, which lists the records whose net counts are out of date.
func (im *Import) moveLoanCounts(ctx context.Context) error {
	if err := im.temporary(ctx, "recounted", "record_id integer"); err != nil {
		return err
	}
	return im.exec(ctx, `
		WITH moved AS (
			UPDATE loan_counts c SET record_id = i.record_id FROM items i
			WHERE i.id = c.item_id AND i.record_id <> c.record_id AND c.record_id IN (SELECT record_id FROM stale_records)
			RETURNING c.record_id
		)
		INSERT INTO recounted SELECT record_id FROM moved`)
}
