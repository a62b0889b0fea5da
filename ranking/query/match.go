package query

import (
	"slices"
	"strings"
)

// pattern is a spelling that stands for some of the query's words.
type pattern struct {
	word, stem string
	lead       string // what any word with that stem begins with
	prefix     bool
	from, to   int // positions in the query; to is exclusive
	fields     []Field
}

// hit is a place in a line where a pattern was found.
type hit struct {
	*pattern
	start, end int  // positions in the line
	exact      bool // without stemming
}

// matcher finds a query's words in text. It keeps scratch space, so it is for one goroutine.
type matcher struct {
	words    []string
	optional int // how many of words, from the first, need not match
	patterns []pattern
	stems    Stemmer
	hits     []hit
}

func newMatcher(q Query) matcher {
	m := matcher{words: q.words(), stems: Stemmer{}}
	add := func(word string, node Node, from, to int) {
		p := pattern{word: word, stem: Stem(word), prefix: node.Op == Prefix, from: from, to: to, fields: node.Class.Fields()}
		// Stemming may rewrite the last letter or two of what it keeps, and a hyphen may follow any.
		p.lead = p.stem[:max(1, len(p.stem)-2)]
		m.patterns = append(m.patterns, p)
	}
	if q.article != "" {
		m.optional = 1
		add(q.article, Node{Class: q.Class}, 0, 1)
	}
	position := m.optional
	for _, node := range q.wanted {
		if node.Joined != "" {
			add(node.Joined, node, position, position+len(node.Words))
		}
		for _, word := range node.Words {
			add(word, node, position, position+1)
			position++
		}
	}
	return m
}

// mayMatch is a quick test that rules out most lines.
func (m *matcher) mayMatch(text string) bool {
	for i := m.optional; i < len(m.patterns); i++ {
		if strings.Contains(text, m.patterns[i].lead) {
			return true
		}
	}
	return strings.Contains(text, "-")
}

// find lists the hits in a line, in order of where they end. The list is valid until the next call.
func (m *matcher) find(line string, field Field) []hit {
	m.hits = m.hits[:0]
	for u := range units(line) {
		for i := range m.patterns {
			p := &m.patterns[i]
			if u.text[0] != p.word[0] || !slices.Contains(p.fields, field) {
				continue
			}
			word := u.word()
			exact := word == p.word || p.prefix && strings.HasPrefix(word, p.word)
			if exact || !p.prefix && field.Stemmed() && strings.HasPrefix(word, p.lead) && m.stems.Stem(word) == p.stem {
				m.hits = append(m.hits, hit{p, u.start, u.end, exact})
			}
		}
	}
	return m.hits
}

// inOrder reports whether the line has every word of the query, unstemmed and in order.
func (m *matcher) inOrder(hits []hit) bool {
	next, after := 0, 0
	for _, h := range hits {
		if h.exact && h.from == next && h.start >= after {
			next, after = h.to, h.end
		}
	}
	return next == len(m.words)
}
