package marc8

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// HasEscapes reports whether text changes character set as MARC-8 does.
func HasEscapes(text []byte) bool {
	for at := bytes.IndexByte(text, Escape); at >= 0; at = bytes.IndexByte(text, Escape) {
		var d Decoder
		d.designate(text[at:])
		if d.Faults == 0 {
			return true
		}
		text = text[at+1:]
	}
	return false
}

// Evidence weighs the bytes above 0x7F in text without escapes. It is positive
// if they make sense as MARC-8, and negative if they look like a code page, whose
// accented letters turn into unassigned codes or diacritics with no letter after them.
func Evidence(text []byte) int {
	evidence := 0
	for i, b := range text {
		if b < 0x80 || controls[b] != 0 {
			continue
		}
		switch c, rest := lookup(0, ansel, b&0x7f), text[i+1:]; {
		case b == ligatureEnd || b == doubleTildeEnd:
			if bytes.IndexByte(text[max(0, i-4):i], b-1) < 0 {
				evidence--
			}
		case c.r == 0:
			evidence -= 2
		case !c.combining:
			evidence++
		case b+1 == ligatureEnd || b+1 == doubleTildeEnd:
			evidence += sign(bytes.IndexByte(rest[:min(4, len(rest))], b+1) >= 0)
		default:
			evidence += sign(suitsLetter(c.r, rest))
		}
	}
	return evidence
}

// suitsLetter reports whether a diacritic suits the letter that rest begins with.
func suitsLetter(mark rune, rest []byte) bool {
	// One further diacritic may stand between them.
	if len(rest) > 1 && rest[0] >= 0xe0 {
		rest = rest[1:]
	}
	if len(rest) == 0 || rest[0] >= 0xc0 {
		return false
	}
	letter := rest[0]
	if letter > 0xa0 || strings.IndexByte("aeiou", letter|0x20) >= 0 && mark != '\u0315' {
		return true
	}
	// Marks below the line serve romanisation, where any letter may take one.
	const below = "\u0324\u0325\u0326\u031c\u032e\u0332\u0333\u0310"
	isLetter := letter|0x20 >= 'a' && letter|0x20 <= 'z'
	return isLetter && (strings.ContainsRune(below, mark) || utf8.RuneCountInString(norm.NFC.String(string(letter)+string(mark))) == 1)
}

func sign(positive bool) int {
	if positive {
		return 1
	}
	return -1
}
