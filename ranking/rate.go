package ranking

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"
)

// Value is a record's raw value for a badge's parameter.
type Value struct {
	Record RecordID
	Value  float64
	Reason Reason // for Expected Demand
}

// Score is a record that earned a badge.
type Score struct {
	Record RecordID `json:"record"`
	Value  float64  `json:"value"`
	Rating int      `json:"rating"`          // negative if the badge demotes
	Exact  float64  `json:"exact,omitempty"` // a smooth badge's rating before it was rounded
	Reason Reason   `json:"reason,omitempty"`
}

// ExactRating is the rating that counts in popularity.
func (s Score) ExactRating() float64 { return cmp.Or(s.Exact, float64(s.Rating)) }

// Outcome is what a badge makes of a set of raw values.
type Outcome struct {
	Scores     []Score // in order of record id
	Statistics Statistics
}

// tie is the records that share one value, and so get the same rating.
type tie struct {
	value  float64
	count  int
	rating int // 0 if they do not earn the badge
	exact  float64
}

// Rate applies the badge's threshold, and then its discard, percentile and scale, or its
// fixed rating. Each record may appear once; their order does not matter.
func Rate(badge Badge, values []Value) Outcome {
	ties := tiesWorstFirst(values, badge.Info().LowerIsBetter)
	short := sort.Search(len(ties), func(i int) bool { return badge.Reaches(ties[i].value) })
	discarded := short
	if badge.FixedRating != 0 {
		for i := short; i < len(ties); i++ {
			ties[i].rating = badge.FixedRating
		}
	} else {
		discarded = min(short+badge.Discard, len(ties))
		assign := assignQuintiles
		if badge.Smooth {
			assign = assignSmoothly
		}
		assign(earners(ties[discarded:], badge.Percentile))
	}

	outcome := Outcome{Statistics: describe(ties, discarded)}
	ratings := make(map[float64]tie, len(ties))
	for _, t := range ties {
		ratings[t.value] = t
	}
	outcome.Scores = make([]Score, 0, outcome.Statistics.Earners)
	for _, v := range values {
		if t := ratings[round6(v.Value)]; t.rating != 0 {
			outcome.Scores = append(outcome.Scores, Score{v.Record, t.value, t.rating, t.exact, v.Reason})
		}
	}
	slices.SortFunc(outcome.Scores, func(a, b Score) int { return cmp.Compare(a.Record, b.Record) })
	return outcome
}

func round6(value float64) float64 { return math.Round(value*1e6) / 1e6 }

func tiesWorstFirst(values []Value, lowerIsBetter bool) []tie {
	counts := map[float64]int{}
	for _, v := range values {
		counts[round6(v.Value)]++
	}
	ties := make([]tie, 0, len(counts))
	for _, value := range slices.Sorted(maps.Keys(counts)) {
		ties = append(ties, tie{value: value, count: counts[value]})
	}
	if lowerIsBetter {
		slices.Reverse(ties)
	}
	return ties
}

func size(ties []tie) int {
	n := 0
	for _, t := range ties {
		n += t.count
	}
	return n
}

// earners is the tail of the population that beats the percentile. The best value always does.
func earners(population []tie, percentile float64) []tie {
	// Whole millionths of a percent, so that 99.9% of 1,000 is exactly 999.
	needed := int64(math.Round(percentile*1e6)) * int64(size(population))
	var beaten int64
	for i, t := range population {
		if beaten*100e6 >= needed || i == len(population)-1 {
			return population[i:]
		}
		beaten += int64(t.count)
	}
	return nil
}

func assignQuintiles(earners []tie) {
	n, beaten := size(earners), 0
	for i := range earners {
		earners[i].rating = 1 + MaxRating*beaten/n
		beaten += earners[i].count
	}
	if n > 0 {
		earners[len(earners)-1].rating = MaxRating
	}
}

// assignSmoothly rates the worst earner 1 and the best 5, on a logarithmic scale, so that doubling a
// value adds as much at the top as at the bottom. Values that go down to 0 or below are first shifted to begin at 1.
func assignSmoothly(earners []tie) {
	if len(earners) == 0 {
		return
	}
	worst, best := earners[0].value, earners[len(earners)-1].value
	shift := 0.0
	if lowest := min(worst, best); lowest <= 0 {
		shift = 1 - lowest
	}
	for i, t := range earners {
		share := 1.0
		if worst != best {
			share = math.Log((t.value+shift)/(worst+shift)) / math.Log((best+shift)/(worst+shift))
		}
		earners[i].exact = math.Round((1+(MaxRating-1)*share)*RatingUnit) / RatingUnit
		earners[i].rating = int(math.Round(earners[i].exact))
	}
}
