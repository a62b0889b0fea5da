package ranking

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSmoothRatings(t *testing.T) {
	for name, c := range map[string]struct {
		parameter    Parameter
		values, want []float64
	}{
		"each tenfold adds as much": {Circulations, []float64{9, 90, 900}, []float64{1, 3, 5}},
		"the top stays apart":       {Circulations, []float64{1, 9900, 10000}, []float64{1, 4.996, 5}},
		"lower is better":           {PublicationAge, []float64{0, 3, 15}, []float64{5, 3, 1}},
		"negative values":           {ListValue, []float64{-4, -1, 11}, []float64{1, 3, 5}},
		"all alike":                 {Circulations, []float64{7, 7}, []float64{5, 5}},
	} {
		ratings := Rate(Badge{Parameter: c.parameter, Smooth: true}, valuesOf(c.values...)).Ratings()
		var got []float64
		for _, record := range ratings.Records {
			got = append(got, Combine([]Weighted{{ratings, 3}}).Of(record).Popularity())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestWeightZeroAndDemotion(t *testing.T) {
	fixed := func(rating int, titles ...float64) Ratings {
		return Rate(Badge{Parameter: HasCopies, FixedRating: rating}, valuesOf(titles...)).Ratings()
	}
	liked := Combine([]Weighted{{fixed(4, 1), 3}, {fixed(1, 1, 1, 1), 0}})
	if liked.Of(1).Popularity() != 4 || liked.Of(2) != (Standing{}) {
		t.Errorf("a badge of weight 0 counts: %v, %v", liked.Of(1), liked.Of(2))
	}
	demoted := Weighted{fixed(-2, 1, 1), 1}
	if p := Combine([]Weighted{{fixed(4, 1), 3}, demoted}); p.Of(1).Popularity() != 2.5 || p.Of(2).Compare(p.Of(3)) <= 0 {
		t.Errorf("got %v, and %v for a title that should follow those with no badge", p.Of(1), p.Of(2))
	}
	if count, falls := liked.Falls(demoted); count != 2 || !slices.Equal(falls, []Fall{{2, 0, -2}, {1, 4, 2.5}}) {
		t.Errorf("got %d: %v", count, falls)
	}
}

func TestSmoothBadgesGiveFewLevels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var badges []Weighted
	for weight := range 3 {
		numbers := make([]float64, 40_000)
		for i := range numbers {
			numbers[i] = 1 + float64(random.IntN(1000))
		}
		badges = append(badges, Weighted{Rate(Badge{Parameter: Circulations, Smooth: true}, valuesOf(numbers...)).Ratings(), 7 + 4*weight})
	}
	levels, records := Combine(badges).Levels(), 0
	for _, level := range levels {
		records += level.Count
	}
	if len(levels) > 4*RatingUnit+1 || records != 40_000 {
		t.Errorf("%d levels hold %d records", len(levels), records)
	}
}
