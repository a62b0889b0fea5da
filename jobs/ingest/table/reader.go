// Package table streams the rows of a table as people save it: delimited text
// in any usual encoding, gzipped or not, or an xlsx workbook. It finds the
// header, passes over what is not data and parses cells. It knows nothing of
// what the columns mean.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"laurel/jobs/ingest/internal/bounded"
)

// Limits past which a file is refused. A text file may be of any length.
const (
	// MaxRowBytes is the most text in one row.
	MaxRowBytes = 1 << 20
	// MaxColumns is the most cells in one row, the same as a spreadsheet's.
	MaxColumns = 16384
	// maxTitleRows is the most rows, blank ones aside, above a header.
	maxTitleRows = 50
	// maxSheetBytes is the most that one sheet of a workbook may unpack to.
	maxSheetBytes = 2 << 30
	// maxSharedTextBytes is the most that a workbook's pool of text, which is
	// held in memory, may unpack to.
	maxSharedTextBytes = 256 << 20
)

// ErrNotTable is wrapped by the error for a file that is neither text nor a workbook.
var ErrNotTable = errors.New("not a table")

// Options are what a user may say about a file.
type Options struct {
	// Encoding names the character set of a text file. Without it the file is
	// UTF-8, UTF-16 or Windows-1252, whichever it proves to be. A byte-order
	// mark overrides it.
	Encoding string
	// Done, once closed, makes reading fail. It may be nil.
	Done <-chan struct{}
}

// source gives the rows of one sheet at a time, blank ones included.
type source interface {
	next() (Row, error)
	nextSheet() bool
	sheet() string
	progress() float64
}

// Reader reads a table's rows in order.
type Reader struct {
	data    io.ReaderAt
	size    int64
	options Options
	file    *os.File // set by Open

	source source
	text   *textSource // nil for a workbook
	sheets int         // sheets left behind
	header Header
	ahead  *lookahead
	totals []int
}

// lookahead is a row read early, to see what follows another.
type lookahead struct {
	row Row
	err error
}

// Open reads the table in a file. The caller must close it.
func Open(path string, options Options) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	r, err := NewReader(file, info.Size(), options)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	r.file = file
	return r, nil
}

// NewReader reads the table in the first size bytes of data, telling its form
// from its content. A workbook starts at its first visible sheet.
func NewReader(data io.ReaderAt, size int64, options Options) (*Reader, error) {
	data = bounded.Cancellable(data, options.Done)
	r := &Reader{data: data, size: size, options: options}
	magic := make([]byte, 4)
	_, err := io.ReadFull(io.NewSectionReader(data, 0, size), magic)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	switch {
	case bytes.Equal(magic, []byte("PK\x03\x04")):
		r.source, err = openWorkbook(data, size)
	case bytes.Equal(magic, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old (.xls) or password-protected workbook: save it as .xlsx without a password, or as CSV")
	default:
		r.text, err = openText(io.NewSectionReader(data, 0, size), options.Encoding)
		r.source = r.text
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Close closes the file that Open opened.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return r.file.Close()
}

// Next returns the next row that is not blank, or io.EOF at the end of the
// sheet. After a *RowError reading may go on; any other error ends the file.
//
// Once FindHeader has succeeded, Next also passes over repeated headers and
// totals, and refuses a row with values beyond the header's last column.
func (r *Reader) Next() (Row, error) {
	for {
		row, err := r.read()
		switch {
		case err != nil:
			return Row{}, err
		case row.blank():
		case r.header.Line == 0:
			return row, nil
		case r.header.repeatedBy(row):
		case r.isTotals(row):
			r.totals = append(r.totals[:min(len(r.totals), maxTotalsNamed)], row.Line)
		case r.text != nil && row.width() > len(r.header.Names):
			// In a workbook such a value is a note in the margin; in text it
			// means that the cells have shifted.
			return Row{}, &RowError{row.Line, fmt.Sprintf(
				"it has %d cells but the header has %d: a value containing %s must be in quotation marks",
				row.width(), len(r.header.Names), separatorName(r.text.separator))}
		default:
			return row, nil
		}
	}
}

func (r *Reader) read() (Row, error) {
	if ahead := r.ahead; ahead != nil {
		r.ahead = nil
		return ahead.row, ahead.err
	}
	return r.source.next()
}

// NextSheet moves to a workbook's next visible sheet, whose header is yet to
// be found, and reports whether there is one.
func (r *Reader) NextSheet() bool {
	if !r.source.nextSheet() {
		return false
	}
	r.sheets++
	r.header, r.ahead, r.totals = Header{}, nil, nil
	return true
}

// Sheet is the name of the current sheet; text has none.
func (r *Reader) Sheet() string { return r.source.sheet() }

// Progress is the share of the file, or of the current sheet, read so far, from 0 to 1.
func (r *Reader) Progress() float64 { return r.source.progress() }

// Notices describes what the reader has assumed or passed over in the current
// sheet, for a summary.
func (r *Reader) Notices() []string {
	var notices []string
	if r.text != nil && r.text.firstLegacyLine > 0 {
		notices = append(notices, fmt.Sprintf(
			"line %d is not UTF-8, so such text was read as Windows-1252; if accents look wrong, name the character set with --encoding",
			r.text.firstLegacyLine))
	}
	if len(r.totals) > 0 {
		notices = append(notices, totalsNotice(r.totals))
	}
	return notices
}

// reopen returns a second reader, placed just after this one's header.
func (r *Reader) reopen() (*Reader, error) {
	second, err := NewReader(r.data, r.size, r.options)
	if err != nil {
		return nil, err
	}
	for range r.sheets {
		second.NextSheet()
	}
	if r.text != nil {
		second.text.separator = r.text.separator
	}
	for line := 0; line < r.header.Line; {
		row, err := second.read()
		if err != nil && !IsRowError(err) {
			return nil, err
		}
		line = row.Line
	}
	second.setHeader(r.header)
	return second, nil
}
