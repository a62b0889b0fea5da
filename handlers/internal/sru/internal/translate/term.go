package translate

import (
	"slices"
	"strings"
	"unicode"

	"laurel/handlers/internal/sru/internal/diagnostic"
)

// term is a search term with its escapes resolved.
type term struct {
	text   string // as it was written
	chunks []chunk
}

// chunk is a part of a term that has white space on both sides.
type chunk struct {
	literals       []string // the text before, between and after the masks
	masks          []rune   // each is * or ?
	atStart, atEnd bool     // it is anchored
}

func (c chunk) plain() bool { return len(c.masks) == 0 && !c.atStart && !c.atEnd }

func parseTerm(text string, masked bool) (term, error) {
	t := term{text: text}
	var open *chunk
	for runes := []rune(text); len(runes) > 0; runes = runes[1:] {
		r, special := runes[0], masked
		if r == '\\' && (masked || len(runes) > 1 && runes[1] == '"') {
			if len(runes) == 1 || !strings.ContainsRune(`*?^"\`, runes[1]) {
				return t, diagnostic.NeedlessEscape.With(string(runes[:min(2, len(runes))]))
			}
			r, special, runes = runes[1], false, runes[1:]
		}
		if unicode.IsSpace(r) {
			open = nil
			continue
		}
		first := open == nil
		if first {
			t.chunks = append(t.chunks, chunk{literals: []string{""}})
			open = &t.chunks[len(t.chunks)-1]
		}
		switch {
		case open.atEnd:
			return t, diagnostic.AnchorPosition.With(text)
		case special && r == '^':
			open.atStart, open.atEnd = open.atStart || first, !first
		case special && (r == '*' || r == '?'):
			open.masks, open.literals = append(open.masks, r), append(open.literals, "")
		default:
			open.literals[len(open.literals)-1] += string(r)
		}
	}
	if len(t.chunks) == 0 {
		return t, diagnostic.EmptyTerm.With("")
	}
	return t, nil
}

// literals gives the chunks of a term that may have no masks or anchors.
func (t term) literals() (texts []string, err error) {
	if slices.ContainsFunc(t.chunks, func(c chunk) bool { return len(c.masks) > 0 }) {
		return nil, diagnostic.Masking.With(t.text)
	}
	for _, c := range t.chunks {
		if !c.plain() {
			return nil, diagnostic.Anchoring.With(t.text)
		}
		texts = append(texts, c.literals[0])
	}
	return texts, nil
}
