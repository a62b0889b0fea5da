package reading

import (
	"cmp"
	"slices"

	"laurel/ranking/query"
)

// alignment is a way of reading the query as a request for one record.
type alignment struct {
	typed    *typedQuery
	record   *Record
	line     line
	steps    []step
	outcomes []outcome // by word of the query

	cost    float64
	missing int         // how many words of the line, short of its subtitle and apart from its article, were not typed
	whole   bool        // the query is a whole title, heading or name
	prefers query.Class // as the query's wording does, unless those words are in the title
	volume  *Series     // if the query is a series and a number
}

func newAlignment(q *typedQuery, record *Record, l line, steps []step) *alignment {
	a := &alignment{typed: q, record: record, line: l, steps: steps, cost: lineCosts[l.field]}
	missingCost, position := 0.0, 0
	for i, s := range steps {
		switch s.outcome {
		case missing:
			if position < l.proper && s.cost > missingArticle {
				a.missing++
			}
			// A wrong word is one mistake, not an extra word and a missing one.
			if i > 0 && steps[i-1].outcome == leftOut || i+1 < len(steps) && steps[i+1].outcome == leftOut {
				s.cost /= 3
			}
			missingCost, s.cost = missingCost+s.cost, 0
		case skipped:
			a.prefers = cmp.Or(a.prefers, q.terms[len(a.outcomes)].prefers)
		case asVolume:
			a.volume = &a.line.series
		default:
		}
		a.cost, position = a.cost+s.cost, position+s.line
		a.outcomes = append(a.outcomes, slices.Repeat([]outcome{s.outcome}, s.terms)...)
	}
	a.cost += min(missingCost, maxMissingCost+missingCost/20)
	a.whole = a.missing == 0 && (l.field != query.Authors || a.count(inName) > 0 && a.count(elsewhere) == 0)
	if a.changesRealWord() && (!a.whole || a.count(elsewhere) > 0) {
		a.cost += looseFitCost
	}
	if l.other {
		a.cost += inNameCost
	}
	if a.prefers != "" && !slices.Contains(a.prefers.Fields(), l.field) {
		a.cost += slipCost
	}
	return a
}

// count is how many words of the query had that outcome.
func (a *alignment) count(f outcome) int {
	n := 0
	for _, other := range a.outcomes {
		if other == f {
			n++
		}
	}
	return n
}

// rank orders alignments, the best lowest: of two that fit alike, the more popular record's comes first.
func (a *alignment) rank() float64 { return a.cost - popularityWorth*a.record.Popularity }

// respelt reports whether the reading changes any word that it keeps.
func (a *alignment) respelt() bool { return slices.ContainsFunc(a.steps, step.respells) }

func (s step) respells() bool { return s.terms > 0 && s.found != nil && !s.exact }

// changesRealWord reports whether a word that the catalogue has is taken for a misspelling.
func (a *alignment) changesRealWord() bool {
	next := 0
	for _, s := range a.steps {
		if s.slips > 0 && !a.typed.terms[next].unknown() {
			return true
		}
		next += s.terms
	}
	return false
}

// faultless reports whether the record has every required word as it was typed, in one line and its names.
func (a *alignment) faultless() bool { return !a.respelt() && a.count(leftOut)+a.count(elsewhere) == 0 }

// plausible is false if the record shares too little with the query to be offered even as the closest.
func (a *alignment) plausible() bool {
	if a.line.field == query.Authors && a.hasAuthor() {
		return true
	}
	var kept, lost, majorInLine, minorInLine int
	for i, f := range a.outcomes {
		switch minor := a.typed.terms[i].minor(); {
		case minor && f == inLine:
			minorInLine++
		case minor || f == skipped || f == leftOut && a.whole && a.typed.terms[i].subtitle:
		case f == leftOut:
			lost++
		case f == inLine:
			kept, majorInLine = kept+1, majorInLine+1
		default:
			kept++
		}
	}
	switch {
	case a.line.field != query.Authors && majorInLine == 0:
		return a.whole && minorInLine > 0 && minorInLine+kept > lost // "it", "to be or not to be"
	case a.whole && majorInLine > 1:
		return true
	case kept == lost:
		return kept > 0 && (a.whole || majorInLine > 0 && a.missing <= 1 && (minorInLine > 0 || !a.respelt()))
	}
	return kept > lost
}

func (a *alignment) lostOnlyMinorWords() bool {
	for i, f := range a.outcomes {
		if f == leftOut && !a.typed.terms[i].minor() {
			return false
		}
	}
	return true
}

// hasAuthor reports whether the query gives an author, and the record's names have every word of it but initials.
func (a *alignment) hasAuthor() bool {
	for i, t := range a.typed.terms {
		if t.author && !t.optional() && !t.minor() && a.outcomes[i] != inName {
			return false
		}
	}
	return len(a.typed.author()) > 0 && a.count(inName) > 0
}
