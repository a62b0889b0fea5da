package ranking

import (
	"cmp"
	"math"
	"slices"
)

const histogramBins = 24

// Statistics describe a calculation. Count to StdDev are of the population,
// which is the records with a value less those discarded.
type Statistics struct {
	Count  int     `json:"count"`
	Mean   float64 `json:"mean"`
	Median float64 `json:"median"`
	Mode   float64 `json:"mode"` // the lowest, if several values are as common
	Min    float64 `json:"min"`
	Max    float64 `json:"max"`
	StdDev float64 `json:"std_dev"`

	Discarded  int            `json:"discarded"`   // records dropped before the population was counted
	DiscardCut float64        `json:"discard_cut"` // the best value discarded, if any was
	Earners    int            `json:"earners"`
	EarningCut float64        `json:"earning_cut"` // the worst value that earns, if any does
	ByRating   [MaxRating]int `json:"by_rating"`   // earners rated 1 to 5

	Histogram []Bin `json:"histogram"` // lowest values first, the discarded included

	Change *Change `json:"change,omitempty"` // from the scores that it replaced, if there were any

	Model *ModelChoice `json:"model,omitempty"` // for Expected Demand
}

// Bin counts the records whose values lie from Low to High, both included.
type Bin struct {
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
	Discarded int     `json:"discarded"`
	Below     int     `json:"below"` // in the population, but short of the percentile
	Earners   int     `json:"earners"`
}

// describe summarises rated ties, worst first, of which the first few were discarded.
func describe(ties []tie, discarded int) Statistics {
	s := Statistics{Discarded: size(ties[:discarded]), Histogram: histogram(ties, discarded)}
	if discarded > 0 {
		s.DiscardCut = ties[discarded-1].value
	}
	for _, t := range slices.Backward(ties) {
		if t.rating != 0 {
			s.Earners, s.EarningCut = s.Earners+t.count, t.value
		}
		if t.rating > 0 {
			s.ByRating[t.rating-1] += t.count
		}
	}
	population := slices.Clone(ties[discarded:])
	if len(population) == 0 {
		return s
	}
	slices.SortFunc(population, func(a, b tie) int { return cmp.Compare(a.value, b.value) })
	s.Count, s.Min, s.Max = size(population), population[0].value, population[len(population)-1].value
	s.Median = (nth(population, (s.Count-1)/2) + nth(population, s.Count/2)) / 2
	s.Mode = slices.MaxFunc(population, func(a, b tie) int { return cmp.Compare(a.count, b.count) }).value
	var sum, squares float64
	for _, t := range population {
		sum += t.value * float64(t.count)
	}
	s.Mean = sum / float64(s.Count)
	for _, t := range population {
		squares += (t.value - s.Mean) * (t.value - s.Mean) * float64(t.count)
	}
	s.StdDev = math.Sqrt(squares / float64(s.Count))
	return s
}

func nth(ascending []tie, n int) float64 {
	for _, t := range ascending {
		n -= t.count
		if n < 0 {
			return t.value
		}
	}
	return 0
}

// histogram uses bins of one width, a whole number where all the values are whole.
func histogram(ties []tie, discarded int) []Bin {
	if len(ties) == 0 {
		return nil
	}
	first, last := ties[0].value, ties[len(ties)-1].value
	low, high := min(first, last), max(first, last)
	count, width, gap := histogramBins, (high-low)/histogramBins, 0.0
	if low == high {
		count, width, gap = 1, 1, 1
	} else if !slices.ContainsFunc(ties, func(t tie) bool { return t.value != math.Trunc(t.value) }) {
		width, gap = math.Ceil((high-low+1)/histogramBins), 1
		count = int((high-low)/width) + 1
	}
	bins := make([]Bin, count)
	for i := range bins {
		bins[i].Low, bins[i].High = round6(low+float64(i)*width), round6(low+float64(i+1)*width-gap)
	}
	for i, t := range ties {
		switch bin := &bins[min(int((t.value-low)/width), count-1)]; {
		case i < discarded:
			bin.Discarded += t.count
		case t.rating == 0:
			bin.Below += t.count
		default:
			bin.Earners += t.count
		}
	}
	return bins
}
