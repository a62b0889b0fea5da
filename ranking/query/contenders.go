package query

import (
	"iter"
	"math"
)

// Most of a large search's matches can be ruled out without even a bound. There are three ways to reach some relevance:
//
//   - One line has all the query's n words. Each then has an nth of the density needed, so it is enough to look at the rarest.
//   - The words are scattered, which halves the score. One of them then has an nth of a far greater density.
//   - The query has the whole of a title. One of its words then covers an nth of that.
//
// In a field that counts for little, such as the notes, no share may be enough. Its postings are then not read at all.

var scatteredShare = math.Pow(scattered, 1/flatness)

// PartialCeiling is the most that a record can score unless the query has the whole of one of its titles.
func (s *Scorer) PartialCeiling() float64 {
	l := &s.limits
	return float64(l.complete[0] * l.echoes[fieldCount] * l.wordOrder)
}

// AnyMayReach reports whether a match may have that relevance whatever its impacts, so that Contenders is of no use.
func AnyMayReach(relevance float64) bool { return relevance <= leastBound }

// Contenders yields, perhaps several times over, every document whose relevance may be least or more. found is as for Bounds.
// Unless wholeTitles is set, it may leave out those whose title the query has in full. They are the same for any least.
func (b *Bounder) Contenders(s *Scorer, least float64, wholeTitles bool, found [][]Impacts) iter.Seq[uint16] {
	return func(yield func(uint16) bool) {
		l, words := &s.limits, float64(s.required())
		byWord, rarest := s.listsByWord(found)
		for word, lists := range byWord {
			needed := math.Pow(least/s.PartialCeiling(), 1/flatness) / words
			if word != rarest {
				needed /= scatteredShare
			}
			for len(lists) > 0 {
				field := lists[0].Field
				// A word whose shares, times these, add up to a whole line is enough.
				perDensity, perCoverage := float32(float64(l.weights[field])/float64(wholeLine)/needed), float32(0)
				if wholeTitles && l.titles&(1<<field) != 0 {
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

// listsByWord gives listsAt for each required word, and says which of those has the fewest postings.
func (s *Scorer) listsByWord(found [][]Impacts) (byWord [][]patternImpacts, rarest int) {
	fewest := math.MaxInt
	for word := range s.required() {
		lists, postings := s.listsAt(s.optional+word, found), 0
		for _, list := range lists {
			postings += list.Most
		}
		if postings < fewest {
			rarest, fewest = word, postings
		}
		byWord = append(byWord, lists)
	}
	return byWord, rarest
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
