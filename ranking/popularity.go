package ranking

import (
	"cmp"
	"slices"
)

// Ratings are one badge's ratings: parallel lists in order of record id.
type Ratings struct {
	Records []RecordID
	Ratings []uint8
}

// Ratings drops the outcome's values.
func (o Outcome) Ratings() Ratings {
	r := Ratings{make([]RecordID, len(o.Scores)), make([]uint8, len(o.Scores))}
	for i, score := range o.Scores {
		r.Records[i], r.Ratings[i] = score.Record, uint8(score.Rating)
	}
	return r
}

// Of is the record's rating, or 0 if it did not earn the badge.
func (r Ratings) Of(record RecordID) int {
	if i, ok := slices.BinarySearch(r.Records, record); ok {
		return int(r.Ratings[i])
	}
	return 0
}

// Weighted is a badge's ratings with its weight.
type Weighted struct {
	Ratings
	Weight int
}

// Standing is the sum of the badges that a record has earned.
type Standing struct {
	Points int32 // Σ rating × weight
	Weight int32 // Σ weight
}

// With adds a badge.
func (s Standing) With(rating, weight int) Standing {
	return Standing{s.Points + int32(rating*weight), s.Weight + int32(weight)}
}

// Popularity is the weighted mean of the ratings, or 0 with none.
func (s Standing) Popularity() float64 {
	if s.Weight == 0 {
		return 0
	}
	return float64(s.Points) / float64(s.Weight)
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

// Popularity is every record's standing under a set of badges. Few standings
// are possible, so each record holds only the number of its level.
type Popularity struct {
	levels  []Level
	levelOf []uint32 // by record id; 0 is the level of no badge
}

// Combine works out the popularity that the badges give.
func Combine(badges []Weighted) *Popularity {
	var last RecordID
	for _, badge := range badges {
		if n := len(badge.Records); n > 0 {
			last = max(last, badge.Records[n-1])
		}
	}
	p := &Popularity{levels: []Level{{}}, levelOf: make([]uint32, last+1)}
	numbers := map[Standing]uint32{}
	for _, badge := range badges {
		// A record's new level depends only on its old one and its rating.
		next := make([][MaxRating + 1]uint32, len(p.levels))
		for i, record := range badge.Records {
			old, rating := p.levelOf[record], badge.Ratings.Ratings[i]
			if next[old][rating] == 0 {
				standing := p.levels[old].With(int(rating), badge.Weight)
				if numbers[standing] == 0 {
					numbers[standing] = uint32(len(p.levels))
					p.levels = append(p.levels, Level{Standing: standing})
				}
				next[old][rating] = numbers[standing]
			}
			p.levelOf[record] = next[old][rating]
		}
	}
	for _, level := range p.levelOf {
		p.levels[level].Count++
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

// Levels lists the standings that some record has earned, the most popular first, then the weightiest.
func (p *Popularity) Levels() []Level {
	levels := slices.DeleteFunc(slices.Clone(p.levels[1:]), func(l Level) bool { return l.Count == 0 })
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
		if kept[i] = keep(p.levels[i].Standing); kept[i] {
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
func (p *Popularity) Size() int { return 4*len(p.levelOf) + 16*len(p.levels) }

// PulledDown counts the records whose popularity would fall if they also held these ratings.
func (p *Popularity) PulledDown(added Ratings) int {
	n := 0
	for i, record := range added.Records {
		if float64(added.Ratings[i]) < p.Of(record).Popularity() {
			n++
		}
	}
	return n
}
