package reports

import (
	"context"
	"database/sql"
	"strconv"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
)

// minTrendingDemand keeps a title's one or two loans from passing for a trend.
const minTrendingDemand = 3

// trending lists the titles whose demand, which is loans and holds placed, is greater in the period than in the
// one before. The order is by the rise over its standard error, so 40 after 10 comes before 4 after 0 and 130 after 100.
func (b *builder) trending(ctx context.Context) (*Result, error) {
	before := b.Period.Before(b.since)
	if err := b.noteHistory(ctx, before, "the two periods may not be comparable"); err != nil {
		return nil, err
	}
	var args bind.Args
	start, since, at := args.Time(before), args.Time(b.since), args.Time(b.At)
	// Naming every library lets the planner read the loans from their index.
	within := `e.library_id = ANY(` + bind.IDs(&args, b.scope()) + `)`
	statement := `
		WITH demand AS (
			SELECT record_id, round(sum(loans))::bigint AS loans, sum(holds) AS holds,
			       round(sum(loans_before))::bigint AS loans_before, sum(holds_before) AS holds_before
			FROM (
				SELECT record_id, (checkout > ` + since + `)::integer::float8, 0, (checkout <= ` + since + `)::integer::float8, 0 FROM loans e
				WHERE NOT renewal AND checkout > ` + start + ` AND checkout <= ` + at + ` AND ` + within + `
				UNION ALL
				SELECT record_id, 0, (placed > ` + since + `)::integer, 0, (placed <= ` + since + `)::integer FROM holds e
				WHERE placed > ` + start + ` AND placed <= ` + at + ` AND ` + within + `
				UNION ALL
				SELECT record_id, ` + usage.CountWithin(since, at) + `, 0, ` + usage.CountWithin(start, since) + `, 0 FROM net_loan_counts e
				WHERE ends > ` + start + ` AND ` + usage.CountIsKnown(at) + ` AND ` + within + `
			) e (record_id, loans, holds, loans_before, holds_before) GROUP BY 1
		)
		SELECT d.* FROM demand d JOIN records r ON r.id = d.record_id, LATERAL (SELECT loans + holds, loans_before + holds_before) n (recent, earlier)
		WHERE recent > earlier AND recent >= ` + args.Int(minTrendingDemand) + ` AND NOT r.deleted
		ORDER BY (recent - earlier) / sqrt(recent + earlier) DESC, recent DESC, r.code`
	var found []titleRow
	err := b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var loans, holds, loansBefore, holdsBefore int
		err := rows.Scan(&record, &loans, &holds, &loansBefore, &holdsBefore)
		rise := loans + holds - loansBefore - holdsBefore
		found = append(found, titleRow{record, float64(rise), []string{
			strconv.Itoa(loans), strconv.Itoa(holds), strconv.Itoa(loansBefore), strconv.Itoa(holdsBefore), strconv.Itoa(rise),
		}})
		return err
	})
	if err != nil {
		return nil, err
	}
	return b.titleReport(ctx, found, []catalog.ReportColumn{
		numeric("loans", "Loans"), numeric("holds", "Holds placed"),
		numeric("loans_before", "Loans before"), numeric("holds_before", "Holds before"), numeric("rise", "Rise"),
	}, catalog.ReportChart{Title: "The clearest rises", Axis: "Title", Figure: "More loans and holds than in the period before"})
}
