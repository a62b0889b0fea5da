package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// sheetReader streams the rows of one worksheet.
type sheetReader struct {
	book    *workbook
	decoder *xml.Decoder
	line    int
}

func (s *sheetReader) next() (Row, error) {
	for {
		token, err := s.decoder.Token()
		if errors.Is(err, io.EOF) {
			return Row{}, io.EOF
		}
		if err != nil {
			return Row{}, damaged(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "row" {
			line, _ := strconv.Atoi(attribute(start, "r"))
			s.line = max(line, s.line+1)
			return s.row()
		}
	}
}

func (s *sheetReader) row() (Row, error) {
	row := Row{Line: s.line}
	column, size := -1, 0
	for {
		token, err := s.decoder.Token()
		if err != nil {
			return Row{}, damaged(err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			if element.Name.Local == "row" {
				return row, nil
			}
		case xml.StartElement:
			if element.Name.Local != "c" {
				continue
			}
			column = max(column+1, columnOf(attribute(element, "r")))
			if column >= MaxColumns {
				return Row{}, fmt.Errorf("row %d has more than the limit of %d columns", s.line, MaxColumns)
			}
			value, err := s.cell(element)
			size += len(value)
			if err == nil && size > MaxRowBytes {
				err = errLongRow
			}
			if err != nil {
				return Row{}, fmt.Errorf("row %d: %w", s.line, err)
			}
			if value != "" {
				row.Cells = append(row.Cells, make([]string, column+1-len(row.Cells))...)
				row.Cells[column] = value
			}
		}
	}
}

// cell gives a cell's value as text that the parsers read without loss.
func (s *sheetReader) cell(element xml.StartElement) (string, error) {
	value, err := readText(s.decoder)
	if err != nil || value == "" {
		return "", err
	}
	switch attribute(element, "t") {
	case "s":
		return s.book.text.at(value)
	case "b":
		return strconv.FormatBool(value == "1"), nil
	case "", "n":
		var format cellFormat
		if style, err := strconv.Atoi(attribute(element, "s")); err == nil && style >= 0 && style < len(s.book.formats) {
			format = s.book.formats[style]
		}
		return format.show(value, s.book.epoch), nil
	}
	return value, nil
}

// escapedCharacter is how a workbook writes what XML cannot hold, such as CR.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// readText reads to the end of a cell or shared string, joining its value or
// runs of text and leaving out formulas and phonetic guides.
func readText(decoder *xml.Decoder) (string, error) {
	var text []byte
	wanted := false
	for depth := 1; depth > 0; {
		token, err := decoder.Token()
		if err != nil {
			return "", damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "rPh" {
				if err := decoder.Skip(); err != nil {
					return "", damaged(err)
				}
				continue
			}
			depth++
			wanted = token.Name.Local == "v" || token.Name.Local == "t"
		case xml.EndElement:
			depth--
			wanted = false
		case xml.CharData:
			if wanted {
				text = append(text, token...)
			}
			if len(text) > MaxRowBytes {
				return "", errLongRow
			}
		}
	}
	value := string(text)
	if strings.Contains(value, "_x") {
		value = escapedCharacter.ReplaceAllStringFunc(value, func(escape string) string {
			code, _ := strconv.ParseInt(escape[2:6], 16, 32)
			return string(rune(code))
		})
	}
	return Trim(value), nil
}

// sharedText is a workbook's pool of strings, stored end to end.
type sharedText struct {
	text string
	ends []int
}

func readSharedText(file *zip.File) (sharedText, error) {
	decoder, err := openPart(file, maxSharedTextBytes)
	if err != nil {
		return sharedText{}, err
	}
	var all strings.Builder
	var ends []int
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return sharedText{all.String(), ends}, nil
		}
		if err != nil {
			return sharedText{}, damaged(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			text, err := readText(decoder)
			if err != nil {
				return sharedText{}, err
			}
			all.WriteString(text)
			ends = append(ends, all.Len())
		}
	}
}

func (t sharedText) at(index string) (string, error) {
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(t.ends) {
		return "", damaged(errors.New("a cell refers to text that is not there"))
	}
	if i == 0 {
		return t.text[:t.ends[0]], nil
	}
	return t.text[t.ends[i-1]:t.ends[i]], nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf counts from 0 the column of a reference such as AB12; -1 if it has none.
func columnOf(reference string) int {
	column := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && reference[i] <= 'Z' && column <= MaxColumns; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	return column - 1
}
