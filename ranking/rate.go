package ranking

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// Value is a record's raw value for a badge's parameter.
type Value struct {
	Record RecordID
	Value  float64
}

// Score is a record that earned a badge.
type Score struct {
	Record RecordID `json:"record"`
	Value  float64  `json:"value"`
	Rating int      `json:"rating"`
}

// Outcome is what a badge makes of a set of raw values.
type Outcome struct {
	Scores     []Score // in order of record id
	Statistics Statistics
}

// tie is the records that share one value, and so one fate.
type tie struct {
	value  float64
	count  int
	rating int // 0 if they do not earn the badge
}

// Rate applies the badge's discard, percentile and quintiles, or its fixed
// rating. Each record may appear once; their order does not matter.
func Rate(badge Badge, values []Value) Outcome {
	ties := tiesWorstFirst(values, badge.Info().LowerIsBetter)
	discarded := 0
	if badge.FixedRating > 0 {
		for i := range ties {
			ties[i].rating = badge.FixedRating
		}
	} else {
		discarded = min(badge.Discard, len(ties))
		assignQuintiles(earners(ties[discarded:], badge.Percentile))
	}

	outcome := Outcome{Statistics: describe(ties, discarded)}
	ratings := make(map[float64]int, len(ties))
	for _, t := range ties {
		ratings[t.value] = t.rating
	}
	outcome.Scores = make([]Score, 0, outcome.Statistics.Earners)
	for _, v := range values {
		value := round6(v.Value)
		if rating := ratings[value]; rating > 0 {
			outcome.Scores = append(outcome.Scores, Score{v.Record, value, rating})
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
