package cql

import (
	"strings"
	"unicode"
)

type tokenKind int

const (
	end        tokenKind = iota
	word                 // a string without quotes, which may be a keyword
	quoted               // a string in quotes, which never is
	comparison           // = == <> < > <= >=
	opening
	closing
	slash
)

type token struct {
	kind tokenKind
	text string // of a string: without its quotes, but with its backslashes
}

func (t token) isString() bool { return t.kind == word || t.kind == quoted }

// is reports whether the token is one of the keywords, in any case.
func (t token) is(keywords ...string) bool {
	for _, keyword := range keywords {
		if t.kind == word && strings.EqualFold(t.text, keyword) {
			return true
		}
	}
	return false
}

func (t token) isBoolean() bool { return t.is("and", "or", "not", "prox") }

var punctuation = map[byte]tokenKind{'(': opening, ')': closing, '/': slash, '=': comparison, '<': comparison, '>': comparison}

// lex splits a query into tokens, the last of which is an end.
func lex(text string) ([]token, error) {
	var tokens []token
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		if text == "" {
			return append(tokens, token{}), nil
		}
		kind, length := punctuation[text[0]], 1
		switch {
		case text[0] == '"':
			length = unescapedIndex(text[1:], func(r rune) bool { return r == '"' })
			if length == len(text)-1 {
				return nil, &Error{Quotes, "a quotation mark is not closed"}
			}
			tokens, text = append(tokens, token{quoted, text[1 : 1+length]}), text[length+2:]
			continue
		case kind == end:
			kind, length = word, unescapedIndex(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`()=<>"/`, r) })
		case strings.HasPrefix(text, "=="), strings.HasPrefix(text, "<>"), strings.HasPrefix(text, "<="), strings.HasPrefix(text, ">="):
			length = 2
		}
		tokens, text = append(tokens, token{kind, text[:length]}), text[length:]
	}
}

// unescapedIndex finds the first character that stops accepts and that no backslash precedes, or else the text's length.
func unescapedIndex(text string, stops func(rune) bool) int {
	escaped := false
	for i, r := range text {
		if !escaped && stops(r) {
			return i
		}
		escaped = !escaped && r == '\\'
	}
	return len(text)
}
