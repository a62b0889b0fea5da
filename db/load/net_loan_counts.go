package load

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"strconv"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load/internal/overlap"
)

// netBatch is how many counts and single loans are read at a time.
const netBatch = 50_000

// countsAndLoans lists the counts and single loans of the records in recounted, by record. A lifetime
// begins when the copy was acquired or the record made. Where all that is known is the
// date of the import, it begins with the year of publication, ten years back at most.
// A merged library's counts are added to those of the library that it was merged into.
const countsAndLoans = `
	SELECT c.record_id, c.item_id, c.library_id, coalesce(i.library_id, 0) AS shelved_at, c.count, false AS single,
	       CASE WHEN isfinite(c.starts) THEN c.starts
	            WHEN i.active < t.ends - interval '48 hours' THEN i.active
	            WHEN r.created < t.ends - interval '48 hours' THEN r.created
	            ELSE greatest(t.ends - interval '10 years', least(to_timestamp((r.year - 1970) * 31557600.0), t.ends - interval '1 year'))
	       END AS starts, t.ends
	FROM (SELECT record_id, item_id, coalesce(l.merged_into, library_id) AS library_id, starts, ends, sum(count) AS count, max(counted) AS counted
	      FROM loan_counts LEFT JOIN libraries l ON l.id = library_id WHERE record_id IN (SELECT record_id FROM recounted)
	      GROUP BY 1, 2, 3, 4, 5, source_id) c
	JOIN records r ON r.id = c.record_id LEFT JOIN items i ON i.id = c.item_id,
	     LATERAL (SELECT least(c.ends, c.counted)) t (ends)
	UNION ALL
	SELECT e.record_id, coalesce(e.item_id, 0), e.library_id, 0, 1, true, e.checkout, e.checkout
	FROM loans e JOIN (SELECT record_id, min(starts) AS starts, max(ends) AS ends FROM loan_counts
	                   WHERE record_id IN (SELECT record_id FROM recounted) GROUP BY 1) c USING (record_id)
	WHERE NOT e.renewal AND e.checkout >= c.starts AND e.checkout < c.ends
	ORDER BY record_id`

// netLoanCounts brings net_loan_counts up to date for the records whose counts, loans or items have changed.
func (im *Import) netLoanCounts(ctx context.Context) error {
	some, err := im.exists(ctx, `SELECT FROM loan_counts UNION ALL SELECT FROM net_loan_counts`)
	if err != nil || !some {
		return err
	}
	im.Step(ctx, "Comparing loan counts with single loans")
	var first, last sql.NullTime
	err = im.tx.QueryRowContext(ctx, `
		SELECT min(first), max(last) FROM libraries l,
		LATERAL (SELECT min(checkout), max(checkout) FROM loans WHERE library_id = l.id AND NOT renewal) span (first, last)`).Scan(&first, &last)
	if err != nil {
		return err
	}
	if err := im.listRecounted(ctx, first); err != nil {
		return err
	}
	tree, err := db.ReadLibraries(ctx, im.tx)
	if err != nil {
		return err
	}
	err = im.exec(ctx, `
		DELETE FROM net_loan_counts WHERE record_id IN (SELECT record_id FROM recounted);
		SET LOCAL cursor_tuple_fraction = 1; DECLARE counts_and_loans NO SCROLL CURSOR FOR `+countsAndLoans)
	if err != nil {
		return err
	}
	writer := netWriter{resolver: overlap.New(tree, overlap.Span{Start: first.Time, End: last.Time}), top: tree.Top().ID}
	for more := true; more; {
		if more, err = writer.fetch(ctx, im); err != nil {
			return fmt.Errorf("compare loan counts: %w", err)
		}
		if err := im.copy(ctx, "net_loan_counts", &writer.rows); err != nil {
			return err
		}
	}
	return im.exec(ctx, `CLOSE counts_and_loans`)
}

// listRecounted completes the table recounted. Every record is affected if single loans
// were removed or now begin earlier, or if the libraries have been rearranged.
func (im *Import) listRecounted(ctx context.Context, firstLoan sql.NullTime) error {
	if err := im.analyse(ctx, "loans", "loan_counts"); err != nil {
		return err
	}
	if err := im.moveLoanCounts(ctx); err != nil {
		return err
	}
	loans := im.report.Total(catalog.Loans)
	// A row's age is zero or less if this transaction wrote it.
	_, err := im.tx.ExecContext(ctx, `
		WITH written AS (SELECT record_id, min(checkout) AS first FROM loans WHERE $1 AND age(xmin) <= 0 GROUP BY 1)
		INSERT INTO recounted
		SELECT record_id FROM written UNION SELECT record_id FROM stale_records
		UNION SELECT record_id FROM loan_counts WHERE $2 OR (SELECT min(first) FROM written) <= $3`,
		loans.Added+loans.Updated > 0, loans.Removed > 0 || im.libraries.reshaped, firstLoan)
	if err != nil {
		return err
	}
	return im.analyseTemporary(ctx, "recounted")
}

// netWriter gathers one record's counts and single loans at a time, and turns them into rows of net_loan_counts.
type netWriter struct {
	rows
	resolver overlap.Resolver
	top      catalog.LibraryID

	record          catalog.RecordID
	counts, singles []overlap.Count
	shelvedAt       []catalog.LibraryID // of each count's item
}

// fetch reads a batch from the cursor, and reports whether there may be more.
func (w *netWriter) fetch(ctx context.Context, im *Import) (more bool, err error) {
	found, err := im.tx.QueryContext(ctx, `FETCH `+strconv.Itoa(netBatch)+` FROM counts_and_loans`)
	if err != nil {
		return false, err
	}
	err = db.EachRow(found, func() error {
		var record catalog.RecordID
		var count overlap.Count
		var shelvedAt catalog.LibraryID
		var single bool
		err := found.Scan(&record, &count.Item, &count.Library, &shelvedAt, &count.Loans, &single, &count.Start, &count.End)
		if record != w.record {
			w.finishRecord()
		}
		w.record, more = record, true
		if single {
			w.singles = append(w.singles, count)
		} else {
			w.counts, w.shelvedAt = append(w.counts, count), append(w.shelvedAt, shelvedAt)
		}
		return err
	})
	if !more {
		w.finishRecord()
	}
	return more, err
}

func (w *netWriter) finishRecord() {
	for i, net := range w.resolver.Net(w.counts, w.singles) {
		if net.Loans > 0 {
			w.time(net.Start).time(net.End).time(w.counts[i].End).string(strconv.FormatFloat(net.Loans, 'g', -1, 64)).
				int(int64(w.record)).int(int64(cmp.Or(net.Library, w.shelvedAt[i], w.top))).optionalInt(int64(net.Item)).end()
		}
	}
	w.counts, w.singles, w.shelvedAt = w.counts[:0], w.singles[:0], w.shelvedAt[:0]
}
