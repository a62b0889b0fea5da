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
	clues    []string // any hit has one of these in it: a pattern's lead, or a hyphen
	next     []int    // by clue: where it next is in the line
	hits     []hit
}

func newMatcher(q Query) matcher {
	m := matcher{words: q.words(), stems: Stemmer{}, clues: []string{"-"}}
	add := func(word string, node Node, from, to int) {
		p := pattern{word: word, stem: Stem(word), prefix: node.Op == Prefix, from: from, to: to, fields: node.Class.Fields()}
		// Stemming may rewrite the last letter or two of what it keeps.
		p.lead = p.stem[:max(1, len(p.stem)-2)]
		m.patterns, m.clues = append(m.patterns, p), append(m.clues, p.lead)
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
	m.next = make([]int, len(m.clues))
	return m
}

// mayMatch is a quick test that rules out most fields.
func (m *matcher) mayMatch(text string) bool {
	return slices.ContainsFunc(m.clues, func(clue string) bool { return strings.Contains(text, clue) })
}

// find lists the hits in a line, in order of where they end. The list is valid
// until the next call. Going from clue to clue is much quicker than reading every word.
func (m *matcher) find(line string, field Field) []hit {
	m.hits = m.hits[:0]
	for i := range m.next {
		m.next[i] = -1
	}
	counted, position := 0, 0
	for end := 0; ; {
		begin := m.nextClue(line, end)
		if begin == len(line) {
			return m.hits
		}
		for end = begin; end < len(line) && !endsCompound(line[end]); {
			end++
		}
		for begin > 0 && !endsCompound(line[begin-1]) {
			begin--
		}
		position, counted = position+countGaps(line[counted:begin]), begin
		for u := range units(line[begin:end]) {
			m.match(u, position, field)
		}
	}
}

func endsCompound(c byte) bool { return c != '-' && isSeparator(rune(c)) }

// nextClue is where the first clue lies from that place on, or the end of the line.
func (m *matcher) nextClue(line string, from int) int {
	first := len(line)
	for i, clue := range m.clues {
		if m.next[i] < from {
			m.next[i] = len(line)
			if at := strings.Index(line[from:], clue); at >= 0 {
				m.next[i] = from + at
			}
		}
		first = min(first, m.next[i])
	}
	return first
}

func (m *matcher) match(u unit, offset int, field Field) {
	for i := range m.patterns {
		p := &m.patterns[i]
		if u.text[0] != p.word[0] || !slices.Contains(p.fields, field) {
			continue
		}
		word := u.word()
		exact := word == p.word || p.prefix && strings.HasPrefix(word, p.word)
		if exact || !p.prefix && field.Stemmed() && strings.HasPrefix(word, p.lead) && m.stems.Stem(word) == p.stem {
			m.hits = append(m.hits, hit{p, offset + u.start, offset + u.end, exact})
		}
	}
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
