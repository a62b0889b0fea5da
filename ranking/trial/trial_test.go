package trial

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"laurel/ranking"
)

func TestPlacesAreThoseOfTheSearchsOwnOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		candidates, badges := make([]ranking.Candidate, 1+random.IntN(150)), []ranking.Weighted{{Weight: 1}, {Weight: 3}}
		for i := range candidates {
			id := ranking.RecordID(i + 1)
			candidates[i] = ranking.Candidate{Record: id, Code: strconv.Itoa(i), Year: 1000 * random.IntN(3), Relevance: 1 + float64(random.IntN(4))/10}
			for b := range badges {
				if rating := random.IntN(6); rating > 0 {
					badges[b].Records, badges[b].Ratings.Ratings = append(badges[b].Records, id), append(badges[b].Ratings.Ratings, uint8(rating))
				}
			}
		}
		list, popularity := NewList(slices.Clone(candidates)), ranking.Combine(badges)
		for i := range candidates {
			candidates[i].Standing = popularity.Of(candidates[i].Record)
		}
		for _, sort := range []ranking.Sort{ranking.ByRelevance, ranking.ByPopularity, ranking.ByAdjusted} {
			order := ranking.Order{Sort: sort, MPIM: 1.2}
			slices.SortFunc(candidates, func(a, b ranking.Candidate) int { return order.Compare(&a, &b) })
			for ahead, candidate := range candidates {
				c, _ := list.Case(candidate.Record, 1)
				if got := ByOrder(order, popularity)(c); got != (Place{Ahead: min(ahead, Depth)}) {
					t.Fatalf("%s: %+v, but %d are ahead", sort, got, ahead)
				}
			}
		}
	}
}

func TestMeasures(t *testing.T) {
	for place, want := range map[Place][3]float64{
		{}: {1, 1, 1}, {Ahead: 9}: {0.1, 1, 0}, {Ahead: 10}: {1.0 / 11, 0, 0}, {Ahead: 99}: {0.01, 0, 0}, {Ahead: 100}: {0, 0, 0},
		{Tied: 1}: {0.75, 1, 0.5}, {Ahead: 99, Tied: 1}: {0.005, 0, 0},
	} {
		if got := [3]float64{ReciprocalRank(place), TopTen(place), First(place)}; got != want {
			t.Errorf("%+v: got %v, want %v", place, got, want)
		}
	}
}

func titles(loans ...int) []Case {
	cases := make([]Case, len(loans))
	for i, n := range loans {
		cases[i] = Case{target: match{record: ranking.RecordID(i)}, Loans: n}
	}
	return cases
}

func TestMoreLoansOfTheSameTitlesAreNoMoreEvidence(t *testing.T) {
	places := []Place{{}, {Ahead: 1}, {Ahead: 3}, {}, {Ahead: 1}}
	once := Average(titles(1, 1, 1, 1, 1), places, ReciprocalRank)
	often := Average(slices.Repeat(titles(50, 50, 50, 50, 50), 2), slices.Repeat(places, 2), ReciprocalRank)
	if once.String() != often.String() || once.Value != 0.65 {
		t.Errorf("once each %v, a hundred times each %v", once, often)
	}
}

func TestLittleEvidenceGivesWideIntervals(t *testing.T) {
	if got := Gain(titles(900), []Place{{}}, []Place{{Ahead: 1}}, ReciprocalRank); got != (Estimate{0.5, -1, 1}) {
		t.Errorf("one title: %v", got)
	}
	// Wilson's interval for 30 of 30, with Student's 2.045 in place of 1.96.
	if got := Average(titles(slices.Repeat([]int{1}, 30)...), make([]Place, 30), First); got.String() != "1.000 (0.878 to 1.000)" {
		t.Errorf("thirty titles, all first: %v", got)
	}
}

// Loans are as skewed as a library's, and each title has one place for all of its loans.
func TestIntervalsHoldTheTruthAtLeastNineteenTimesInTwenty(t *testing.T) {
	const libraries, size, truth = 1000, 200, (1 + 1.0/2 + 1.0/3 + 1.0/4) / 4
	random := rand.New(rand.NewPCG(2, 2))
	zipf := rand.NewZipf(random, 2, 1, 200)
	var means, gains int
	for range libraries {
		loans, places, others := make([]int, size), make([]Place, size), make([]Place, size)
		for i := range loans {
			loans[i], places[i].Ahead, others[i].Ahead = 1+int(zipf.Uint64()), random.IntN(4), random.IntN(4)
		}
		if e := Average(titles(loans...), places, ReciprocalRank); e.Low <= truth && truth <= e.High {
			means++
		}
		if e := Gain(titles(loans...), places, others, ReciprocalRank); e.Low <= 0 && 0 <= e.High {
			gains++
		}
	}
	if min(means, gains) < 950 || max(means, gains) > 995 {
		t.Errorf("of %d intervals, %d hold the mean and %d the gain", libraries, means, gains)
	}
}

func TestTuneChangesOnlyWhatHelps(t *testing.T) {
	start := Settings{MPIM: 1.1, Badges: []Dials{{1, 0}, {3, 50}}}
	knobs := []Knob{MultiplierKnob, WeightKnob(0), PercentileKnob(0), WeightKnob(1), PercentileKnob(1)}
	got, err := Tune(start, knobs, func(s Settings) (float64, error) {
		trifle := float64(s.Badges[1].Weight) / 1e5
		return min(s.MPIM, 1.5) - math.Abs(float64(s.Badges[0].Weight-8)) - math.Abs(s.Badges[1].Percentile-90) + trifle, nil
	})
	if want := (Settings{MPIM: 1.5, Badges: []Dials{{8, 0}, {3, 90}}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	if start.Badges[0].Weight != 1 {
		t.Error("the starting settings were changed")
	}
}
