package table

import (
	"bytes"
	"unicode/utf8"
)

// splitter cuts one row of delimited text into cells. It stands in for
// encoding/csv, which does not know bare CR line ends and, after an unclosed
// quotation mark, cannot give back the lines that it has consumed.
type splitter struct {
	text       []byte // the cells, end to end
	ends       []int  // where each stops in text
	size       int    // bytes of input in the row, with its line end
	lines      int
	terminated bool // by a line end, not the end of the data
}

// split reads the row at the start of data, letting quoted values run over
// several lines if multiline is set. It reports false for broken quoting.
func (s *splitter) split(data []byte, separator byte, multiline bool) bool {
	s.text, s.ends, s.lines = s.text[:0], s.ends[:0], 1
	ok := true
	at := 0
	for len(s.ends) <= MaxColumns {
		n, quoted := s.quoted(data[at:], separator, multiline)
		if !quoted {
			var sound bool
			n, sound = s.unquoted(data[at:], separator)
			ok = ok && sound
		}
		at += n
		s.ends = append(s.ends, len(s.text))
		if at == len(data) || data[at] != separator {
			break
		}
		at++
	}
	s.terminated = at < len(data)
	s.size = at + lineEnd(data[at:])
	return ok
}

// quoted takes a well-formed quoted value from the start of data, if there is one.
func (s *splitter) quoted(data []byte, separator byte, multiline bool) (int, bool) {
	at := skipSpaces(data, 0)
	if at == len(data) || data[at] != '"' {
		return 0, false
	}
	start, lines := len(s.text), 0
scan:
	for at++; at < len(data); at++ {
		switch c := data[at]; {
		case c == '\r' || c == '\n':
			if !multiline {
				break scan
			}
			at += lineEnd(data[at:]) - 1
			lines++
			s.text = append(s.text, '\n')
		case c != '"':
			s.text = append(s.text, c)
		case at+1 < len(data) && data[at+1] == '"':
			s.text = append(s.text, c)
			at++
		default:
			at = skipSpaces(data, at+1)
			if at < len(data) && !endsCell(data[at], separator) {
				break scan
			}
			s.lines += lines
			return at, true
		}
	}
	s.text = s.text[:start]
	return 0, false
}

// unquoted takes everything up to the next separator. A value that only begins
// with a quotation, as in `"Heroes" and others`, is valid; one left open is
// not, unless tabs separate the cells, since such files are seldom quoted at all.
func (s *splitter) unquoted(data []byte, separator byte) (n int, sound bool) {
	for n < len(data) && !endsCell(data[n], separator) {
		n++
	}
	value := data[skipSpaces(data[:n], 0):n]
	sound = true
	if len(value) > 0 && value[0] == '"' {
		sound = separator == '\t' || bytes.Count(value, []byte{'"'})%2 == 0
	}
	s.text = append(s.text, value...)
	return n, sound
}

// cells returns the row's values, which share one string.
func (s *splitter) cells() []string {
	text := string(s.text)
	cells := make([]string, len(s.ends))
	start := 0
	for i, end := range s.ends {
		cells[i], start = text[start:end], end
	}
	return cells
}

// plain reports whether the row is printable ASCII, which needs no decoding.
func (s *splitter) plain() bool {
	for _, c := range s.text {
		if c < ' ' || c >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func endsCell(c, separator byte) bool { return c == separator || c == '\n' || c == '\r' }

func skipSpaces(data []byte, at int) int {
	for at < len(data) && data[at] == ' ' {
		at++
	}
	return at
}

// lineEnd is the length of the line end at the start of data.
func lineEnd(data []byte) int {
	switch {
	case len(data) == 0:
		return 0
	case len(data) > 1 && data[0] == '\r' && data[1] == '\n':
		return 2
	}
	return 1
}
