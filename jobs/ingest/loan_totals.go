package ingest

import (
	"context"
	"regexp"
	"time"

	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

// Most systems keep three running totals of loans for each copy, and give them in any report on the collection.

const (
	loansWord = `(checkouts?|chkouts?|circs?|circulations?|charges|loans?|issues)(count)?`
	thisYear  = `(ytd|yeartodate|thisyear|currentyear)`
	lastYear  = `(lyr|lastyear|prevytd|previousytd|prevyear|previousyear|prioryear)`
)

var (
	lifetimeHeader = regexp.MustCompile(`^(item|copy)?((total|tot|lifetime|alltime|numberof|numof|noof|num)` + loansWord + `(notinhouse)?|` +
		loansWord + `(total|lifetime|alltime|count)|checkouts|loans|issues|circs|circulations|times(borrowed|checkedout|issued|loaned|circulated))$`)
	thisYearHeader = regexp.MustCompile(`^(item|total)?(` + thisYear + `(` + loansWord + `)?|` + loansWord + thisYear + `)$`)
	lastYearHeader = regexp.MustCompile(`^(item|total)?(` + lastYear + loansWord + `|` + loansWord + lastYear + `)$`)
)

func loanTotalColumns() []column {
	return []column{
		{name: "lifetime_loans", pattern: lifetimeHeader},
		{name: "loans_this_year", pattern: thisYearHeader},
		{name: "loans_last_year", pattern: lastYearHeader},
	}
}

func (l layout) hasLoanCounts() bool {
	return l.hasAny("lifetime_loans", "loans_this_year", "loans_last_year")
}

// loanTotals reads a row's running totals. One that is not a count costs only itself.
func (c *cells) loanTotals(subject load.Subject) []load.LoanCount {
	if !c.hasTotals {
		return nil
	}
	total := func(column string) int64 {
		cell := c.get(column)
		count, err := table.Count(cell)
		if err == nil {
			return count
		}
		if cell != "" {
			c.notices = append(c.notices, "a value of "+c.layout.header.Names[c.layout.at[column]]+" is not a whole number, and was left out")
		}
		return -1
	}
	return totalsAsCounts(subject, c.now.In(c.zone), total("lifetime_loans"), total("loans_this_year"), total("loans_last_year"))
}

// totalsAsCounts dates running totals by the calendar year of now. A negative one is not known.
func totalsAsCounts(subject load.Subject, now time.Time, lifetime, thisYear, lastYear int64) []load.LoanCount {
	newYear := time.Date(now.Year(), time.January, 1, 0, 0, 0, 0, now.Location())
	var counts []load.LoanCount
	for _, count := range []load.LoanCount{
		{Subject: subject, Count: lifetime},
		{Subject: subject, Count: thisYear, From: newYear, Until: newYear.AddDate(1, 0, 0)},
		{Subject: subject, Count: lastYear, From: newYear.AddDate(-1, 0, 0), Until: newYear},
	} {
		if count.Count >= 0 {
			counts = append(counts, count)
		}
	}
	return counts
}

func storeLoanCounts(ctx context.Context, f *load.File, place int, counts []load.LoanCount) error {
	for _, count := range counts {
		if err := f.LoanCount(ctx, place, count); err != nil {
			return err
		}
	}
	return nil
}
