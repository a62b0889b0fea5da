package ingest

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

// cells parses a sheet's rows. Its methods read the current row by the schema's
// column names, and give a zero value for a column that the file lacks. The
// first cell that cannot be read rejects the row.
type cells struct {
	sheet
	zone    *time.Location
	now     time.Time
	dates   *table.Dates
	private bool // the file has patrons' details, so no cell may be quoted

	defaultLibrary string // for links that name none
	defaultOwner   string // for items that name none; empty to leave it to the import
	implied        bool   // the table's records are; see load.Implied
	hasTotals      bool   // it has running totals of loans
	sierra         bool   // its statuses are Sierra's codes
	dottedIDs      bool   // the catalogue's record ids are Sierra's, as its MARC has them

	lastRecord string            // the id of the record that the row before described
	numbered   map[string]int    // how many copies without barcodes each record has had
	titles     map[string]string // the first title of each record whose id was derived
	period     *period           // what a date in a table of counts stands for, once that is known

	row     table.Row
	notices []string
	cause   string
	fatal   error
}

func (c *cells) progress() float64 { return c.Progress() }

func (c *cells) next() (step, int, error) {
	row, err := c.Next()
	if bad, ok := errors.AsType[*table.RowError](err); ok {
		return reject(c.layout.kind, bad.Line, "", bad.Cause), 0, nil
	}
	if err != nil {
		return nil, 0, err
	}
	c.row, c.notices, c.cause = row, nil, ""
	made := c.layout.row(c)
	if c.cause != "" {
		made = reject(c.layout.kind, row.Line, c.id(c.layout.key), c.cause)
	} else {
		for _, text := range c.notices {
			made = inSequence([]step{made, notice(text)})
		}
	}
	size := 0
	for _, cell := range row.Cells {
		size += len(cell)
	}
	return made, size, c.fatal
}

// refuse rejects the row for a cell. err may quote the cell; plainly is the same message without it.
func (c *cells) refuse(column string, err error, plainly string) {
	if c.cause != "" {
		return
	}
	if header := c.layout.header.Names[c.layout.at[column]]; c.private {
		c.cause = header + " " + plainly
	} else {
		c.cause = fmt.Sprintf("%s: %v", header, err)
	}
}

// get is a cell, or "" if it spells a missing value.
func (c *cells) get(column string) string {
	if i, found := c.layout.at[column]; found {
		return plainSpaces(c.row.Get(i))
	}
	return ""
}

// text is a cell of prose, which may well be "None".
func (c *cells) text(column string) string {
	if i, found := c.layout.at[column]; found {
		return plainSpaces(c.row.Text(i))
	}
	return ""
}

// plainSpaces makes a location pasted from a web page equal to one that was typed.
func plainSpaces(cell string) string { return strings.ReplaceAll(cell, "\u00a0", " ") }

var (
	// grouped is a whole number whose thousands a spreadsheet has set apart. One point alone could be a decimal's.
	grouped    = regexp.MustCompile(`^[1-9]\d{0,2}(([,\x{a0}\x{202f}]\d{3})+|(\.\d{3}){2,})$`)
	errorValue = regexp.MustCompile(`^#(DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|#+)$`)
)

func isGroupMark(r rune) bool { return r == ',' || r == '.' || r == '\u00a0' || r == '\u202f' }

var errSpreadsheet = errors.New("is a spreadsheet's error")

// identifier is table.Identifier, and undoes the grouping of thousands.
func identifier(cell string) (string, error) {
	if strings.HasPrefix(cell, "#") && errorValue.MatchString(cell) {
		return "", fmt.Errorf("%q %w", cell, errSpreadsheet)
	}
	if strings.ContainsFunc(cell, isGroupMark) && grouped.MatchString(cell) {
		return strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return r < '0' || r > '9' }), ""), nil
	}
	return table.Identifier(cell)
}

func (c *cells) id(column string) string {
	i, found := c.layout.at[column]
	if !found {
		return ""
	}
	id, err := identifier(c.row.Get(i))
	switch {
	case err == nil:
	case errors.Is(err, errSpreadsheet):
		c.refuse(column, err, errSpreadsheet.Error())
	default:
		c.refuse(column, err, "has lost its digits to a spreadsheet's scientific notation: export the file again with that column formatted as text")
	}
	return id
}

// library reads a library's code, through any mapping.
func (c *cells) library(column string) string { return c.layout.mapping.Library(c.id(column)) }

func (c *cells) yes(column string, otherwise bool) bool {
	cell := c.get(column)
	if cell == "" {
		return otherwise
	}
	yes, err := table.Bool(cell)
	if err != nil {
		c.refuse(column, err, "is neither yes nor no")
	}
	return yes
}

func (c *cells) hidden() bool { return c.yes("hidden", false) || !c.yes("visible", true) }

// marked reads a column in which a count, a code or a date all mean yes.
func (c *cells) marked(column string) bool {
	cell := c.get(column)
	if cell == "" {
		return false
	}
	yes, err := table.Bool(cell)
	return yes || err != nil
}

func (c *cells) time(column string) time.Time {
	cell := strings.Trim(c.get(column), "[]") // LibraryThing brackets its dates.
	if cell == "" {
		return time.Time{}
	}
	t, err := c.dates.Parse(cell)
	if errors.Is(err, table.ErrDateOrder) {
		c.fatal = err
	} else if err != nil {
		c.refuse(column, err, "is not a date: write it like 2024-03-31 or 2024-03-31 14:05")
	}
	return t
}

// ending reads when something ended. A date without a time, on the day it began, is not taken as earlier than the start.
func (c *cells) ending(column string, began time.Time) time.Time {
	ended := c.time(column)
	if !ended.IsZero() && ended.Before(began) {
		year, month, day := began.In(c.zone).Date()
		if ended.Equal(time.Date(year, month, day, 0, 0, 0, 0, c.zone)) {
			return began
		}
	}
	return ended
}

func (c *cells) subject() load.Subject {
	return load.Subject{Barcode: c.id("barcode"), Number: c.id("item_number"), Record: c.record("record")}
}
