package query

import (
	"iter"
	"math"
)

// Most of a large search's matches can be ruled out without even a bound. A line's density is at most the sum of the
// shares that the query's n words take up, so to reach some relevance a record needs one word with an nth of that density.
// In a field that counts for little, such as the notes, no share may be enough. Its postings are then not read at all.

// PartialCeiling is the most that a record can score unless the query has the whole of one of its titles.
func (s *Scorer) PartialCeiling() float64 {
	l := &s.limits
	return float64(l.complete[0] * l.echoes[fieldCount] * l.wordOrder)
}

// AnyMayReach reports whether a match may have that relevance whatever its impacts, so that Contenders is of no use.
func AnyMayReach(relevance float64) bool { return relevance <= leastBound }

// Contenders yields, perhaps several times over, every document whose relevance may be least or more. found is as for Bounds.
func (b *Bounder) Contenders(s *Scorer, least float64, found [][]Impacts) iter.Seq[uint16] {
	return func(yield func(uint16) bool) {
		l, words := &s.limits, float64(s.required())
		needed := math.Pow(least/s.PartialCeiling(), 1/flatness) / words
		for position := s.optional; position < len(s.words); position++ {
			for lists := s.listsAt(position, found); len(lists) > 0; {
				field := lists[0].Field
				// A word whose shares, times these, add up to a whole line is enough.
				perDensity, perCoverage := float32(float64(l.weights[field])/float64(wholeLine)/needed), float32(0)
				if l.titles&(1<<field) != 0 {
					perCoverage = float32(rounding * words)
				}
				b.postings = b.postings[:0]
				for ; len(lists) > 0 && lists[0].Field == field; lists = lists[1:] {
					if max(perDensity, perCoverage) >= 1 {
						b.read(lists[0])
					}
				}
				if !b.yieldSufficient(perDensity, perCoverage, yield) {
					return
				}
			}
		}
	}
}

// yieldSufficient adds up the postings that have been read, since a word's spellings may share a line.
func (b *Bounder) yieldSufficient(perDensity, perCoverage float32, yield func(uint16) bool) bool {
	for _, p := range b.postings {
		b.sums[p.Document] += max(perDensity*float32(shares[p.Impact.Density]), perCoverage*float32(shares[p.Impact.Coverage]))
	}
	more := true
	for _, p := range b.postings {
		if b.sums[p.Document] >= float32(wholeLine) {
			more = more && yield(p.Document)
		}
		b.sums[p.Document] = 0
	}
	return more
}
