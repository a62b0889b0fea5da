package query

import (
	"regexp"
	"slices"
	"strings"
)

// Span is a stretch of text that either matches the query or does not.
type Span struct {
	Text  string
	Match bool
}

const (
	ideographs = `\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}ー`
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

// hasAny reports whether one of the patterns finds a word of the text, whatever its field and language.
func hasAny(text string, patterns []Pattern) bool {
	if transcribed, differs := Transcribe(text); differs {
		text += " " + transcribed
	}
	for word := range EachWord(Fold(text)) {
		for i := range patterns {
			if p := &patterns[i]; p.isExact(Term{Word: word}) || p.sharesStem(word) {
				return true
			}
		}
	}
	return false
}

// sharesStem rules most words out by their first letters, since stemming is slow.
func (p *Pattern) sharesStem(word string) bool {
	if p.Stems == nil || word[0] != p.Word[0] {
		return false
	}
	return slices.Contains(p.Stems, Stem(word)) || strings.HasPrefix(word, p.Word[:min(len(p.Word)-1, 4)]) &&
		slices.ContainsFunc(Stems(word), func(stem string) bool { return slices.Contains(p.Stems, stem) })
}
