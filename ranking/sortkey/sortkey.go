// Package sortkey makes the keys that put call numbers in shelf order, a series' volumes
// in reading order and headings in alphabetical order. Keys are text, compared bytewise.
package sortkey

import (
	"strings"
	"unicode"
)

// token is a run of letters, in upper case, or of digits.
type token struct {
	text   string
	before string // the spaces and punctuation in front of it
}

func (t token) isNumber() bool { return isDigit(rune(t.text[0])) }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isLetter(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) }

func tokenise(text string) []token {
	var tokens []token
	text = strings.ToUpper(text)
	for {
		start := strings.IndexFunc(text, func(r rune) bool { return isDigit(r) || isLetter(r) })
		if start < 0 {
			return tokens
		}
		belongs := isLetter
		if isDigit(rune(text[start])) {
			belongs = isDigit
		}
		rest := strings.TrimLeftFunc(text[start:], belongs)
		tokens = append(tokens, token{text: text[start : len(text)-len(rest)], before: text[:start]})
		text = rest
	}
}

// integer puts a number's length in front of it, so that 9 comes before 10.
func integer(digits string) string {
	digits = strings.TrimLeft(digits, "0")
	return lengthOf(digits) + digits
}

// lengthOf is itself a digit, so numbers come before words.
func lengthOf(digits string) string {
	const longest = 9
	return string(rune('0' + min(len(digits), longest)))
}
