package table

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"
)

// Order says which comes first in a date such as 01/02/2024.
type Order string

// The orders, spelt as --date-order takes them. The zero Order is unknown.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
)

// ErrDateOrder is wrapped by the error for dates that could be read either
// way. It is a fault of the whole file, not of one row.
var ErrDateOrder = errors.New("give --date-order dmy (day first) or --date-order mdy (month first)")

// ParseTime reads a date, with or without a time, in ISO, PostgreSQL, US,
// European, month-name, spreadsheet-serial or Unix form. One with no offset is
// in zone. A year of two digits lies between 1950 and 2049.
func ParseTime(cell string, zone *time.Location, order Order) (time.Time, error) {
	s, ok := scanStamp(cell)
	if !ok {
		return time.Time{}, notADate(cell)
	}
	return s.resolve(cell, zone, order)
}

func notADate(cell string) error {
	if strings.HasPrefix(cell, "###") {
		return fmt.Errorf("%s is what a spreadsheet shows when a column is too narrow: widen it and save again", quote(cell))
	}
	return fmt.Errorf("%s is not a date: write it like 2024-03-31 or 2024-03-31 14:05", quote(cell))
}

// Dates reads the dates of one sheet, which share an order of day and month.
type Dates struct {
	reader  *Reader
	zone    *time.Location
	columns []int
	order   Order
	err     error // from settling the order
}

// Dates returns a parser for the given columns (-1 is allowed) of the sheet
// whose header has been found. If order is unknown, the first date that
// depends on it costs a second pass over those columns; ISO dates never do.
func (r *Reader) Dates(zone *time.Location, order Order, columns ...int) *Dates {
	return &Dates{reader: r, zone: zone, order: order, columns: columns}
}

// Parse is ParseTime in the sheet's order. An error that wraps ErrDateOrder
// should end the file; any other is the cell's own.
func (d *Dates) Parse(cell string) (time.Time, error) {
	s, ok := scanStamp(cell)
	if !ok {
		return time.Time{}, notADate(cell)
	}
	if d.order == "" && s.needsOrder() {
		if d.err == nil {
			d.order, d.err = d.detectOrder()
		}
		if d.err != nil {
			return time.Time{}, d.err
		}
	}
	return s.resolve(cell, d.zone, d.order)
}

// All reads the sheet again, and yields the dates in a column that can be read.
func (d *Dates) All(column int) iter.Seq[time.Time] {
	return func(yield func(time.Time) bool) {
		rows, err := d.reader.reopen()
		for err == nil || IsRowError(err) {
			var row Row
			row, err = rows.Next()
			if date, unread := d.Parse(row.Get(column)); unread == nil && !yield(date.In(d.zone)) {
				return
			}
		}
	}
}

// Order is the order given or settled, and unknown if no date has needed one.
func (d *Dates) Order() Order { return d.order }

// detectOrder looks through the columns for dates that can be read only one way.
func (d *Dates) detectOrder() (Order, error) {
	rows, err := d.reader.reopen()
	if err != nil {
		return "", fmt.Errorf("%w: the file could not be read again to settle it: %w", ErrDateOrder, err)
	}
	examples := map[Order]string{}
	for {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil && !IsRowError(err) {
			return "", fmt.Errorf("%w: the file could not be read through to settle it: %w", ErrDateOrder, err)
		}
		for _, column := range d.columns {
			cell := row.Get(column)
			if s, ok := scanStamp(cell); ok && s.needsOrder() && examples[s.onlyOrder()] == "" {
				examples[s.onlyOrder()] = fmt.Sprintf("%s on line %d", quote(cell), row.Line)
			}
		}
	}
	switch dayFirst, monthFirst := examples[DayFirst], examples[MonthFirst]; {
	case dayFirst != "" && monthFirst != "":
		return "", fmt.Errorf("%s has the day first but %s has the month first: correct one, or %w", dayFirst, monthFirst, ErrDateOrder)
	case dayFirst != "":
		return DayFirst, nil
	case monthFirst != "":
		return MonthFirst, nil
	}
	return "", fmt.Errorf("every date, such as %s, could have its day or its month first: %w", examples[""], ErrDateOrder)
}
