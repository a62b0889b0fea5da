package reports

import (
	"context"
	"database/sql"
	"time"

	"laurel/db/internal/bind"
)

// historySlack is how much of either end of a period may have no loans before a report says so.
const historySlack = 31 * 24 * time.Hour

// noteHistory warns if the library's loans do not cover the time from start. The consequence says what that does to the report.
func (b *builder) noteHistory(ctx context.Context, start time.Time, consequence string) error {
	var args bind.Args
	at, scope := args.Time(b.At), bind.IDs(&args, b.scope())
	var first, last sql.NullTime
	var counted bool
	err := b.pool.QueryRowContext(ctx, `
		SELECT min(first), max(last), coalesce(bool_or(counted), false) FROM (
			SELECT span.*, false FROM unnest(`+scope+`) l (id),
			LATERAL (SELECT min(checkout), max(checkout) FROM loans WHERE library_id = l.id AND NOT renewal AND checkout <= `+at+`) span
			UNION ALL
			SELECT min(starts), max(known), bool_or(ends > `+args.Time(start)+`) FROM net_loan_counts
			WHERE library_id = ANY(`+scope+`) AND starts < `+at+`
		) spans (first, last, counted)`, args.Values()...).Scan(&first, &last, &counted)
	if err != nil {
		return err
	}
	if !first.Valid {
		b.note("Laurel has no loans for %s, so %s.", b.name(b.Library), consequence)
		return nil
	}
	slack := min(historySlack, b.At.Sub(start)/4)
	if first.Time.Sub(start) > slack {
		b.note("Laurel’s loans for %s go back only to %s, so %s.", b.name(b.Library), b.date(first), consequence)
	}
	if b.At.Sub(last.Time) > slack {
		b.note("Laurel’s loans for %s stop at %s, so %s.", b.name(b.Library), b.date(last), consequence)
	}
	if counted {
		b.note("Some loans are known only as totals for a period, and are taken as spread evenly over it.")
	}
	return nil
}
