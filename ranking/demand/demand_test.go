package demand

import (
	"math"
	"math/rand/v2"
	"testing"

	"laurel/ranking"
)

// old is a title that has long been in the catalogue, with its loans by year, the latest first.
func old(loans ...float32) Title {
	t := Title{Added: 20, Published: 20, Lendable: true}
	copy(t.Loans[:], loans)
	for origin := range t.Signals {
		t.Signals[origin].Quarter = t.Loans[origin] / 4
	}
	return t
}

func (t Title) with(change func(*Title)) Title {
	change(&t)
	return t
}

func TestWhatRanksAboveWhat(t *testing.T) {
	by := func(relation Relation) func(*Title) { return func(t *Title) { t.Groups[relation] = 1 } }
	fresh := old().with(func(t *Title) { t.Added, t.Published = 0.1, 0.5 })
	for name, c := range map[string]struct {
		better, worse Title
		reason        ranking.Reason
	}{
		"a busy title goes by its last year": {old(1000, 100), old(980, 9000, 9000), ranking.FromLoans},
		"even after idle years":              {old(1000), old(980, 900), ranking.FromLoans},
		"a quiet one has a longer memory":    {old(1, 4, 4), old(1), ranking.FromLoans},
		"loans in less time":                 {old(30).with(func(t *Title) { t.Added, t.Signals[0].Quarter = 0.5, 15 }), old(40), ranking.FromLoans},
		"a queue":                            {old().with(func(t *Title) { t.Signals[0].Queue = 60 }), old(30), ranking.FromHolds},
		"online use":                         {Title{Online: 500}, old(0, 1), ranking.FromOnlineUse},
		"a new title":                        {fresh, old(1), ranking.FromNewness},
		"a popular author's":                 {fresh.with(by(SameAuthor)), fresh, ranking.FromAuthor},
		"a popular series":                   {fresh.with(by(SameSeries)), fresh, ranking.FromSeries},
		"a popular work":                     {fresh.with(by(SameWork)), fresh, ranking.FromEditions},
	} {
		famous := old(5000, 5000).with(func(t *Title) { t.Groups = [relations]int32{1, 1, 1} })
		h := History{Span: 5, Titles: []Title{c.better, c.worse, old(), famous, old(3), old(2, 2)}}
		got, choice := h.Forecast()
		if got[0].Loans <= got[1].Loans || got[0].Reason != c.reason || got[2] != (Estimate{}) || choice.Model != ranking.DefaultModel {
			t.Errorf("%s: got %v by %v", name, got, choice)
		}
	}
}

func TestABranchLeansOnItsParentUntilItKnowsBetter(t *testing.T) {
	parent := History{Span: 1, Titles: []Title{old(100), old(10), old(300), old(900), old(9000)}}
	branch := History{Span: 1, Titles: []Title{old(), old(), old(80), old(5), old(15)}}
	got, _ := branch.ForecastBranch(&parent)
	if got[0].Loans <= got[1].Loans || got[0].Reason != ranking.FromOtherBranches || got[2].Loans <= got[3].Loans {
		t.Errorf("got %v", got)
	}
}

// simulated has 2,000 titles, each with a level of demand that the function turns into a year's loans.
func simulated(span float64, loans func(level, age float64, random *rand.Rand) float64) *History {
	random, h := rand.New(rand.NewPCG(1, 1)), &History{Span: span}
	for i := range 2000 {
		age, level := float64(1+random.IntN(10)), math.Exp(4+0.5*random.NormFloat64())
		var years []float32
		for year := 0.0; year < min(span, age); year++ {
			years = append(years, float32(math.Round(loans(level, age-year, random))))
		}
		h.Titles = append(h.Titles, old(years...).with(func(t *Title) {
			t.Added, t.Published, t.Groups[SameAuthor] = float32(age), float32(age), int32(1+i/5)
		}))
	}
	return h
}

func TestAnotherModelIsUsedOnlyIfItWinsOnAYearThatItHasNotSeen(t *testing.T) {
	noisy := func(level, _ float64, random *rand.Rand) float64 { return level * math.Exp(0.5*random.NormFloat64()) }
	secondYearPeak := func(level, age float64, _ *rand.Rand) float64 {
		if age == 2 {
			return 4 * level
		}
		return level
	}
	for name, c := range map[string]struct {
		history *History
		wins    bool
		model   ranking.ForecastModel
	}{
		"too short to tell":              {simulated(1, noisy), false, ranking.DefaultModel},
		"steady demand, noisy years":     {simulated(6, noisy), true, ranking.SteadyModel},
		"a pattern that only a fit sees": {simulated(6, secondYearPeak), true, ranking.FittedModel},
	} {
		if _, choice := c.history.Forecast(); choice.Model != c.model || (choice.Score > choice.DefaultScore) != c.wins {
			t.Errorf("%s: got %+v", name, choice)
		}
	}
}

func TestATitleAddedACalendarYearAgoIsLearntFrom(t *testing.T) {
	if title := old(50).with(func(t *Title) { t.Added = 365 / 365.25 }); !title.lendableAt(1) || title.lendableAt(2) {
		t.Error("it should exist at the origin a year ago, and not before")
	}
}
