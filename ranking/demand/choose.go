package demand

import (
	"cmp"
	"math"
	"slices"

	"laurel/ranking"
)

var (
	defaultWeights = vector{recentRate: 1, momentum: 0.4, firstYear: 0.1, settling: -0.1, newness: 1.2, relatives: 0.2, copies: 0.5, holds: 0.3}
	// plainWeights suit a library where being new or suddenly busy foretells nothing.
	plainWeights = vector{recentRate: 1, copies: 1, holds: 0.3}
	// steadyWeights suit one where demand hardly changes from year to year.
	steadyWeights = vector{recentRate: 1, longRun: 1, copies: 1, holds: 0.3}
)

const (
	// shortestPast is the years of loans needed before an origin, to forecast from it.
	shortestPast = 0.4
	// fewestTitles must be borrowed in a year for it to decide anything.
	fewestTitles = 100
	// mostExamples bounds the time that fitting takes.
	mostExamples = 50_000
	// margin is the share by which a model must beat the best before it.
	margin = 0.002
	// resultSize is the number of matches of the searches that models are judged by.
	resultSize = 20
)

// choose tries each model on the latest year, which none of them has seen. If the
// one fitted to the year before wins, it is fitted again to both years.
func (h *History) choose() (vector, ranking.ModelChoice) {
	latest := h.examples(1)
	if latest == nil {
		return defaultWeights, ranking.ModelChoice{Model: ranking.DefaultModel}
	}
	weights, base := defaultWeights, score(defaultWeights, latest)
	choice := ranking.ModelChoice{Model: ranking.DefaultModel, Score: base, DefaultScore: base}
	try := func(model ranking.ForecastModel, other vector) bool {
		scored := score(other, latest)
		wins := scored > choice.Score*(1+margin)
		if wins {
			weights, choice.Model, choice.Score = other, model, scored
		}
		return wins
	}
	try(ranking.PlainModel, plainWeights)
	if h.Span >= 2 { // with less, the long run and the last year were the same thing
		try(ranking.SteadyModel, steadyWeights)
	}
	if earlier := h.examples(2); earlier != nil && try(ranking.FittedModel, fit(earlier)) {
		weights = fit(append(earlier, latest...))
	}
	return weights, choice
}

// examples samples the titles at a past origin, keeping an author's together. It gives nil if history is too short or thin.
func (h *History) examples(origin int) []example {
	if h.Undated || h.Span < float64(origin)+shortestPast {
		return nil
	}
	s, stride := h.at(origin), 1+len(h.Titles)/mostExamples
	var examples []example
	borrowed := 0
	for i := range h.Titles {
		t := &h.Titles[i]
		if author := t.Groups[SameAuthor]; t.lendableAt(origin) && cmp.Or(int(author), i)%stride == 0 {
			examples = append(examples, example{s.features(t, s.recentUse(t)), float64(t.Loans[origin-1]), author})
			if t.Loans[origin-1] > 0 {
				borrowed++
			}
		}
	}
	if borrowed < fewestTitles {
		return nil
	}
	return examples
}

// score is the mean reciprocal rank of the examples' loans, over two kinds of search: for
// the title's author, and for a subject, which is taken as resultSize titles drawn at random.
func score(weights vector, examples []example) float64 {
	type forecast struct {
		value float64
		*example
	}
	forecasts := make([]forecast, len(examples))
	for i := range examples {
		forecasts[i] = forecast{weights.dot(&examples[i].features), &examples[i]}
	}
	slices.SortFunc(forecasts, func(a, b forecast) int { return cmp.Compare(b.value, a.value) })
	var sum, searches float64
	ranks := map[int32]int{}
	for i, f := range forecasts {
		ahead := (float64(i) + 0.5) / float64(len(forecasts))
		sum += f.loans * (1 - math.Pow(1-ahead, resultSize)) / (resultSize * ahead)
		searches += f.loans
		if f.author != 0 {
			ranks[f.author]++
			sum += f.loans / float64(ranks[f.author])
			searches += f.loans
		}
	}
	return sum / searches
}
