package table

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

var signedNumber = regexp.MustCompile(`^[-+]\d+(\.\d+)?$`)

// Writer writes CSV in which no cell can run as a formula in a spreadsheet. Such a
// cell gains a leading apostrophe; numbers and all other text stay as they are.
type Writer struct{ csv *csv.Writer }

// NewWriter makes a writer, which must be flushed.
func NewWriter(out io.Writer) Writer { return Writer{csv.NewWriter(out)} }

// Write writes a row.
func (w Writer) Write(cells ...string) error {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if text := strings.TrimSpace(cell); strings.IndexAny(text, "=+-@") == 0 && !signedNumber.MatchString(text) {
			cell = "'" + cell
		}
		row[i] = cell
	}
	return w.csv.Write(row)
}

// Flush writes out whatever is held back.
func (w Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
