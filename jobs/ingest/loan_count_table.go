package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/internal/months"
	"laurel/jobs/ingest/table"
)

func loanCountSchema() schema {
	return schema{
		kind:  catalog.LoanCounts,
		hints: commaList("counts, loan, checkout, totals, yearly, monthly, annual"),
		columns: append([]column{
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("isbn", "isbn13, isbn10, ean"),
			named("count", "loan count, checkout count, number of loans, loans, checkouts, issues, circulations, circs, circ count, total checkouts, total loans, circulation").orIfHinted("total"),
			named("period", "loan year, checkout year, circ year, calendar year, fiscal year, financial year").orIfHinted("year"),
			named("month", "loan month, checkout month"),
			dated("date", "day, period date, transaction date, checkout date, loan date"),
			dated("from", "period start, from date").orIfHinted("start, start date"),
			dated("until", "period end, until date, to date").orIfHinted("to, end, end date"),
			named("library", "checkout library, lending library, "+libraryHeaders),
		}, loanTotalColumns()...),
		needs:  [][]string{append(subjectNeeded(), "isbn"), {"count", "lifetime_loans", "loans_this_year", "loans_last_year", loansInYear}},
		adjust: findCountedPeriod,
		key:    "record",
		row: func(c *cells) step {
			line, count := c.row.Line, load.LoanCount{Subject: c.subject(), Library: c.library("library")}
			if count.Subject == (load.Subject{}) || longISBN(c.get("isbn")) != "" {
				written := c.id("isbn")
				count.ISBN = longISBN(written)
				if count.ISBN == "" && written != "" {
					c.refuse("isbn", fmt.Errorf("%q is not an ISBN of 10 or 13 digits", written), "is not an ISBN of 10 or 13 digits")
				}
			}
			if !c.layout.has("count") {
				counts := c.loanTotals(count.Subject)
				for i := range counts {
					counts[i].ISBN, counts[i].Library = count.ISBN, count.Library
				}
				return func(ctx context.Context, f *load.File) error { return storeLoanCounts(ctx, f, line, counts) }
			}
			var err error
			if count.Count, err = table.Count(c.get("count")); err != nil {
				c.refuse("count", err, "is not a whole number")
			}
			count.From, count.Until = c.countedPeriod()
			if containsAny(c.layout.headerKey("period"), "fiscal", "financial") {
				c.notices = append(c.notices, "each fiscal year was taken for the calendar year; for exact dates, give columns named from and until")
			}
			return func(ctx context.Context, f *load.File) error { return f.LoanCount(ctx, line, count) }
		},
	}
}

func (l layout) hasPeriod() bool {
	return l.has("count") && l.hasAny("period", "month", "date", "from", "until")
}

// periodCountHeader is for a table that has a period, where a count needs no exact header.
var periodCountHeader = regexp.MustCompile(`(checkouts|loans|circs|circulations|issues)$|^(qty|quantity)$`)

// findCountedPeriod settles what a table's count is of. With no period it is a lifetime's. A year
// beside a title may be that of publication, and a checkout date beside a total is that of the last loan.
func findCountedPeriod(l *layout) {
	periods := []string{"period", "month", "date", "from", "until"}
	if l.header.Index("title") < 0 {
		l.take("period", "year")
	}
	counted := cmp.Or(l.headerKey("count"), l.headerKey("lifetime_loans"))
	if containsAny(counted, "tot", "life", "alltime") && containsAny(l.headerKey("date"), "checkout", "loan") {
		delete(l.at, "date")
	}
	if l.hasAny(periods...) && !l.has("count") && !containsAny(counted, "life", "alltime") {
		l.rename("lifetime_loans", "count")
		for _, key := range l.header.Keys {
			if periodCountHeader.MatchString(key) {
				l.take("count", key)
			}
		}
	}
	if !l.hasPeriod() {
		l.rename("count", "lifetime_loans")
		for _, column := range periods {
			delete(l.at, column)
		}
	}
}

// period is a length of time by the calendar.
type period struct{ years, months, days int }

// datedPeriod is the year, month or day that the row's date stands for. It is a
// month if all the table's dates begin or end one, and a year if they begin several.
func (c *cells) datedPeriod() (from, until time.Time) {
	if from, until, ok := parseYearOrMonth(c.get("date"), c.zone); ok {
		return from, until
	}
	date := c.time("date").In(c.zone)
	if date.IsZero() {
		c.refuse("date", errors.New("it is empty"), "is empty")
		return from, until
	}
	if c.period == nil {
		c.period = new(c.periodOfDates())
	}
	year, month, day := date.Date()
	if c.period.days == 0 {
		day = 1
	}
	if c.period.years == 1 {
		month = time.January
	}
	from = time.Date(year, month, day, 0, 0, 0, 0, c.zone)
	return from, from.AddDate(c.period.years, c.period.months, c.period.days)
}

