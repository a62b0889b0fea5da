package ranking

import "testing"

func TestStarterBadgesBoundThePullOfAWeakRating(t *testing.T) {
	starters := StarterBadges("TOP")
	borrowed, demand, recent := starters[0], starters[1], starters[2]
	for _, score := range Rate(recent, []Value{{1, 0}, {2, 1}, {3, 1}, {4, 30}}).Scores {
		if score.Rating != MaxRating {
			t.Errorf("%s rates a title %d, which could lower it", recent.Name, score.Rating)
		}
	}
	for name, standing := range map[string]Standing{
		"a new title with few loans and holds": Standing{}.With(5, recent.Weight).With(1, borrowed.Weight).With(1, demand.Weight),
		"a much borrowed title with few holds": Standing{}.With(5, borrowed.Weight).With(1, demand.Weight),
	} {
		if standing.Popularity() < 4 {
			t.Errorf("%s falls to %v", name, standing.Popularity())
		}
	}
}
