// Package trial is the arithmetic of the ranking lab: where a title stands in a
// list of results under some order, how sure an average of such places is, and
// the search for better settings. It has no database.
package trial

import (
	"iter"
	"slices"

	"laurel/ranking"
)

const (
	// Depth is the last place that counts. A title below it was not found.
	Depth = 100
	// firstPage is the last place that counts towards the top-10 share.
	firstPage = 10
)

// match is a quarter the size of a ranking.Candidate, since a trial holds millions.
type match struct {
	record    ranking.RecordID
	tiebreak  int32 // the higher wins a tie
	relevance float64
}

func (m match) candidate() ranking.Candidate {
	return ranking.Candidate{Record: m.record, Year: int(m.tiebreak), Relevance: m.relevance}
}

// List is the matches of one query, without their popularity.
type List struct{ matches []match }

// NewList keeps of each candidate only its relevance and how it fares in a tie. It reorders them.
func NewList(candidates []ranking.Candidate) List {
	ties := ranking.Order{Sort: ranking.ByNewest}
	slices.SortFunc(candidates, func(a, b ranking.Candidate) int { return ties.Compare(&a, &b) })
	matches := make([]match, len(candidates))
	for i, c := range candidates {
		matches[i] = match{c.Record, int32(len(candidates) - i), c.Relevance}
	}
	return List{matches}
}

// Len counts the matches.
func (l List) Len() int { return len(l.matches) }

// Case asks where a title, wanted so many times, stands in a list.
type Case struct {
	list   List
	target match
	Loans  int
}

// Case reports false if the title is not in the list.
func (l List) Case(title ranking.RecordID, loans int) (Case, bool) {
	i := slices.IndexFunc(l.matches, func(m match) bool { return m.record == title })
	if i < 0 {
		return Case{}, false
	}
	return Case{l, l.matches[i], loans}, true
}

// Records yields the records that match.
func (l List) Records() iter.Seq[ranking.RecordID] {
	return func(yield func(ranking.RecordID) bool) {
		for _, m := range l.matches {
			if !yield(m.record) {
				return
			}
		}
	}
}

// Title is the record that is wanted.
func (c Case) Title() ranking.RecordID { return c.target.record }

// Place is where a title stands: after Ahead others, and anywhere among Tied more.
type Place struct{ Ahead, Tied int }

// Measure is what a place is worth, from 0 to 1.
type Measure func(Place) float64

// ReciprocalRank is 1 for first place, ½ for second, and so on down to Depth.
func ReciprocalRank(p Place) float64 {
	sum := 0.0
	for rank := p.Ahead + 1; rank <= min(p.Ahead+1+p.Tied, Depth); rank++ {
		sum += 1 / float64(rank)
	}
	return sum / float64(p.Tied+1)
}

// TopTen is the chance of a place in the first ten.
func TopTen(p Place) float64 { return p.within(firstPage) }

// First is the chance of first place.
func First(p Place) float64 { return p.within(1) }

func (p Place) within(n int) float64 {
	return float64(min(max(n-p.Ahead, 0), p.Tied+1)) / float64(p.Tied+1)
}

// Ranker is a way of ordering results.
type Ranker func(Case) Place

// Places ranks each case.
func (r Ranker) Places(cases []Case) []Place {
	places := make([]Place, len(cases))
	for i, c := range cases {
		places[i] = r(c)
	}
	return places
}

// ByOrder ranks as the search does.
func ByOrder(order ranking.Order, popularity *ranking.Popularity) Ranker {
	return func(c Case) Place {
		target := c.target.candidate()
		target.Standing = popularity.Of(target.Record)
		return c.placeBehind(func(m match) bool {
			other := m.candidate()
			other.Standing = popularity.Of(m.record)
			return order.Compare(&other, &target) < 0
		})
	}
}

// ByCount ranks by a number for each record, the highest first, and then as Relevance does.
func ByCount(count func(ranking.RecordID) int) Ranker {
	order := ranking.Order{Sort: ranking.ByRelevance}
	return func(c Case) Place {
		target, own := c.target.candidate(), count(c.target.record)
		return c.placeBehind(func(m match) bool {
			if n := count(m.record); n != own {
				return n > own
			}
			other := m.candidate()
			return order.Compare(&other, &target) < 0
		})
	}
}

// ByChance gives every order of the matches the same chance.
func ByChance(c Case) Place { return Place{Tied: c.list.Len() - 1} }

func (c Case) placeBehind(beats func(match) bool) Place {
	ahead := 0
	for _, m := range c.list.matches {
		if beats(m) {
			ahead++
			if ahead == Depth {
				break
			}
		}
	}
	return Place{Ahead: ahead}
}