func (c *cells) periodOfDates() period {
	years, yearly := map[int]bool{}, true
	for date := range c.dates.All(c.layout.at["date"]) {
		if date.Day() != 1 && date.AddDate(0, 0, 1).Day() != 1 {
			return period{days: 1}
		}
		years[date.Year()] = true
		yearly = yearly && (date.YearDay() == 1 || date.AddDate(0, 0, 1).YearDay() == 1)
	}
	if yearly && len(years) > 1 {
		return period{years: 1}
	}
	return period{months: 1}
}

// countedPeriod reads a row's period, which may be split into a year and a month, or else its two dates.
func (c *cells) countedPeriod() (from, until time.Time) {
	if !c.layout.hasAny("period", "month", "from", "until") && c.layout.has("date") {
		return c.datedPeriod()
	}
	column, text := "period", c.get("period")
	switch month := c.get("month"); {
	case month == "":
	case text == "" || len(month) > 2 && digit.MatchString(month):
		column, text = "month", month
	default:
		text += "-" + month
	}
	if text != "" {
		from, until, ok := parsePeriod(text, c.zone)
		if !ok {
			c.refuse(column, fmt.Errorf("%q is not a year or a month: write it like 2024 or 2024-03", text), "is not a year or a month")
		}
		return from, until
	}
	for _, column := range []string{"period", "month", "from", "until"} {
		if c.layout.has(column) && (c.get("from") == "" || c.get("until") == "") && c.get(column) == "" {
			c.refuse(column, errors.New("it is empty"), "is empty")
		}
	}
	if c.layout.has("from") != c.layout.has("until") {
		c.fatal = errors.New("a table of loan counts needs a column named period, or both from and until")
	}
	from, _ = c.periodOrTime("from")
	_, until = c.periodOrTime("until")
	if until.Equal(from) { // the first of a month, by itself
		until = until.AddDate(0, 0, 1)
	}
	return from, until
}

// periodOrTime gives the start and end of the year, month or day in a cell. A time of day is both,
// and so is the first of a month, since "until 1 April" is commonly said of March.
func (c *cells) periodOrTime(column string) (start, end time.Time) {
	if start, end, ok := parseYearOrMonth(c.get(column), c.zone); ok {
		return start, end
	}
	t := c.time(column).In(c.zone)
	if t.Day() == 1 || !t.Equal(time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, c.zone)) {
		return t, t
	}
	return t, t.AddDate(0, 0, 1)
}

var (
	digit      = regexp.MustCompile(`\d`)
	yearAlone  = regexp.MustCompile(`^([12])[,. \x{a0}\x{202f}']?(\d{3})(?:[.,]0+)?$`)
	yearFirst  = regexp.MustCompile(`^([12]\d{3})(?:[-/. ](\d\d?|\pL+)|(\d\d))\.?$`)
	monthFirst = regexp.MustCompile(`^(?:(\d\d?)[-/. ]([12]\d{3})|(\pL+)\.?[-/ ']*(\d\d|[12]\d{3}))$`)
)

// parsePeriod also takes the first day of a month, which is what a spreadsheet makes of 2024-03.
func parsePeriod(text string, zone *time.Location) (start, end time.Time, ok bool) {
	if start, end, ok := parseYearOrMonth(text, zone); ok {
		return start, end, true
	}
	for _, order := range []table.Order{table.MonthFirst, table.DayFirst} {
		if t, err := table.ParseTime(text, zone, order); err == nil && t.In(zone).Day() == 1 {
			start = time.Date(t.In(zone).Year(), t.In(zone).Month(), 1, 0, 0, 0, 0, zone)
			return start, start.AddDate(0, 1, 0), true
		}
	}
	return start, end, false
}

func parseYearOrMonth(text string, zone *time.Location) (start, end time.Time, ok bool) {
	var yearText, monthText string
	if m := yearAlone.FindStringSubmatch(text); m != nil {
		year, _ := strconv.Atoi(m[1] + m[2])
		start = time.Date(year, time.January, 1, 0, 0, 0, 0, zone)
		return start, start.AddDate(1, 0, 0), true
	} else if m := yearFirst.FindStringSubmatch(text); m != nil {
		yearText, monthText = m[1], m[2]+m[3]
	} else if m := monthFirst.FindStringSubmatch(text); m != nil {
		yearText, monthText = m[2]+m[4], m[1]+m[3]
	}
	year, month, ok := months.Parse(yearText, monthText)
	start = time.Date(year, month, 1, 0, 0, 0, 0, zone)
	return start, start.AddDate(0, 1, 0), ok
}
