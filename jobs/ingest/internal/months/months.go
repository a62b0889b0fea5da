// Package months reads the months that reports and loan counts are headed by.
package months

import (
	"strconv"
	"time"

	"laurel/jobs/ingest/table"
)

// Parse reads a year of two or four digits, and a month's name or number. ok says that there is such a month.
func Parse(yearText, monthText string) (year int, month time.Month, ok bool) {
	year, _ = strconv.Atoi(yearText)
	if year < 100 {
		year += 2000
	}
	month, named := table.MonthNamed(monthText)
	if !named {
		n, _ := strconv.Atoi(monthText)
		month = time.Month(n)
	}
	return year, month, time.January <= month && month <= time.December
}
