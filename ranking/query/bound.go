package query

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// An upper bound lets a search pass over a record without scoring it. The bounds
// here follow from two facts about a line's density, before it is raised to flatness:
// it is at most the sum of the shares of the line that the query's words account for,
// and for a query of n words it is at most n times any one of those shares.

// Bounder works out upper bounds on relevance. It holds only scratch space, so it is for one goroutine.
type Bounder struct {
	word      [math.MaxUint16 + 1]wordEvidence // by document; all zero between words
	query     [math.MaxUint16 + 1]evidence     // by index in the documents
	sums      [math.MaxUint16 + 1]float32      // by document; all zero between fields
	documents [math.MaxUint16 + 1]uint16
	postings  []Posting
}

// share is a share of a line, rounded up. Whole numbers let the loops over postings run without branches.
type share = uint32

const wholeLine share = 1 << 22

// fieldSet has a bit for each Field.
type fieldSet = uint8

// wordEvidence is what the impacts say of one query word in one document. Shares are weighted by field, but for coverage.
type wordEvidence struct {
	latest   share // in the field that was added last
	best     share // in any one field
	coverage share // in titles
	fields   fieldSet
	exactIn  fieldSet // where it is spelt as typed
	entireIn fieldSet // the titles in which it is so spelt, and is a whole word
}

// evidence is what the impacts say of a query's words in one document.
type evidence struct {
	total            share    // the sum of their best shares
	weakest          share    // the least of those
	coverage         share    // the sum of their shares in titles
	untitled         float32  // the sum of the best densities of those that are in no title
	titled           uint16   // how many are in a title
	inexact          uint16   // how many are nowhere spelt as typed
	withAny, withAll fieldSet // the fields that have any of them, and all of them
	allEntire        fieldSet // the titles that have all of them as whole words
}

// Bounds yields, for each of the documents, a number that its relevance cannot exceed.
// found has, for each of the scorer's Patterns, the impacts of all that it Scores in those documents.
// The scorer is not changed, so several goroutines may share it.
func (b *Bounder) Bounds(s *Scorer, all iter.Seq[uint16], found [][]Impacts) iter.Seq2[uint16, float32] {
	return func(yield func(uint16, float32) bool) {
		l, documents := &s.limits, slices.AppendSeq(b.documents[:0], all)
		for position := s.optional; position < len(s.words); position++ {
			for _, list := range s.listsAt(position, found) {
				b.add(l, list)
			}
			b.endWord(l, documents, position == s.optional)
		}
		for i, document := range documents {
			if !yield(document, l.bound(&b.query[i])) {
				return
			}
		}
	}
}

type patternImpacts struct {
	*Impacts
	exact, entire, prefix bool
}

// listsAt gives the impacts of one query word, field by field, with its exact spellings first in each.
func (s *Scorer) listsAt(position int, found [][]Impacts) (lists []patternImpacts) {
	for i := range s.patterns {
		p := &s.patterns[i]
		for j := 0; p.from <= position && position < p.to && j < len(found[i]); j++ {
			list := &found[i][j]
			lists = append(lists, patternImpacts{list, p.isExact(list.Term), p.isEntire(list.Term), p.Prefix})
		}
	}
	slices.SortFunc(lists, func(a, b patternImpacts) int { return a.order() - b.order() })
	return lists
}

func (list patternImpacts) order() int {
	if list.exact {
		return 2 * int(list.Field)
	}
	return 2*int(list.Field) + 1
}

// read appends a list's postings to those that have been read.
func (b *Bounder) read(list patternImpacts) {
	b.postings = slices.Grow(b.postings, list.Most+1)
	b.postings = b.postings[:len(b.postings)+list.Read(b.postings[len(b.postings):cap(b.postings)])]
}

func (b *Bounder) add(l *limits, list patternImpacts) {
	field := fieldSet(1) << list.Field
	exactIn, entireIn, addsUpIn := field, field, field
	if !list.exact {
		exactIn = 0
	}
	if !list.entire {
		entireIn = 0
	}
	if list.prefix { // it counts once in a line
		addsUpIn = 0
	}
	b.postings = b.postings[:0]
	b.read(list)
	weight, postings := l.weights[list.Field], b.postings
	for _, posting := range postings {
		e := &b.word[posting.Document]
		earlier := e.latest
		if e.fields&addsUpIn == 0 {
			earlier = 0
		}
		own := min(earlier+scale(shares[posting.Impact.Density], weight), wholeLine)
		e.latest, e.fields, e.exactIn = own, e.fields|field, e.exactIn|exactIn
		if stemmed := scale(own, l.stemOnly); e.exactIn&field == 0 {
			own = stemmed
		}
		e.best = max(e.best, own)
	}
	if l.titles&field != 0 {
		for _, posting := range postings {
			e := &b.word[posting.Document]
			e.coverage, e.entireIn = min(e.coverage+shares[posting.Impact.Coverage], wholeLine), e.entireIn|entireIn
		}
	}
}

// scale multiplies two shares.
func scale(a, b share) share { return share(uint64(a)*uint64(b)/uint64(wholeLine)) + 1 }

