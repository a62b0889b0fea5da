package ranking

import (
	"cmp"
	"slices"
)

// NamedRecords is how many records Best gives, and a Change names.
const NamedRecords = 10

// Change is who gains and who loses a badge when new scores replace the old:
// how many records, and the best few of them.
type Change struct {
	Gains  int     `json:"gains"`
	Losses int     `json:"losses"`
	Gained []Score `json:"gained,omitempty"`
	Lost   []Score `json:"lost,omitempty"` // with their old ratings, and no values
}

// ChangeFrom compares the badge's outcome with the ratings that it had before.
func (o Outcome) ChangeFrom(before Ratings, badge Badge) Change {
	var gained, lost []Score
	for _, score := range o.Scores {
		if before.Of(score.Record) == 0 {
			gained = append(gained, score)
		}
	}
	after := o.Ratings()
	for i, record := range before.Records {
		if after.Of(record) == 0 {
			lost = append(lost, Score{Record: record, Rating: int(before.Ratings[i])})
		}
	}
	return Change{Gains: len(gained), Losses: len(lost), Gained: badge.Best(gained), Lost: badge.Best(lost)}
}

// Best picks the few best of the badge's scores, in order. Of equal ones, the lowest record comes first.
func (b Badge) Best(scores []Score) []Score {
	direction := 1.0
	if b.Info().LowerIsBetter {
		direction = -1
	}
	order := func(x, y Score) int {
		return cmp.Or(y.Rating-x.Rating, cmp.Compare(direction*y.Value, direction*x.Value), cmp.Compare(x.Record, y.Record))
	}
	var best []Score
	for _, score := range scores {
		if len(best) == NamedRecords && order(score, best[NamedRecords-1]) > 0 {
			continue
		}
		place, _ := slices.BinarySearchFunc(best, score, order)
		best = slices.Insert(best, place, score)
		best = best[:min(len(best), NamedRecords)]
	}
	return best
}
