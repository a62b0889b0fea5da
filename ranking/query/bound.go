package query

import (
	"iter"
	"math"
)

// An upper bound lets a search pass over a record without scoring it. The bounds
// here follow from two facts about a line's density, before it is raised to flatness:
// it is at most the sum of the shares of the line that the query's words account for,
// and for a query of n words it is at most n times any one of those shares.

// Impact is the largest share of one line that a term takes up in a field of a record, rounded up to a power of 2^(-1/16).
type Impact uint8

const impactSteps = 16 // in each halving of the share

// ImpactOf takes all of a term's tokens in one field, as Document.Tokens gave them.
func ImpactOf(tokens []Token) Impact {
	var best float64
	for len(tokens) > 0 {
		first := tokens[0]
		var inShort, inWhole int
		for ; len(tokens) > 0 && tokens[0].Line == first.Line; tokens = tokens[1:] {
			inWhole += tokens[0].End - tokens[0].Start
			if tokens[0].End <= first.Shape.Short {
				inShort = inWhole
			}
		}
		article := 0 // it counts in the line's length only where it is matched
		if first.afterArticle && first.Start > 0 {
			article = 1
		}
		best = max(best, float64(inWhole)/float64(max(first.Shape.Whole-article, 1)), float64(inShort)/float64(max(first.Shape.Short-article, 1)))
	}
	return Impact(min(max(-impactSteps*math.Log2(best), 0), math.MaxUint8))
}

// shares has the share that each Impact stands for.
var shares = func() (table [math.MaxUint8 + 1]float32) {
	for impact := range table {
		table[impact] = float32(math.Exp2(-float64(impact) / impactSteps))
	}
	return table
}()

// Impacts are the documents that have a term in a field, each with its impact.
type Impacts struct {
	Term  Term
	Field Field
	// Read fills in the postings, for which there is always room, and counts them.
	Read func(into []Posting) int
}

// Posting is one document's impact.
type Posting struct {
	Document uint16
	Impact   Impact
}

// Bounder works out upper bounds on relevance. It holds only scratch space, so it is for one goroutine.
type Bounder struct {
	evidence [math.MaxUint16 + 1]evidence // by document
	postings [math.MaxUint16 + 1]Posting
}

// evidence is what the impacts say of one document. Shares are weighted by field, but for coverage.
type evidence struct {
	// Of the query word being added:
	share          float32
	exact, inTitle bool

	// Of all the words so far:
	total    float32 // the sum of their shares
	coverage float32 // the same, in titles alone
	weakest  float32 // the least of their shares
	untitled float32 // the sum of the best densities of those that are in no title
	titled   uint16  // how many are in a title
	inexact  uint16  // how many are nowhere spelt as typed
}

// Bounds yields, for each of the documents, a number that its relevance cannot exceed.
// found has, for each of the scorer's Patterns, the impacts of all that it Scores in those documents.
func (b *Bounder) Bounds(s *Scorer, documents []uint16, found [][]Impacts) iter.Seq2[uint16, float32] {
	return func(yield func(uint16, float32) bool) {
		for _, document := range documents {
			b.evidence[document] = evidence{weakest: math.MaxFloat32}
		}
		for position := s.optional; position < len(s.words); position++ {
			for i := range s.patterns {
				if p := &s.patterns[i]; p.from <= position && position < p.to {
					b.add(s.query, p, found[i])
				}
			}
			b.endWord(documents, float32(s.required()))
		}
		limits := s.limits()
		for _, document := range documents {
			if !yield(document, limits.bound(&b.evidence[document])) {
				return
			}
		}
	}
}

func (b *Bounder) add(q Query, p *Pattern, found []Impacts) {
	for _, impacts := range found {
		weight := float32(math.Pow(q.weight(impacts.Field)/q.weight(Titles), 1/flatness))
		exact, inTitle := p.isExact(impacts.Term), q.matchesInFull(impacts.Field)
		for _, posting := range b.postings[:impacts.Read(b.postings[:])] {
			e, impact := &b.evidence[posting.Document], posting.Impact
			if share := weight * shares[impact]; !p.Prefix {
				e.share += share
			} else if share > e.share { // a prefix counts once in a line
				e.share = share
			}
			e.exact = e.exact || exact
			if inTitle {
				e.inTitle = true
				e.coverage += shares[impact]
			}
		}
	}
}

func (b *Bounder) endWord(documents []uint16, words float32) {
	for _, document := range documents {
		e := &b.evidence[document]
		e.total += e.share
		if e.share < e.weakest {
			e.weakest = e.share
		}
		if e.inTitle {
			e.titled++
		} else {
			e.untitled += mostDensity(words * e.share)
		}
		if !e.exact {
			e.inexact++
		}
		e.share, e.exact, e.inTitle = 0, false, false
	}
}

// limits are the factors of a query's bounds that are the same for every document.
type limits struct {
	words     float32
	complete  []float32 // on a line that has every word, by how many of them are inexact
	scattered float32
	wordOrder float32
	inFull    float32 // the relevance of a title matched in full
}

// rounding allows for the error of float32 arithmetic.
const rounding = 1.001

func (s *Scorer) limits() limits {
	class, words, weight := s.query.Class, float64(s.required()), rounding*s.query.weight(Titles)
	best := Relevance{Base: weight}
	if class == Keyword {
		best.Base *= 1 + echo*mostEcho
	}
	if class.rewardsFirstWord() {
		best.Bonuses.FirstWord = firstWordBonus
	}
	l := limits{words: float32(words), scattered: float32(weight * scattered / words), wordOrder: 1}
	for inexact := range s.required() + 1 {
		l.complete = append(l.complete, float32(best.Value()*math.Pow(stemOnly, float64(inexact)/words)))
	}
	if class.rewardsWordOrder() {
		l.wordOrder = wordOrderBonus
	}
	if class.rewardsFirstWord() {
		// A scattered match can keep the bonus of a line that has every word.
		l.scattered, l.inFull = l.scattered*firstWordBonus, rounding*firstWordBonus*fullMatchBonus
	} else if class == Keyword {
		l.inFull = rounding
	}
	return l
}

func (l *limits) bound(e *evidence) float32 {
	bound := l.complete[e.inexact] * mostDensity(l.words*e.weakest)
	// A word in a subtitle is credited with the density of the title proper, so only the total limits it.
	if apart := l.scattered * (e.untitled + float32(e.titled)*mostDensity(e.total)); apart > bound {
		bound = apart
	}
	if e.coverage*rounding >= 1 && l.inFull > bound {
		bound = l.inFull
	}
	if e.inexact == 0 {
		bound *= l.wordOrder
	}
	if bound < rounding*leastBase*wordOrderBonus*firstWordBonus {
		return rounding * leastBase * wordOrderBonus * firstWordBonus
	}
	return bound
}

// densities is looked up by a float32's exponent and first six bits, since math.Pow would take most of a large search's time.
var densities = func() []float32 {
	table := make([]float32, math.Float32bits(1)>>densityShift)
	for i := range table {
		table[i] = float32(math.Pow(float64(math.Float32frombits(uint32(i+1)<<densityShift)), flatness))
	}
	return table
}()

const densityShift = 23 - 6

// mostDensity is at least the share raised to flatness, and at most 1.
func mostDensity(share float32) float32 {
	if i := int(math.Float32bits(share) >> densityShift); i < len(densities) {
		return densities[i]
	}
	return 1
}
