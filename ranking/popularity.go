package ranking

import (
	"cmp"
	"math"
	"slices"
)

// Weighted is a badge's ratings with its weight.
type Weighted struct {
	Ratings
	Weight int
}

// Standing is the sum of the badges that a record has earned.
type Standing struct {
	Points      int32 // Σ rating × weight, rounded towards zero
	Weight      int32 // Σ weight
	Thousandths int32 // what that rounding left
}

// With adds a badge.
func (s Standing) With(rating, weight int) Standing { return s.withExact(rating*RatingUnit, weight) }

// withExact takes a rating in thousandths.
func (s Standing) withExact(rating, weight int) Standing {
	sum := s.sum() + int64(rating)*int64(weight)
	return Standing{int32(sum / RatingUnit), s.Weight + int32(weight), int32(sum % RatingUnit)}
}

func (s Standing) sum() int64 { return int64(s.Points)*RatingUnit + int64(s.Thousandths) }

// rounded is the nearest standing of the same weight whose popularity is in whole thousandths.
func (s Standing) rounded() Standing {
	return Standing{}.withExact(int(math.Round(s.Popularity()*RatingUnit)), int(s.Weight))
}

// Popularity is the weighted mean of the ratings, or 0 with none. A demoting badge can take it below 0, as far as -5.
func (s Standing) Popularity() float64 {
	if s.Weight == 0 {
		return 0
	}
	return float64(s.sum()) / (float64(s.Weight) * RatingUnit)
}

// Compare is negative if s is more popular than other, or as popular on more weight.
func (s Standing) Compare(other Standing) int {
	return cmp.Or(cmp.Compare(other.Popularity(), s.Popularity()), cmp.Compare(other.Weight, s.Weight))
}

// Level is a standing and how many records share it.
type Level struct {
	Standing
	Count int
}

// Popularity is every record's standing under a set of badges. Many records share
// a standing, so each record holds only the number of its level.
type Popularity struct {
	levels  []Level
	levelOf []uint32 // by record id; 0 is the level of no badge
}

// Combine works out the popularity that the badges give. Those of weight 0 play no part. If any is
// smooth, popularity is rounded to thousandths, which keeps the number of levels in the thousands.
func Combine(badges []Weighted) *Popularity {
	badges = slices.DeleteFunc(slices.Clone(badges), func(b Weighted) bool { return b.Weight == 0 || len(b.Records) == 0 })
	var last RecordID
	smooth := false
	for _, badge := range badges {
		last = max(last, badge.Records[len(badge.Records)-1])
		smooth = smooth || slices.ContainsFunc(badge.Exact, func(rating int16) bool { return rating%RatingUnit != 0 })
	}
	p := &Popularity{levels: []Level{{}}, levelOf: make([]uint32, last+1)}
	numbers := map[Standing]uint32{{}: 0}
	// Records are taken a block at a time, so that their sums need little memory.
	const block = 1 << 14
	standings, next := make([]Standing, block), make([]int, len(badges))
	for first := 0; first <= int(last); first += block {
		clear(standings)
		for b, badge := range badges {
			for ; next[b] < len(badge.Records) && int(badge.Records[next[b]]) < first+block; next[b]++ {
				s := &standings[int(badge.Records[next[b]])-first]
				*s = s.withExact(badge.thousandths(next[b]), badge.Weight)
			}
		}
		for i, standing := range standings[:min(block, int(last)+1-first)] {
			if standing.Weight == 0 {
				continue
			}
			if smooth {
				standing = standing.rounded()
			}
			level, known := numbers[standing]
			if !known {
				level = uint32(len(p.levels))
				numbers[standing], p.levels = level, append(p.levels, Level{Standing: standing})
			}
			p.levelOf[first+i] = level
			p.levels[level].Count++
		}
	}
	return p
}

// Of is a record's standing.
func (p *Popularity) Of(record RecordID) Standing {
	if int(record) >= len(p.levelOf) {
		return Standing{}
	}
	return p.levels[p.levelOf[record]].Standing
}

// Levels lists the standings that some record has earned, the most popular first, then by weight.
func (p *Popularity) Levels() []Level {
	levels := slices.Clone(p.levels[1:])
	slices.SortFunc(levels, func(a, b Level) int { return a.Compare(b.Standing) })
	return levels
}

// Places numbers the records by their standing, from 0 for those that compare puts first. Equals share a number.
func (p *Popularity) Places(compare func(a, b Standing) int) func(RecordID) uint32 {
	standings := make([]Standing, len(p.levels))
	for i, level := range p.levels {
		standings[i] = level.Standing
	}
	slices.SortFunc(standings, compare)
	places := make([]uint32, len(p.levels))
	for i, level := range p.levels {
		first, _ := slices.BinarySearchFunc(standings, level.Standing, compare)
		places[i] = uint32(first)
	}
	return func(record RecordID) uint32 {
		if int(record) >= len(p.levelOf) {
			return places[0]
		}
		return places[p.levelOf[record]]
	}
}

// Records lists, by id, the records that have earned a standing that keep accepts.
func (p *Popularity) Records(keep func(Standing) bool) []RecordID {
	kept, count := make([]bool, len(p.levels)), 0
	for i := 1; i < len(p.levels); i++ {
		kept[i] = keep(p.levels[i].Standing)
		if kept[i] {
			count += p.levels[i].Count
		}
	}
	records := make([]RecordID, 0, count)
	for record, level := range p.levelOf {
		if kept[level] {
			records = append(records, RecordID(record))
		}
	}
	return records
}

// Size is roughly the memory that p takes, in bytes.
func (p *Popularity) Size() int { return 4*len(p.levelOf) + 24*len(p.levels) }

// PulledDown counts the records whose popularity would fall if they also held these ratings.
func (p *Popularity) PulledDown(added Ratings) int {
	count, _ := p.Falls(Weighted{added, 1})
	return count
}

// Fall is a record's loss of popularity.
type Fall struct {
	Record   RecordID
	From, To float64
}

// Falls counts the records whose popularity would fall if they also held the badge, and gives the few that would fall furthest.
func (p *Popularity) Falls(added Weighted) (count int, furthest []Fall) {
	order := func(a, b Fall) int {
		return cmp.Or(cmp.Compare(b.From-b.To, a.From-a.To), cmp.Compare(a.Record, b.Record))
	}
	for i, record := range added.Records {
		before := p.Of(record)
		fall := Fall{record, before.Popularity(), before.withExact(added.thousandths(i), added.Weight).Popularity()}
		if fall.To < fall.From {
			count++
			furthest = keepFirst(furthest, fall, order)
		}
	}
	return count, furthest
}
