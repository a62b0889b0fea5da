package ranking

import (
	"math"
	"slices"
	"testing"
)

func TestMultiplier(t *testing.T) {
	for popularity, want := range map[float64]float64{5: 1.2, 2.5: 1.1, 0: 1} {
		if got := Multiplier(popularity, 1.2); math.Abs(got-want) > 1e-12 {
			t.Errorf("popularity %v gives ×%v, want ×%v", popularity, got, want)
		}
	}
}

func TestOrders(t *testing.T) {
	candidates := []*Candidate{
		{Code: "a", Year: 1990, Filing: "m", Relevance: 1},
		{Code: "b", Year: 2000, Filing: "m", Relevance: 0.95, Standing: Standing{Points: 5, Weight: 1}},
		{Code: "c", Year: 1980, Filing: "b", Relevance: 0.5, Standing: Standing{Points: 15, Weight: 3}},
		{Code: "d", Year: 2010, Filing: "z", Relevance: 0.5, Standing: Standing{Points: 5, Weight: 1}},
		{Code: "e", Relevance: 0.5, Standing: Standing{Points: 2, Weight: 1}},
		{Code: "f", Year: 1990, Filing: "m", Relevance: 1},
	}
	for sort, want := range map[Sort]string{
		ByRelevance: "afbdce", ByPopularity: "bcdeaf", ByAdjusted: "bafdce", ByTitle: "cbafde", ByNewest: "dbafce", ByOldest: "cafbde",
	} {
		got := ""
		for _, c := range slices.SortedFunc(slices.Values(candidates), Order{sort, 1.1}.Compare) {
			got += c.Code
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", sort, got, want)
		}
	}
}

func TestAGroupHasTheMeanRelevanceAndTheBestPopularity(t *testing.T) {
	got := Group([]*Candidate{{Code: "a", Relevance: 3, Standing: Standing{Points: 4, Weight: 2}}, {Code: "b", Relevance: 1, Standing: Standing{Points: 4, Weight: 1}}})
	if want := (Candidate{Code: "a", Relevance: 2, Standing: Standing{Points: 4, Weight: 1}}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	same := &Candidate{Relevance: 0.1}
	if got := Group([]*Candidate{same, same, same}).Relevance; got != 0.1 {
		t.Errorf("three equal records have the mean %v, which would break a tie", got)
	}
}
