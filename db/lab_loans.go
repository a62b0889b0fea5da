package db

import (
	"context"
	"math/rand/v2"
	"sort"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
)

// datedCount is the condition that the net count e is short enough to say when its loans were made.
const datedCount = `e.ends - e.starts < interval '18 months'`

// laterLoans is the condition for a loan e made in the library after the time and up to until.
func (p Past) laterLoans(args *bind.Args, until time.Time) string {
	return `NOT e.renewal AND e.checkout > ` + args.Time(p.asOf) + ` AND e.checkout <= ` + args.Time(until) + ` AND ` + p.within(args, "e.library_id")
}

// laterCounts is the same for a net count. One that was known at the time is part of the past, and is not used again.
func (p Past) laterCounts(args *bind.Args, until time.Time) string {
	return `NOT (` + usage.CountIsKnown(args.Time(p.asOf)) + `) AND e.starts < ` + args.Time(until) + ` AND e.ends > ` + args.Time(p.asOf) + `
		AND ` + datedCount + ` AND ` + p.within(args, "e.library_id")
}

// laterTotals is a query for (record_id, loans).
func (p Past) laterTotals(args *bind.Args, until time.Time) string {
	return `SELECT record_id, round(sum(n))::integer AS loans FROM (
			SELECT e.record_id, count(*) FROM loans e WHERE ` + p.laterLoans(args, until) + ` GROUP BY 1
			UNION ALL
			SELECT e.record_id, ` + usage.CountWithin(args.Time(p.asOf), args.Time(until)) + ` FROM net_loan_counts e WHERE ` + p.laterCounts(args, until) + `
		) e (record_id, n) GROUP BY 1`
}

// LaterTotals counts each record's loans after the time and up to until, by id.
func (p Past) LaterTotals(ctx context.Context, until time.Time) (totals []int32, err error) {
	var args bind.Args
	statement := p.laterTotals(&args, until)
	err = p.read(ctx, func(tx *sqlx.Tx) error {
		rows, err := tx.QueryContext(ctx, statement, args.Values()...)
		if err != nil {
			return err
		}
		return EachRow(rows, func() error {
			var id int
			var loans int32
			err := rows.Scan(&id, &loans)
			totals = append(totals, make([]int32, max(id+1-len(totals), 0))...)
			totals[id] = loans
			return err
		})
	})
	return totals, err
}

// LaterLoans counts the loans made after the time and up to until, and draws at most
// size of those whose titles existed. Any first part of the draw is a fair sample too.
func (p Past) LaterLoans(ctx context.Context, until time.Time, size int, seed int64) (counts catalog.LabLoans, drawn []catalog.RecordID, err error) {
	var args bind.Args
	statement := `SELECT r.id, e.loans, ` + p.existed(&args) + `, ` + findable + `
		FROM (` + p.laterTotals(&args, until) + `) e JOIN records r ON r.id = e.record_id WHERE e.loans > 0 ORDER BY r.code`
	var titles []catalog.RecordID
	var ends []int // the eligible loans are numbered title by title; these are the numbers after each title's last
	err = p.read(ctx, func(tx *sqlx.Tx) error {
		rows, err := tx.QueryContext(ctx, statement, args.Values()...)
		if err != nil {
			return err
		}
		return EachRow(rows, func() error {
			var id catalog.RecordID
			var loans int
			var existed, found bool
			err := rows.Scan(&id, &loans, &existed, &found)
			counts.Total += loans
			switch {
			case !existed:
				counts.TooNew += loans
			case !found:
				counts.Gone += loans
			default:
				titles, ends = append(titles, id), append(ends, counts.Eligible())
			}
			return err
		})
	})
	for _, loan := range sample(counts.Eligible(), size, seed) {
		drawn = append(drawn, titles[sort.SearchInts(ends, loan+1)])
	}
	return counts, drawn, err
}

// sample draws up to size different numbers below n. It is a Fisher-Yates shuffle that stores only what it has moved.
func sample(n, size int, seed int64) []int {
	random, moved := rand.New(rand.NewPCG(uint64(seed), 1)), map[int]int{}
	at := func(i int) int {
		if number, ok := moved[i]; ok {
			return number
		}
		return i
	}
	drawn := make([]int, min(n, size))
	for i := range drawn {
		j := i + random.IntN(n-i)
		drawn[i], moved[j] = at(j), at(i)
	}
	return drawn
}
