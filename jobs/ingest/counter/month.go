package counter

import (
	"regexp"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/internal/months"
	"laurel/jobs/ingest/table"
)

var (
	isoMonth    = regexp.MustCompile(`^(\d{4})[-/](\d\d?)(?:$|[-/T ])`)
	nameAndYear = regexp.MustCompile(`^(\pL+)\.?[-/ _']*(\d\d|\d{4})$`)
	yearAndName = regexp.MustCompile(`^(\d\d|\d{4})[-/ _]*(\pL+)\.?$`)
	numberFirst = regexp.MustCompile(`^(\d\d?)[-/.](\d{4})$`)
)

// monthIn reads the month of 2024-03 or 2024-03-31.
func monthIn(text string) (catalog.Month, bool) {
	if m := isoMonth.FindStringSubmatch(text); m != nil {
		return monthOf(m[1], m[2])
	}
	return "", false
}

func monthOf(yearText, monthText string) (catalog.Month, bool) {
	year, month, ok := months.Parse(yearText, monthText)
	if !ok || year < 1990 || year > 2199 {
		return "", false
	}
	return catalog.MonthOf(time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)), true
}

// columnMonth reads a column's heading: Mar-2024 as COUNTER has it, or what a
// spreadsheet makes of that.
func (h header) columnMonth(heading string) (catalog.Month, bool) {
	for _, order := range []table.Order{table.MonthFirst, table.DayFirst} {
		// Only one reading of 1/3/2024 is the first of a month.
		if t, err := table.ParseTime(heading, time.UTC, order); err == nil && t.Day() == 1 {
			return monthIn(t.Format(time.DateOnly))
		}
	}
	if t, err := table.ParseTime(heading, time.UTC, ""); err == nil {
		// Excel takes Mar-24 for the 24th of March in the year that the file is opened.
		first, last := h.period()
		if month, _ := monthOf(strconv.Itoa(t.Day()), t.Month().String()); month >= first && month <= last {
			return month, true
		}
		if t.AddDate(0, 0, 1).Day() != 1 {
			return "", false
		}
		return monthIn(t.Format(time.DateOnly))
	}
	if m := nameAndYear.FindStringSubmatch(heading); m != nil {
		return monthOf(m[2], m[1])
	}
	if m := yearAndName.FindStringSubmatch(heading); m != nil {
		return monthOf(m[1], m[2])
	}
	if m := numberFirst.FindStringSubmatch(heading); m != nil {
		return monthOf(m[2], m[1])
	}
	return monthIn(heading)
}
