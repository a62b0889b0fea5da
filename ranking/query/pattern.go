package query

import (
	"slices"
	"strings"
)

// Pattern is one spelling that a query looks for.
type Pattern struct {
	Word        string
	Equivalents []string // other spellings, which count for a little less than Word
	Stems       []string // in each language; none to find Word only as it is spelt
	Prefix      bool     // any word that begins with Word will do
	Class       Class

	from, to int // the query's words that it stands for; to is exclusive
}

// Pattern looks for one of a Word or Prefix node's Words, or for its Joined spelling.
func (n Node) Pattern(word string) Pattern {
	return Pattern{Word: word, Equivalents: n.equivalents[word], Stems: n.stems[word], Prefix: n.Op == Prefix, Class: n.Class}
}

// Matches reports whether the term is the pattern's word, or an equivalent, or has its stem.
func (p *Pattern) Matches(term Term) bool {
	return p.isExact(term) || slices.Contains(p.Stems, term.Stem)
}

// Scores reports whether the term counts towards relevance in that field.
// A keyword matches a name by its stem too, but earns nothing by it.
func (p *Pattern) Scores(term Term, field Field) bool {
	return p.Matches(term) && (field.Stemmed() || p.isExact(term)) && slices.Contains(p.Class.Fields(), field)
}

// isExact reports whether the term matches without stemming.
func (p *Pattern) isExact(term Term) bool {
	return p.isEntire(term) || p.Prefix && strings.HasPrefix(term.Word, p.Word)
}

// isEntire reports whether it also matches by more than its beginning.
func (p *Pattern) isEntire(term Term) bool {
	return term.Word == p.Word || slices.Contains(p.Equivalents, term.Word)
}

// patterns lists what a record is ranked by: any leading article, and then the wanted words.
func (q Query) patterns() []Pattern {
	var patterns []Pattern
	position := 0
	if q.article != "" {
		patterns, position = append(patterns, Pattern{Word: q.article, Class: q.Class, to: 1}), 1
	}
	add := func(node Node, word string, width int) {
		p := node.Pattern(word)
		p.from, p.to = position, position+width
		patterns = append(patterns, p)
	}
	for _, node := range q.wanted {
		if node.Joined != "" {
			add(node, node.Joined, len(node.Words))
		}
		for _, word := range node.Words {
			add(node, word, 1)
			position++
		}
	}
	return patterns
}

// Hit is a token that a pattern Scores.
type Hit struct {
	Token
	from, to   int  // of the pattern
	prefix     bool // of the pattern
	exact      bool // without stemming
	entire     bool // and not merely by its beginning
	equivalent bool // in another spelling
}

// AppendHits appends a hit for each token of the term. The pattern must be one of a Scorer's.
func (p *Pattern) AppendHits(hits []Hit, term Term, tokens ...Token) []Hit {
	exact, entire, equivalent := p.isExact(term), p.isEntire(term), slices.Contains(p.Equivalents, term.Word)
	for _, token := range tokens {
		hits = append(hits, Hit{token, p.from, p.to, p.Prefix, exact, entire, equivalent})
	}
	return hits
}

// compare orders hits by field and line, and within a line as Document.Tokens does.
func (h *Hit) compare(other *Hit) int {
	switch {
	case h.Field != other.Field:
		return int(h.Field - other.Field)
	case h.Line != other.Line:
		return h.Line - other.Line
	case h.End != other.End:
		return h.End - other.End
	case h.Start != other.Start:
		return other.Start - h.Start
	case h.from != other.from:
		return h.from - other.from
	}
	return other.to - h.to
}
