package query

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// deepestNesting is how many parentheses may be open at once. Further ones are punctuation.
const deepestNesting = 10

type tokenKind int

const (
	tokenText tokenKind = iota
	tokenPhrase
	tokenOpen
	tokenClose
	tokenAnd
	tokenOr
	tokenNot
	tokenClass
)

type token struct {
	kind  tokenKind
	text  string
	class Class
}

var (
	classPrefix = regexp.MustCompile(`(?i)^(keyword|title|author|subject|series|isbn|issn|identifier|call_number):`)
	quotes      = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "«", `"`, "»", `"`, "||", " || ", "&&", " && ")
)

// lex splits a query into tokens that are sure to parse: whatever is not valid
// syntax has been made text again, or dropped as punctuation.
func lex(text string) []token {
	text = strings.TrimSpace(quotes.Replace(withoutHebrewQuotes(text)))
	capitals := !strings.ContainsFunc(text, unicode.IsLower) && strings.ContainsFunc(withoutOperators.Replace(text), unicode.IsUpper)
	// "author: austen" is syntax, but "Lecture series: physics" is a title.
	spacedPrefixes := classPrefix.MatchString(text)

	var tokens []token
	for attached := false; text != ""; {
		t, length := nextToken(text, attached, spacedPrefixes)
		if capitals && t.kind >= tokenAnd && t.kind <= tokenNot && Fold(t.text) != "" && t.text != "&&" {
			t.kind = tokenText
		}
		if t.kind > tokenPhrase || Fold(t.text) != "" {
			tokens = append(tokens, t)
		}
		rest := strings.TrimLeftFunc(text[length:], unicode.IsSpace)
		attached = len(rest) == len(text)-length && t.kind != tokenOpen && t.kind != tokenClass
		text = rest
	}
	return demoteOperators(balance(tokens))
}

var withoutOperators = strings.NewReplacer("AND", "", "OR", "", "NOT", "")

// nextToken reads the token that text begins with. attached says that no space came before it.
func nextToken(text string, attached, spacedPrefixes bool) (token, int) {
	switch text[0] {
	case '(':
		return token{kind: tokenOpen}, 1
	case ')':
		return token{kind: tokenClose}, 1
	case '"':
		if phrase, _, closed := strings.Cut(text[1:], `"`); closed {
			return token{kind: tokenPhrase, text: phrase}, len(phrase) + 2
		}
		return token{}, 1
	case '-':
		next, size := utf8.DecodeRuneInString(text[1:])
		initial := strings.HasPrefix(text[1+size:], ".") // "J. -J. Rousseau"
		if !attached && !initial && (isWordRune(next) || next == '"' || next == '(') {
			return token{kind: tokenNot, text: "-"}, 1
		}
	}
	if prefix := classPrefix.FindString(text); prefix != "" && (spacedPrefixes || !strings.HasPrefix(text[len(prefix):], " ")) {
		class := Class(strings.ToLower(strings.TrimSuffix(prefix, ":")))
		if !class.Valid() {
			class = Identifier
		}
		return token{tokenClass, prefix, class}, len(prefix)
	}
	length := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '(' || r == ')' || r == '"' })
	if length < 0 {
		length = len(text)
	}
	t := token{text: text[:length]}
	switch t.text {
	case "AND", "&&":
		t.kind = tokenAnd
	case "OR", "||":
		t.kind = tokenOr
	case "NOT":
		t.kind = tokenNot
	}
	return t, length
}

// balance drops parentheses that are unmatched, empty or nested too deeply.
func balance(tokens []token) []token {
	dropped := make([]bool, len(tokens))
	var open []int
	lastContent := -1
	for i, t := range tokens {
		switch {
		case t.kind == tokenOpen:
			dropped[i], open = true, append(open, i)
		case t.kind == tokenClose && len(open) > 0:
			opening := open[len(open)-1]
			open = open[:len(open)-1]
			dropped[i] = lastContent < opening || len(open) >= deepestNesting
			dropped[opening] = dropped[i]
		case t.kind == tokenClose:
			dropped[i] = true
		default:
			lastContent = i
		}
	}
	var kept []token
	for i, t := range tokens {
		if !dropped[i] {
			kept = append(kept, t)
		}
	}
	return kept
}

// demoteOperators turns operators that lack an operand back into text.
func demoteOperators(tokens []token) []token {
	for i := len(tokens) - 1; i >= 0; i-- {
		t := &tokens[i]
		operandAfter := i+1 < len(tokens) && tokens[i+1].kind != tokenClose && tokens[i+1].kind != tokenAnd && tokens[i+1].kind != tokenOr
		operandBefore := i > 0 && (tokens[i-1].kind <= tokenPhrase || tokens[i-1].kind == tokenClose)
		binary := t.kind == tokenAnd || t.kind == tokenOr
		if t.kind >= tokenAnd && (!operandAfter || binary && !operandBefore) {
			t.kind, t.text = tokenText, strings.Trim(t.text, "&")
		}
	}
	return tokens
}

// HasSyntax reports whether a query has quotes, an operator, a class or a star. Parentheses alone change nothing.
func HasSyntax(text string) bool {
	return slices.ContainsFunc(lex(text), func(t token) bool {
		return t.kind != tokenOpen && t.kind != tokenClose && (t.kind != tokenText || strings.HasSuffix(t.text, "*"))
	})
}
