package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
)

// textSource reads delimited text. It keeps more than the longest row in its
// buffer, so a row is always split from one slice and can be split again
// another way.
type textSource struct {
	file *io.SectionReader
	in   io.Reader // nil once it is exhausted
	buf  *bytes.Buffer

	separator  byte
	declared   bool // by a sep= line
	mustBeUTF8 bool
	splitter   splitter

	line            int // lines consumed
	skipped         int // the sep= line, which precedes them
	firstLegacyLine int

	columns         int  // the header's, or 0
	whole           int  // rows that have had every column
	ragged          bool // some row has had fewer
	afterStrayQuote bool // since a stray quotation mark, no row has had every column
}

func openText(file *io.SectionReader, encodingName string) (*textSource, error) {
	in, certain, err := Decode(file, encodingName)
	if err != nil {
		return nil, err
	}
	t := &textSource{file: file, in: in, buf: new(bytes.Buffer), mustBeUTF8: certain}
	if err := t.fill(); err != nil {
		return nil, err
	}
	if looksBinary(t.buf.Bytes()) {
		return nil, fmt.Errorf("%w: the file is neither text nor an xlsx workbook", ErrNotTable)
	}
	t.detectSeparator()
	return t, nil
}

func (t *textSource) fill() error {
	if t.in == nil || t.buf.Len() > MaxRowBytes+1 {
		return nil
	}
	_, err := io.CopyN(t.buf, t.in, 2*MaxRowBytes)
	if errors.Is(err, io.EOF) {
		t.in = nil
		return nil
	}
	return err
}

func (t *textSource) expect(columns int) {
	t.columns, t.whole, t.ragged, t.afterStrayQuote = columns, 0, false, false
}

func (t *textSource) nextSheet() bool { return false }
func (t *textSource) sheet() string   { return "" }

func (t *textSource) progress() float64 {
	read, err := t.file.Seek(0, io.SeekCurrent)
	if err != nil || t.file.Size() == 0 {
		return 1
	}
	return float64(read) / float64(t.file.Size())
}

// skipEmptyLines leaves the last of a run of empty lines, which still marks the end of a block of rows.
func (t *textSource) skipEmptyLines() {
	data := t.buf.Bytes()
	at := 0
	for at+2 < len(data) && (data[at] == '\n' || data[at] == '\r') {
		next := at + lineEnd(data[at:])
		if data[next] != '\n' && data[next] != '\r' {
			break
		}
		at = next
		t.line++
	}
	t.buf.Next(at)
}

func (t *textSource) next() (Row, error) {
	t.skipEmptyLines()
	if err := t.fill(); err != nil {
		return Row{}, err
	}
	if t.buf.Len() == 0 {
		return Row{}, io.EOF
	}
	data := t.buf.Bytes()
	data = data[:min(len(data), MaxRowBytes+2)]
	line := t.skipped + t.line + 1

	s := &t.splitter
	ok := s.split(data, t.separator, true)
	if !ok || (s.lines > 1 && t.swallowsRows(data[:s.size])) {
		// Split again, with the quoted value ending at the end of its line.
		ok = s.split(data, t.separator, false)
	}
	switch {
	case s.size > MaxRowBytes:
		return Row{}, fmt.Errorf("line %d is longer than the limit of %d MiB for a row", line, MaxRowBytes>>20)
	case len(s.ends) > MaxColumns:
		return Row{}, fmt.Errorf("line %d has more than the limit of %d columns", line, MaxColumns)
	}
	t.buf.Next(s.size)
	t.line += s.lines
	if !ok {
		t.afterStrayQuote = true
		return Row{}, &RowError{line, "a quotation mark is never closed, or one inside a quoted value is not doubled"}
	}

	row := Row{Line: line, Cells: s.cells()}
	if err := t.tidy(row, s.plain()); err != nil {
		return Row{}, err
	}
	if err := t.checkComplete(row, s.terminated); err != nil {
		return Row{}, err
	}
	return row, nil
}

// swallowsRows reports whether a row of several lines is really several rows,
// joined by two stray quotation marks: each of its lines is as wide as the
// header, not counting the commas of prose, which have a space after them.
func (t *textSource) swallowsRows(text []byte) bool {
	if t.columns < 2 {
		return false
	}
	for line := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == '\r' || r == '\n' }) {
		if bytes.Count(line, []byte{t.separator})-bytes.Count(line, []byte{t.separator, ' '}) < t.columns-1 {
			return false
		}
	}
	return true
}

// checkComplete lets a row leave out its last cells, as some spreadsheets do,
// except where that is a sign of damage.
func (t *textSource) checkComplete(row Row, terminated bool) error {
	switch {
	case len(row.Cells) >= t.columns:
		t.afterStrayQuote = false
		t.whole++
	case row.blank():
	case t.afterStrayQuote:
		return &RowError{row.Line, "it seems to be the rest of a value whose quotation mark was never closed"}
	case !terminated && !t.ragged && len(row.Cells) > 1 && t.whole > 1 && !totalsLabel.MatchString(row.Cells[0]):
		return &RowError{row.Line, "the file ends in the middle of this row"}
	default:
		t.ragged = true
	}
	return nil
}

// tidy trims the cells and makes them UTF-8. Choosing cell by cell costs no
// second pass, and reads files that were pasted together from both encodings.
func (t *textSource) tidy(row Row, plain bool) error {
	for i, cell := range row.Cells {
		if plain {
			row.Cells[i] = trimASCII(cell)
			continue
		}
		if !utf8.ValidString(cell) {
			if t.mustBeUTF8 {
				return &RowError{row.Line, fmt.Sprintf("column %d is not valid UTF-8", i+1)}
			}
			var ok bool
			if cell, ok = FromWindows1252(cell); !ok {
				return fmt.Errorf("line %d is neither UTF-8 nor Windows-1252: name its character set with --encoding, or save the file as UTF-8", row.Line)
			}
			if t.firstLegacyLine == 0 {
				t.firstLegacyLine = row.Line
			}
		}
		row.Cells[i] = Trim(cell)
	}
	return nil
}
