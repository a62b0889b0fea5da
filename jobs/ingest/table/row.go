package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Row is one row of a table. Its cells are trimmed, valid UTF-8 in NFC.
type Row struct {
	// Line is where the row starts: a line of text or a sheet's row, from 1.
	Line int
	// Cells may be fewer than the header's columns.
	Cells []string
}

// Get returns a cell, or "" if the row has no such column (as with -1) or the
// cell spells a missing value; see isNull.
func (r Row) Get(column int) string {
	if cell := r.Text(column); !isNull(cell) {
		return cell
	}
	return ""
}

// Text is Get for prose such as a title, which may well be "None" or "N/A":
// only a database's \N and NULL are missing values.
func (r Row) Text(column int) string {
	if cell := r.cell(column); cell != `\N` && cell != "NULL" {
		return cell
	}
	return ""
}

func (r Row) cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// width counts the cells up to the last that has something in it.
func (r Row) width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// blank reports whether the row is empty, or a rule drawn with dashes.
func (r Row) blank() bool {
	for _, cell := range r.Cells {
		if strings.TrimLeft(cell, "-=+") != "" {
			return false
		}
	}
	return true
}

// RowError is a row that could not be read. The rows after it still can be.
// It never quotes the row, which may identify a patron.
type RowError struct {
	Line  int
	Cause string
}

func (e *RowError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// IsRowError reports whether err costs only one row.
func IsRowError(err error) bool {
	_, ok := errors.AsType[*RowError](err)
	return ok
}

const maxTotalsNamed = 5

var (
	totalsLabel = regexp.MustCompile(`(?i)^((grand |sub-?)?totals?|sum|summe|gesamt|totaal|totale|total général)` +
		`( (rows|records|items|loans|holds|uses|titles|count))?\s*:?\s*[\d.,]*( (rows|records))?$`)
	rowCount = regexp.MustCompile(`(?i)^\(?[\d.,]+ (rows?|records?|row\(s\))( (in set|affected|selected|returned).*)?\)?\.?$`)
	figure   = regexp.MustCompile(`^[-+]?[\d.,' ]*%?$`)
)

// isTotals recognises a label such as "Total" followed by nothing but figures,
// and the row count that a database client prints. A row that fills every
// column could be data, such as a book called Total, so it must also end a block.
func (r *Reader) isTotals(row Row) bool {
	cells := row.Cells
	for cells[0] == "" {
		cells = cells[1:]
	}
	label := cells[0]
	if row.width() == 1 && strings.ContainsRune(label, ' ') && rowCount.MatchString(label) {
		return true
	}
	if !strings.ContainsRune("TtGgSs", rune(label[0])) || !totalsLabel.MatchString(label) {
		return false
	}
	filled := 1
	for _, cell := range cells[1:] {
		if !figure.MatchString(cell) {
			return false
		}
		if cell != "" {
			filled++
		}
	}
	if filled < len(r.header.Names) {
		return true
	}
	next, err := r.read()
	r.ahead = &lookahead{next, err}
	return next.blank() && !IsRowError(err)
}

func totalsNotice(lines []int) string {
	if len(lines) == 1 {
		return fmt.Sprintf("line %d was passed over as a row of totals", lines[0])
	}
	named := make([]string, 0, len(lines))
	for i, line := range lines {
		if i == maxTotalsNamed {
			named = append(named, "…")
		}
		named = append(named, strconv.Itoa(line))
	}
	return "lines " + strings.Join(named, ", ") + " were passed over as rows of totals"
}
