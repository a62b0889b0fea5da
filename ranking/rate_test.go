package ranking

import (
	"flag"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	m.Run()
}

func valuesOf(numbers ...float64) []Value {
	values := make([]Value, len(numbers))
	for i, n := range numbers {
		values[i] = Value{Record: RecordID(i + 1), Value: n}
	}
	return values
}

func ratingsOf(badge Badge, values []Value) []int {
	earned := Rate(badge, values).Ratings()
	ratings := make([]int, len(values))
	for i, v := range values {
		ratings[i] = earned.Of(v.Record)
	}
	return ratings
}

func TestRate(t *testing.T) {
	ten := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	for name, c := range map[string]struct {
		badge  Badge
		values []float64
		want   []int
	}{
		"fifths":                         {Badge{}, ten, []int{1, 1, 2, 2, 3, 3, 4, 4, 5, 5}},
		"percentile":                     {Badge{Percentile: 50}, ten, []int{0, 0, 0, 0, 0, 1, 2, 3, 4, 5}},
		"the best always earns":          {Badge{Percentile: 100}, []float64{1, 7, 7}, []int{0, 5, 5}},
		"a tie takes its lowest place":   {Badge{}, []float64{1, 1, 1, 1, 2}, []int{1, 1, 1, 1, 5}},
		"a low tie fails the percentile": {Badge{Percentile: 50}, []float64{1, 1, 1, 2, 3}, []int{0, 0, 0, 1, 5}},
		"one value":                      {Badge{}, []float64{3, 3}, []int{5, 5}},
		"discard counts distinct values": {Badge{Discard: 2}, []float64{1, 1, 2, 3, 4}, []int{0, 0, 0, 1, 5}},
		"discard everything":             {Badge{Discard: 9}, []float64{1, 2}, []int{0, 0}},
		"lower is better":                {Badge{Parameter: RecordAge, Discard: 1}, []float64{0, 5, 9}, []int{5, 1, 0}},
		"fixed skips the other steps":    {Badge{FixedRating: 2, Discard: 1, Percentile: 99}, []float64{1, 9}, []int{2, 2}},
		"six decimals":                   {Badge{}, []float64{1, 2, 2.0000001}, []int{1, 5, 5}},
		"nothing":                        {Badge{}, nil, []int{}},
	} {
		if got := ratingsOf(c.badge, valuesOf(c.values...)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestDecimalPercentileIsExact(t *testing.T) {
	numbers := make([]float64, 1000)
	for i := range numbers {
		numbers[i] = float64(i + 1)
	}
	for percentile, want := range map[float64]int{99.8: 2, 57.7: 423, 64.4: 356} {
		if got := Rate(Badge{Percentile: percentile}, valuesOf(numbers...)).Statistics.Earners; got != want {
			t.Errorf("percentile %v: %d earners, want %d", percentile, got, want)
		}
	}
}

func TestStatistics(t *testing.T) {
	got := Rate(Badge{Discard: 1, Percentile: 50}, valuesOf(1, 2, 4, 4, 4, 5, 5, 7, 9)).Statistics
	got.Histogram = nil
	want := Statistics{
		Count: 8, Mean: 5, Median: 4.5, Mode: 4, Min: 2, Max: 9, StdDev: 2,
		Discarded: 1, DiscardCut: 1, Earners: 4, EarningCut: 5, ByRating: [5]int{2, 0, 1, 0, 1},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func drawCase(t *rapid.T) (Badge, []Value) {
	badge := Badge{
		Parameter:  rapid.SampledFrom([]Parameter{Circulations, RecordAge}).Draw(t, "parameter"),
		Percentile: rapid.SampledFrom([]float64{0, 50, 75, 97.5, 100}).Draw(t, "percentile"),
		Discard:    rapid.IntRange(0, 3).Draw(t, "discard"),
	}
	step := rapid.SampledFrom([]float64{1, 0.125, 40}).Draw(t, "step")
	number := rapid.Map(rapid.IntRange(0, 30), func(n int) float64 { return float64(n) * step })
	return badge, valuesOf(rapid.SliceOfN(number, 0, 80).Draw(t, "values")...)
}

func TestABetterValueNeverRatesLowerAndTiesShareAFate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		badge, values := drawCase(t)
		ratings := ratingsOf(badge, values)
		for i, a := range values {
			for j, b := range values {
				atLeastAsGood := a.Value == b.Value || (a.Value > b.Value) != badge.Info().LowerIsBetter
				if atLeastAsGood && ratings[i] < ratings[j] {
					t.Fatalf("%v rates %d but %v rates %d", a.Value, ratings[i], b.Value, ratings[j])
				}
			}
		}
	})
}

func TestRowOrderIsIrrelevant(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		badge, values := drawCase(t)
		if a, b := Rate(badge, values), Rate(badge, rapid.Permutation(values).Draw(t, "shuffled")); !reflect.DeepEqual(a, b) {
			t.Fatalf("%+v\n%+v", a, b)
		}
	})
}

func TestTheHistogramAccountsForEveryRecord(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		badge, values := drawCase(t)
		outcome := Rate(badge, values)
		var all, earners, discarded int
		for _, bin := range outcome.Statistics.Histogram {
			all, earners, discarded = all+bin.Discarded+bin.Below+bin.Earners, earners+bin.Earners, discarded+bin.Discarded
		}
		if all != len(values) || earners != len(outcome.Scores) || discarded != outcome.Statistics.Discarded {
			t.Fatalf("%+v", outcome.Statistics)
		}
	})
}

func TestCombineIsTheWeightedMean(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var badges []Weighted
		for range rapid.IntRange(0, 4).Draw(t, "badges") {
			badge, values := drawCase(t)
			badges = append(badges, Weighted{Rate(badge, values).Ratings(), rapid.IntRange(1, 5).Draw(t, "weight")})
		}
		popularity, earners := Combine(badges), 0
		for record := range RecordID(90) {
			var points, weight float64
			for _, badge := range badges {
				if rating := badge.Of(record); rating > 0 {
					points, weight = points+float64(rating*badge.Weight), weight+float64(badge.Weight)
				}
			}
			if got, want := popularity.Of(record).Popularity(), points/math.Max(weight, 1); got != want {
				t.Fatalf("record %d has popularity %v, want %v", record, got, want)
			}
			earners += int(min(weight, 1))
		}
		if got := len(popularity.Records(func(Standing) bool { return true })); got != earners {
			t.Fatalf("%d records are listed, want %d", got, earners)
		}
	})
}

func TestPulledDown(t *testing.T) {
	popularity := Combine([]Weighted{{Ratings{Records: []RecordID{1, 2, 3}, Ratings: []uint8{5, 3, 1}}, 2}})
	if got := popularity.PulledDown(Ratings{Records: []RecordID{1, 2, 3, 4}, Ratings: []uint8{3, 3, 3, 3}}); got != 1 {
		t.Errorf("a rating of 3 pulls down %d records, want only the one rated 5", got)
	}
}
