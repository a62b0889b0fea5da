package ingest

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/ranking/query"
)

func listSchema() schema {
	return schema{
		kind: catalog.Lists,
		// Not "list" itself: a shelf list or a book list is something else.
		hints: commaList("award, prize, bestseller, ratings"),
		columns: []column{
			named("list", "list name").orIfHinted("award, award name, prize"),
			recordColumn(),
			named("isbn", "isbn13, isbn10, primary isbn13, ean"),
			named("value", "rating, score, points"),
			dated("date", "list date, date awarded, year awarded, award year"),
		},
		needs: [][]string{{"list"}, {"record", "isbn"}},
		key:   "record",
		row: func(c *cells) step {
			line, entry := c.row.Line, load.ListEntry{
				ListEntry: catalog.ListEntry{List: c.text("list"), Value: c.number("value", 1), Date: c.yearOrTime("date")},
				Record:    c.id("record"), WrittenISBN: c.id("isbn"),
			}
			entry.ISBN = longISBN(entry.WrittenISBN)
			if entry.ISBN == "" && entry.WrittenISBN != "" && entry.Record == "" {
				c.refuse("isbn", fmt.Errorf("%q is not an ISBN of 10 or 13 digits", entry.WrittenISBN), "is not an ISBN of 10 or 13 digits")
			}
			return func(ctx context.Context, f *load.File) error { return f.ListEntry(ctx, line, entry) }
		},
	}
}

var writtenISBN = regexp.MustCompile(`(?i)^(?:isbn(?:-1[03])?:? *)?(\d[-‐‑– \d]*[\dx])(?: *\(.*\))?$`)

// longISBN reads an ISBN in either form, with hyphens or a qualifier or not, or gives "".
func longISBN(cell string) string {
	m := writtenISBN.FindStringSubmatch(cell)
	if m == nil {
		return ""
	}
	digits := strings.Join(strings.FieldsFunc(m[1], func(r rune) bool { return strings.ContainsRune("-‐‑– ", r) }), "")
	if len(digits) == 8 || len(digits) == 9 { // a spreadsheet drops leading zeros
		digits = strings.Repeat("0", 10-len(digits)) + digits
	}
	long, _ := query.ISBN13(digits)
	return long
}

func (c *cells) number(column string, otherwise float64) float64 {
	cell := c.get(column)
	if cell == "" {
		return otherwise
	}
	n, err := c.Number(cell)
	if err != nil {
		c.refuse(column, err, "is not a number")
	}
	return n
}

// yearOrTime takes a bare year, which is all that most awards have, as its first day.
func (c *cells) yearOrTime(column string) time.Time {
	if year, err := strconv.Atoi(c.get(column)); err == nil && year >= 1000 && year < 3000 {
		return time.Date(year, time.January, 1, 0, 0, 0, 0, c.zone)
	}
	return c.time(column)
}
