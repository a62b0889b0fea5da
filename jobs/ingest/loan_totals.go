package ingest

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"time"

	"laurel/db/catalog"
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
	lifetimeHeader = regexp.MustCompile(`^(item|copy)?((total|tot|lifetime|alltime|numberof|numof|noof|num)` + loansWord + `((inhouse)?notinhouse)?|` +
		loansWord + `(total|lifetime|alltime|count)|checkouts|loans|issues|circs|circulations|times(borrowed|checkedout|issued|loaned|circulated))$`)
	thisYearHeader = regexp.MustCompile(`^(item|total)?(` + thisYear + `(` + loansWord + `)?|` + loansWord + thisYear + `)$`)
	lastYearHeader = regexp.MustCompile(`^(item|total)?(` + lastYear + loansWord + `|` + loansWord + lastYear + `)$`)
	yearHeader     = regexp.MustCompile(`^((total)?` + loansWord + `(in)?)?(19|20)\d\d((total)?` + loansWord + `)?$`)
	yearInHeader   = regexp.MustCompile(`(19|20)\d\d`)
)

func loanTotalColumns() []column {
	return []column{
		{name: "lifetime_loans", synonyms: commaList("num of loans (not in house)"), pattern: lifetimeHeader},
		{name: "loans_this_year", pattern: thisYearHeader},
		{name: "loans_last_year", pattern: lastYearHeader},
		{name: loansInYear},
	}
}

func (l layout) hasLoanCounts() bool {
	return l.hasAny("lifetime_loans", "loans_this_year", "loans_last_year", loansInYear)
}

// loansInYear is the one column that a table may have several of. Each has its year in its header.
const loansInYear = "loans_in_year"

type yearColumn struct{ at, year int }

// findYearColumns takes headers such as Checkouts 2024 and, in a file that is named for loans, a bare 2024.
func (l *layout) findYearColumns() {
	for i, key := range l.header.Keys {
		if yearHeader.MatchString(key) && !l.reads(i) && (len(key) > len("2024") || l.hinted && l.kind == catalog.LoanCounts) {
			l.takeYear(i)
		}
	}
}

func (l *layout) takeYear(at int) {
	year, _ := strconv.Atoi(yearInHeader.FindString(l.header.Keys[at]))
	l.years, l.at[loansInYear] = append(l.years, yearColumn{at, year}), at
}

// loanTotals reads a row's running totals. One that is not a count is ignored, and the row is kept.
func (c *cells) loanTotals(subject load.Subject) []load.LoanCount {
	if !c.hasTotals {
		return nil
	}
	total := func(column string) int64 {
		if !c.layout.has(column) {
			return -1
		}
		return c.loanTotal(c.layout.at[column])
	}
	counts := totalsAsCounts(subject, c.now.In(c.zone), total("lifetime_loans"), total("loans_this_year"), total("loans_last_year"))
	for _, column := range c.layout.years {
		from := time.Date(column.year, time.January, 1, 0, 0, 0, 0, c.zone)
		count := c.loanTotal(column.at)
		given := slices.ContainsFunc(counts, func(other load.LoanCount) bool { return other.From.Equal(from) })
		if count >= 0 && !given && from.Before(c.now) {
			counts = append(counts, load.LoanCount{Subject: subject, Count: count, From: from, Until: from.AddDate(1, 0, 0)})
		}
	}
	return counts
}

// loanTotal is the count in a cell, or -1.
func (c *cells) loanTotal(at int) int64 {
	cell := c.row.Get(at)
	count, err := table.Count(cell)
	if err == nil {
		return count
	}
	if cell != "" {
		c.notices = append(c.notices, "a value of "+c.layout.header.Names[at]+" is not a whole number, and was left out")
	}
	return -1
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
