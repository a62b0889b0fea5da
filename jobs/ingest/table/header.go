package table

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// ErrNoHeader means that no row near the top of a sheet was accepted as its header.
var ErrNoHeader = errors.New("no header row was recognised")

// Header is the row that names a table's columns.
type Header struct {
	Line int
	// Names are the columns as written.
	Names []string
	// Keys are the names after Normalise.
	Keys []string
}

// HeaderOf reads a row as a header.
func HeaderOf(row Row) Header {
	h := Header{Line: row.Line, Names: row.Cells, Keys: make([]string, len(row.Cells))}
	for i, name := range h.Names {
		h.Keys[i] = Normalise(name)
	}
	return h
}

// Normalise reduces a column's name to its lower-case letters and digits,
// without accents: "Call Number", "call_number" and "CALL-NUMBER:" are all "callnumber".
func Normalise(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(name))
}

// Index returns the column called by the earliest of the names that the header
// has, in any spelling that Normalise makes equal, or -1.
func (h Header) Index(names ...string) int {
	for _, name := range names {
		if i := slices.Index(h.Keys, Normalise(name)); i >= 0 {
			return i
		}
	}
	return -1
}

// repeatedBy recognises the header where pages or files have been joined.
func (h Header) repeatedBy(row Row) bool {
	for i, name := range h.Names {
		if !strings.EqualFold(name, row.cell(i)) {
			return false
		}
	}
	return true
}

// FindHeader reads past any title rows to the first row that accept takes for
// the header, or fails with ErrNoHeader and the likeliest row that was refused.
// Accept may see a row more than once, split at different separators.
func (r *Reader) FindHeader(accept func(Header) bool) (Header, error) {
	if r.text != nil && r.text.line == 0 {
		r.text.chooseSeparator(func(trial *textSource) bool {
			_, err := (&Reader{source: trial}).FindHeader(accept)
			return err == nil
		})
	}
	r.setHeader(Header{})
	var widest Row
	for range maxTitleRows + 1 {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if IsRowError(err) {
			continue
		}
		if err != nil {
			return Header{}, err
		}
		if header := HeaderOf(row); accept(header) {
			r.setHeader(header)
			return header, nil
		}
		if row.width() > widest.width() {
			widest = row
		}
	}
	return HeaderOf(widest), ErrNoHeader
}

func (r *Reader) setHeader(header Header) {
	r.header = header
	if r.text != nil {
		r.text.expect(len(header.Names))
	}
}
