package marc

import (
	"bytes"
	"html"
	"strconv"
	"unicode/utf8"
)

// maxReferenceLength bounds the search for the ";" that ends a reference.
const maxReferenceLength = 12

// appendUnescaped appends XML text with its references resolved, HTML's named
// ones included. It reports false if it kept an "&" that begins none.
func appendUnescaped(dst, text []byte) (_ []byte, wellFormed bool) {
	wellFormed = true
	for {
		at := bytes.IndexByte(text, '&')
		if at < 0 {
			return append(dst, text...), wellFormed
		}
		dst, text = append(dst, text[:at]...), text[at:]
		r, width := reference(text)
		if width == 0 {
			r, width, wellFormed = '&', 1, false
		}
		dst, text = utf8.AppendRune(dst, r), text[width:]
	}
}

// reference reads the reference that text begins with. The width is 0 if there is none.
func reference(text []byte) (r rune, width int) {
	end := bytes.IndexByte(text[:min(len(text), maxReferenceLength)], ';')
	if end < 2 {
		return 0, 0
	}
	switch name := text[1:end]; {
	case string(name) == "amp":
		return '&', end + 1
	case name[0] == '#':
		digits, base := name[1:], 10
		if len(digits) > 0 && (digits[0] == 'x' || digits[0] == 'X') {
			digits, base = digits[1:], 16
		}
		if n, err := strconv.ParseUint(string(digits), base, 21); err == nil {
			return rune(n), end + 1
		}
	default:
		resolved := html.UnescapeString(string(text[:end+1]))
		if r, size := utf8.DecodeRuneInString(resolved); size == len(resolved) {
			return r, end + 1
		}
	}
	return 0, 0
}
