package reports

import (
	"context"
	"database/sql"
	"strconv"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
)

// purchase lists the titles with more than Ratio open holds for each holdable copy. A
// title with holds and no such copy is over any ratio. Copies on order count, so that nothing is ordered twice.
func (b *builder) purchase(ctx context.Context) (*Result, error) {
	onOrderStatuses, err := b.onOrderStatuses(ctx)
	if err != nil {
		return nil, err
	}
	var args bind.Args
	at, ratio, owned := args.Time(b.At), args.Text(strconv.FormatFloat(b.Ratio, 'f', -1, 64))+"::numeric", b.inScope(&args, "i.owner_id")
	counted := usage.HoldIsOpen(at) + " AND " + b.inScope(&args, "e.library_id")
	if !b.Period.IsZero() {
		counted += " AND e.placed >= " + args.Time(b.since)
	}
	statement := `
		WITH wanted AS (
			SELECT e.record_id, count(*) AS holds, min(e.placed) AS oldest FROM holds e WHERE ` + counted + ` GROUP BY 1
		), stock AS (
			SELECT i.record_id, count(*) FILTER (WHERE ` + owned + `) AS copies, count(*) FILTER (WHERE NOT ` + owned + `) AS elsewhere,
			       count(*) FILTER (WHERE ` + owned + ` AND i.status = ANY(` + args.Texts(onOrderStatuses) + `)) AS on_order
			FROM (SELECT record_id, owner_id, status, holdable, withdrawn, active FROM items
			      UNION ALL SELECT p.record_id, owner_id, status, holdable, withdrawn, active FROM peer_items p JOIN items ON id = item_id) i
			WHERE i.record_id IN (SELECT record_id FROM wanted) AND i.holdable AND ` + acquired(at) + ` GROUP BY 1
		)
		SELECT record_id, holds, oldest, coalesce(copies, 0), coalesce(on_order, 0), coalesce(elsewhere, 0),
		       ceil(holds / ` + ratio + `) - coalesce(copies, 0) AS buy
		FROM wanted LEFT JOIN stock USING (record_id) JOIN records r ON r.id = record_id
		WHERE holds > ` + ratio + ` * coalesce(copies, 0) AND NOT r.deleted ORDER BY buy DESC, holds DESC, r.code`
	var found []titleRow
	var aged int
	err = b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var holds, copies, onOrder, elsewhere, buy int
		var oldest sql.NullTime
		if err := rows.Scan(&record, &holds, &oldest, &copies, &onOrder, &elsewhere, &buy); err != nil {
			return err
		}
		perCopy := ""
		if copies > 0 {
			perCopy = decimal(float64(holds) / float64(copies))
		}
		if oldest.Time.Before(b.At.AddDate(-1, 0, 0)) {
			aged++
		}
		found = append(found, titleRow{record, float64(buy), []string{
			strconv.Itoa(holds), strconv.Itoa(copies), strconv.Itoa(onOrder), perCopy, strconv.Itoa(buy), strconv.Itoa(elsewhere), b.date(oldest),
		}})
		return nil
	})
	if err != nil {
		return nil, err
	}
	if aged > 0 && b.Period.IsZero() {
		b.note("Titles with a hold over a year old: %d. A hold is open until an import says that it was filled or cancelled, "+
			"so if such holds have expired, limit the age of those that count.", aged)
	}
	if err := b.noteMissingHolds(ctx); err != nil {
		return nil, err
	}
	return b.titleReport(ctx, found, []catalog.ReportColumn{
		numeric("holds", "Open holds"), numeric("copies", "Holdable copies"), numeric("on_order", "On order"),
		numeric("ratio", "Holds per copy"), numeric("buy", "To buy"), numeric("copies_elsewhere", "Copies elsewhere"), text("oldest_hold", ""),
	}, catalog.ReportChart{Title: "The titles that need most copies", Axis: "Title", Figure: "Copies to buy"})
}

func (b *builder) noteMissingHolds(ctx context.Context) error {
	var some bool
	if err := b.pool.GetContext(ctx, &some, `SELECT EXISTS (SELECT FROM holds)`); err != nil || some {
		return err
	}
	b.note("No holds have been imported, and this report depends on them.")
	return nil
}
