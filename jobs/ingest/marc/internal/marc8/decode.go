// Package marc8 decodes MARC-8, the character encoding of MARC 21 before
// Unicode: ISO 2022 escapes between Latin, Greek, Cyrillic, Hebrew, Arabic and
// East Asian sets, with each diacritic before its letter.
package marc8

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Escape begins a change of character set.
const Escape = 0x1b

// Decoder decodes the subfields of a field in turn. The zero value is ready.
type Decoder struct {
	// Faults counts the codes and escape sequences that had no meaning.
	Faults int

	g0, g1 byte   // the sets in force for bytes below and above 0x80
	marks  []byte // diacritics waiting for their letter
}

// Append appends one subfield as UTF-8, not yet normalised.
func (d *Decoder) Append(dst, src []byte, firstInField bool) []byte {
	// Each subfield should begin in Latin, but some systems carry a set over.
	if firstInField || d.g0 == 0 || !firstEscapeIsToASCII(src) {
		d.g0, d.g1 = ascii, ansel
	}
	for len(src) > 0 {
		if src[0] == Escape {
			src = src[d.designate(src):]
			continue
		}
		c, width := d.read(src)
		src = src[width:]
		switch {
		case c.r == 0:
		case c.combining:
			d.marks = utf8.AppendRune(d.marks, c.r)
		default:
			dst, d.marks = append(utf8.AppendRune(dst, c.r), d.marks...), d.marks[:0]
		}
	}
	dst, d.marks = append(dst, d.marks...), d.marks[:0]
	return dst
}

// firstEscapeIsToASCII reports whether the first escape is a return to ASCII.
func firstEscapeIsToASCII(src []byte) bool {
	at := bytes.IndexByte(src, Escape)
	return at > 0 && bytes.HasPrefix(src[at+1:], []byte("(B"))
}

// designate applies the escape sequence that src begins with, and returns its length.
func (d *Decoder) designate(src []byte) int {
	set, at := &d.g0, 1
	for ; at < len(src) && at < 4 && strings.IndexByte("$(,)-!", src[at]) >= 0; at++ {
		if src[at] == ')' || src[at] == '-' {
			set = &d.g1
		}
	}
	switch {
	case at == len(src):
	case src[at] == 's':
		*set = ascii
		return at + 1
	case strings.IndexByte(allSets, src[at]) >= 0 && (at > 1 || src[at] >= 'a'):
		*set = src[at]
		return at + 1
	}
	d.Faults++
	return at
}

// read decodes the character that src begins with.
func (d *Decoder) read(src []byte) (c character, width int) {
	b, set := src[0], d.g0
	if b >= 0x80 {
		set = d.g1
	}
	if r, n := BracedRune(src); n > 0 {
		return character{r: r}, n
	}
	code := b & 0x7f
	switch {
	case b <= ' ':
		return character{r: rune(b)}, 1
	case b >= 0x80 && b <= 0xa0:
		c.r = controls[b]
	case set == ascii:
		if r, n := reference(src); n > 0 {
			return character{r: r}, n
		}
		return character{r: rune(code)}, 1
	case set == eastAsian:
		return d.readEastAsian(src)
	case set == ansel && (code|0x80 == ligatureEnd || code|0x80 == doubleTildeEnd):
		return character{}, 1
	default:
		c = lookup(0, set, code)
	}
	if c.r == 0 && set == greekSymbols {
		// Some exports write all of Greek in the set of three symbols, with accents after their letters.
		c.r = lookup(0, greek, code).r
	}
	if c.r == 0 {
		d.Faults++
		c.r = utf8.RuneError
	}
	return c, 1
}

func (d *Decoder) readEastAsian(src []byte) (c character, width int) {
	if code, n := bracedCode(src); n > 0 {
		c, width = lookup(code[0], code[1], code[2]), n
	} else if cut := bytes.IndexByte(src[:min(3, len(src))], Escape); cut >= 0 {
		width = cut
	} else if len(src) < 3 {
		width = len(src)
	} else {
		width = 3
		code = [3]byte{src[0] & 0x7f, src[1] & 0x7f, src[2] & 0x7f}
		c = lookup(code[0], code[1], code[2])
		if c.r == 0 {
			c.r = vendorPunctuation[code]
		}
	}
	if c.r == 0 {
		d.Faults++
		c.r = utf8.RuneError
	}
	return c, width
}

// bracedCode reads an East Asian code spelt out as Innovative's systems do: {213021}.
func bracedCode(src []byte) (code [3]byte, width int) {
	if len(src) < 8 || src[0] != '{' || src[7] != '}' {
		return code, 0
	}
	n, err := strconv.ParseUint(string(src[1:7]), 16, 24)
	if err != nil {
		return code, 0
	}
	return [3]byte{byte(n >> 16), byte(n >> 8), byte(n)}, 8
}

// reference reads a character that MARC-8 lacks, written as &#x20AC;. The width is 0 if there is none.
func reference(src []byte) (r rune, width int) {
	if src[0] != '&' || !bytes.HasPrefix(src, []byte("&#x")) {
		return 0, 0
	}
	digits, _, closed := bytes.Cut(src[3:min(len(src), 10)], []byte(";"))
	n, err := strconv.ParseUint(string(digits), 16, 21)
	if !closed || err != nil {
		return 0, 0
	}
	return rune(n), len(digits) + 4
}

// BracedRune reads a character as Innovative's systems write those that they
// cannot export, whatever the encoding: {u12E8}. The width is 0 if there is none.
func BracedRune(src []byte) (r rune, width int) {
	if len(src) < 7 || src[0] != '{' || src[1] != 'u' || src[6] != '}' {
		return 0, 0
	}
	if n, err := strconv.ParseUint(string(src[2:6]), 16, 16); err == nil && n >= utf8.RuneSelf {
		return rune(n), 7
	}
	return 0, 0
}
