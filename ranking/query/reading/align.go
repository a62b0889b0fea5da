package reading

import (
	"math"
	"slices"
	"strings"

	"laurel/ranking/query"
)

// outcome is what became of a word of the query in an alignment.
type outcome int

const (
	missing   outcome = iota // no word of the query: a word of the line was not typed
	inLine                   // it is in the line that the query was aligned with
	inName                   // in one of the record's names
	elsewhere                // in some other part of the record
	asVolume                 // it is the record's number in the series
	skipped                  // the record lacks it, and need not have it
	leftOut                  // the record lacks it
)

// step takes some words of the query, or of the line, or of both.
type step struct {
	outcome     outcome
	terms, line int     // how many words it takes of each
	found       []token // the record's words
	exact       bool    // the words as they were typed find them
	slips       int     // in a misspelt word
	cost        float64
}

// aligner finds the cheapest way of reading a query as one line of a record, helped by its other fields.
// It is an edit distance over words.
type aligner struct {
	*typedQuery
	record *Record
	// outside holds, for each word of the query, the steps that take it without using the line.
	outside [][]step
}

// align is the best alignment of the query with any line of the record, or nil if none is plausible.
func align(q *typedQuery, record *Record) *alignment {
	lines := slices.Collect(record.lines())
	a := aligner{typedQuery: q, record: record}
	a.findOutside(lines)
	var best *alignment
	for _, l := range lines {
		if slices.Contains(q.class.Fields(), l.field) {
			if next := newAlignment(q, record, l, a.steps(&l)); next.plausible() && (best == nil || next.cost < best.cost) {
				best = next
			}
		}
	}
	return best
}

func (a *aligner) findOutside(lines []line) {
	var names, headings []token
	var notes string
	if a.class == query.Keyword || a.class == query.Author {
		names = a.record.nameTokens()
	}
	for _, l := range lines {
		if slices.Contains(a.class.Fields(), l.field) {
			headings = append(headings, l.tokens...)
		}
	}
	if a.class == query.Keyword {
		notes = " " + strings.Join(query.Words(strings.Join(a.record.Notes, " ")), " ") + " "
	}
	a.outside = make([][]step, len(a.terms))
	for i := range a.terms {
		t := &a.terms[i]
		drop := step{outcome: leftOut, terms: 1, cost: t.dropCost()}
		if i == 0 && articles[t.word] && len(a.terms) > 1 {
			drop = step{outcome: skipped, terms: 1, cost: missingMinorCost}
		}
		if t.optional() {
			drop.outcome = skipped
			a.outside[i] = []step{drop}
			continue
		}
		steps := append(a.stepsInto(i, names, inName, inNameCost), drop)
		if !t.minor() {
			steps = append(steps, a.stepsInto(i, headings, elsewhere, inHeadingCost)...)
			if strings.Contains(notes, " "+t.word+" ") || len(t.stem) > 3 && strings.Contains(notes, " "+t.stem) && t.stemIn(notes) {
				steps = append(steps, step{outcome: elsewhere, terms: 1, exact: true, cost: inNotesCost})
			}
		}
		a.outside[i] = steps
	}
}

func (t *term) stemIn(folded string) bool {
	return slices.ContainsFunc(strings.Fields(folded), func(word string) bool { return strings.HasPrefix(word, t.stem) && query.Stem(word) == t.stem })
}

// stepsInto lists the ways of finding the query's words, from the ith, anywhere among some tokens.
func (a *aligner) stepsInto(i int, tokens []token, where outcome, cost float64) []step {
	var steps []step
	for j := range tokens {
		for _, s := range matches(a.terms[i:], tokens[j:], where != inName) {
			// Out of its place, a word is not corrected if it is short, or to another word of the query.
			if s.exact || s.terms > 1 || len(a.terms[i].word) > 2 && !a.has(s.found[0]) {
				s.outcome, s.line, s.cost = where, 0, s.cost+cost
				steps = append(steps, s)
			}
		}
	}
	return steps
}

// matches lists the ways in which the first of some terms are the first of some tokens.
func matches(terms []term, tokens []token, stemmed bool) []step {
	var steps []step
	t := &terms[0]
	if s, ok := t.match(tokens[0], stemmed); ok {
		s.outcome, s.terms, s.line, s.found = inLine, 1, 1, tokens[:1]
		steps = append(steps, s)
	}
	// Words run together: "hungergames", or "1984" for "nineteen eighty-four".
	for _, word := range append([]string{t.word}, t.equivalents...) {
		for n, rest := 0, word; n < len(tokens) && strings.HasPrefix(rest, tokens[n].word); n++ {
			rest = rest[len(tokens[n].word):]
			if rest == "" && n > 0 {
				steps = append(steps, respaced(1, tokens[:n+1], word != t.word || isCompound(tokens[:n+1])))
			}
		}
	}
	// A word split: "gold finch".
	for n, joined := 1, t.word; n < min(len(terms), 4) && terms[n].role != imprint; n++ {
		joined += terms[n].word
		if joined == tokens[0].word || hasDigit(tokens[0].word) && slices.Contains(query.Equivalents(joined), tokens[0].word) {
			steps = append(steps, respaced(n+1, tokens[:1], joined != tokens[0].word))
		}
	}
	return steps
}

func respaced(terms int, found []token, exact bool) step {
	s := step{outcome: inLine, terms: terms, line: len(found), found: found, exact: exact}
	if !exact {
		s.cost = spacingCost
	}
	return s
}

// isCompound reports whether the index has the words as one too: "spider-man", "J. K."
func isCompound(tokens []token) bool {
	return !slices.ContainsFunc(tokens[1:], func(t token) bool { return t.gap != "-" }) ||
		!slices.ContainsFunc(tokens, func(t token) bool { return len(t.word) > 1 })
}

// steps is the cheapest path that takes every word of the query and of the line.
func (a *aligner) steps(l *line) []step {
	type cell struct {
		cost float64
		last step
	}
	width := len(l.tokens) + 1
	cells := make([]cell, (len(a.terms)+1)*width)
	for k := range cells[1:] {
		cells[k+1].cost = math.Inf(1)
	}
	number, numbered := l.series.number()
	for k := range cells {
		take := func(steps ...step) {
			for _, s := range steps {
				if next := &cells[k+s.terms*width+s.line]; cells[k].cost+s.cost < next.cost {
					*next = cell{cells[k].cost + s.cost, s}
				}
			}
		}
		i, j := k/width, k%width
		if j < len(l.tokens) {
			take(step{outcome: missing, line: 1, found: l.tokens[j : j+1], cost: l.missingCost(j)})
		}
		if i == len(a.terms) {
			continue
		}
		if j < len(l.tokens) {
			take(matches(a.terms[i:], l.tokens[j:], true)...)
		}
		if n, _ := query.Number(a.terms[i].word); numbered && a.terms[i].role == volume && n == number {
			take(step{outcome: asVolume, terms: 1})
		}
		take(a.outside[i]...)
	}
	var path []step
	for k := len(cells) - 1; k > 0; k -= cells[k].last.terms*width + cells[k].last.line {
		path = append(path, cells[k].last)
	}
	slices.Reverse(path)
	return path
}