func (b *Bounder) endWord(l *limits, documents []uint16, first bool) {
	for i, document := range documents {
		w, e := &b.word[document], &b.query[i]
		if first {
			*e = evidence{weakest: wholeLine, withAll: math.MaxUint8, allEntire: math.MaxUint8}
		}
		best := w.best
		if w.exactIn == 0 { // limits.complete allows for this word, so its share must not
			best = share(min(uint64(best)*uint64(l.undoStemOnly)/uint64(wholeLine)+1, uint64(wholeLine)))
			e.inexact++
		}
		e.total, e.weakest, e.coverage = min(e.total+best, wholeLine), min(e.weakest, best), min(e.coverage+w.coverage, wholeLine)
		e.withAny, e.withAll, e.allEntire = e.withAny|w.fields, e.withAll&w.fields, e.allEntire&w.entireIn
		if w.fields&l.titles != 0 {
			e.titled++
		} else {
			e.untitled += mostDensity(l.words * float32(best))
		}
		*w = wordEvidence{}
	}
}

// limits are the factors of a query's bounds that are the same for every document.
type limits struct {
	words        float32
	weights      [fieldCount]share // what a share in each field counts for, before it is raised to flatness
	stemOnly     share             // likewise, for a word that is there only by its stem
	undoStemOnly share             // the inverse of that
	titles       fieldSet          // where a line can match in full

	complete  []float32 // on a line that has every word, by how many of them are inexact
	echoes    [fieldCount + 1]float32
	scattered float32
	wordOrder float32
	inFull    float32 // the relevance of a title matched in full
	withName  float32 // and of one that is typed with words of its author's name
}

// rounding allows for the error of float32 arithmetic.
const rounding = 1.001

// leastBound allows for leastBase, which a match scores however little of it matches.
const leastBound = rounding * leastBase * wordOrderBonus * firstWordBonus

func (q Query) limits(required int) limits {
	words, weight := float64(required), rounding*q.weight(Titles)
	unflatten := func(factor float64) share { return share(math.Ceil(math.Pow(factor, 1/flatness) * float64(wholeLine))) }
	l := limits{
		words: float32(words), scattered: float32(weight * scattered / words), wordOrder: 1,
		stemOnly: unflatten(math.Pow(stemOnly, 1/words)), undoStemOnly: unflatten(math.Pow(stemOnly, -1/words)),
	}
	for field := range fieldCount {
		l.weights[field] = unflatten(q.weight(field) / q.weight(Titles))
		if q.matchesInFull(field) {
			l.titles |= 1 << field
		}
	}
	for n := range l.echoes {
		l.echoes[n] = 1
		if q.Class == Keyword {
			l.echoes[n] += echo * float32(min(n, mostEcho))
		}
	}
	if q.Class.rewardsWordOrder() {
		l.wordOrder = wordOrderBonus
	}
	if q.Class.rewardsFirstWord() {
		// A scattered match can keep the bonus of a line that has every word.
		weight *= firstWordBonus
		l.scattered, l.inFull = l.scattered*firstWordBonus, rounding*firstWordBonus*fullMatchBonus
	} else if q.Class == Keyword {
		l.inFull = rounding
		if required > 1 {
			l.withName = rounding * titleAndAuthor
		}
	}
	for inexact := range required + 1 {
		l.complete = append(l.complete, float32(weight*math.Pow(stemOnly, float64(inexact)/words)))
	}
	return l
}

func (l *limits) bound(e *evidence) float32 {
	// A word in a subtitle is credited with the density of the title proper, so only the total limits it.
	bound := l.scattered * (e.untitled + float32(e.titled)*mostDensity(float32(e.total)))
	if e.coverage == wholeLine && e.allEntire != 0 {
		bound = max(bound, l.inFull)
	} else if e.coverage == wholeLine && e.withAny&(1<<Authors) != 0 {
		bound = max(bound, l.withName)
	}
	if e.withAll != 0 { // one line may have every word
		complete := l.complete[e.inexact] * mostDensity(l.words*float32(e.weakest))
		if e.withAll&(1<<Titles) != 0 {
			complete *= l.echoes[bits.OnesCount8(e.withAny)-1]
		}
		if complete > bound {
			bound = complete
		}
		if e.inexact == 0 {
			bound *= l.wordOrder
		}
	}
	if bound < leastBound {
		return leastBound
	}
	return bound
}

// densities is looked up by a float32's exponent and first six bits, since math.Pow would take most of a large search's time.
var densities = func() []float32 {
	table := make([]float32, math.Float32bits(float32(wholeLine))>>densityShift)
	for i := range table {
		table[i] = float32(math.Pow(float64(math.Float32frombits(uint32(i+1)<<densityShift))/float64(wholeLine), flatness))
	}
	return table
}()

const densityShift = 23 - 6

// mostDensity takes a share, and gives at least that raised to flatness, and at most 1.
func mostDensity(share float32) float32 {
	if i := int(math.Float32bits(share) >> densityShift); i < len(densities) {
		return densities[i]
	}
	return 1
}
