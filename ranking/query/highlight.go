package query

import (
	"regexp"
	"slices"
)

// Span is a stretch of text that either matches the query or does not.
type Span struct {
	Text  string
	Match bool
}

const (
	ideographs = `\p{Han}\p{Hiragana}\p{Katakana}ー`
	letters    = `(?:[^\P{L}` + ideographs + `]|[\p{N}\p{M}])+`
)

// written finds words as they are written, a compound in one piece.
var written = regexp.MustCompile(`[` + ideographs + `]|` + letters + `(?:[-'’]` + letters + `)*(?:\+\+|#)?`)

// Highlight splits text, as it is displayed, into spans that join up to the whole of it.
func (q Query) Highlight(text string) []Span {
	patterns, optional := q.patterns(), len(q.words())-q.Length()
	var spans []Span
	done := 0
	for _, place := range written.FindAllStringIndex(text, -1) {
		wanted := patterns[optional:]
		if place[0] == 0 {
			wanted = patterns // a leading article too
		}
		if !hasAny(text[place[0]:place[1]], wanted) {
			continue
		}
		if gap := text[done:place[0]]; len(spans) > 0 && (gap == "" || gap == " ") {
			spans[len(spans)-1].Text += text[done:place[1]]
		} else {
			spans = append(spans, Span{gap, false}, Span{text[place[0]:place[1]], true})
		}
		done = place[1]
	}
	spans = append(spans, Span{text[done:], false})
	return slices.DeleteFunc(spans, func(s Span) bool { return s.Text == "" })
}

// hasAny reports whether one of the patterns finds a word of the text, whatever its field.
func hasAny(text string, patterns []Pattern) bool {
	for word := range EachWord(Fold(text)) {
		for i := range patterns {
			// Stemming is slow, and keeps the first letter.
			if p := &patterns[i]; p.isExact(Term{Word: word}) || word[0] == p.Word[0] && p.Stem != "" && p.Stem == Stem(word) {
				return true
			}
		}
	}
	return false
}
