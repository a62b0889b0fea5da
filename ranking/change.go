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
	next := 0 // in before, which is in the same order
	for _, score := range o.Scores {
		for ; next < len(before.Records) && before.Records[next] < score.Record; next++ {
			lost = append(lost, before.at(next))
		}
		if next < len(before.Records) && before.Records[next] == score.Record {
			next++
		} else {
			gained = append(gained, score)
		}
	}
	for ; next < len(before.Records); next++ {
		lost = append(lost, before.at(next))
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
		return cmp.Or(cmp.Compare(y.ExactRating(), x.ExactRating()), cmp.Compare(direction*y.Value, direction*x.Value), cmp.Compare(x.Record, y.Record))
	}
	var best []Score
	for _, score := range scores {
		best = keepFirst(best, score, order)
	}
	return best
}

// keepFirst adds to a sorted list, which it keeps to NamedRecords.
func keepFirst[T any](list []T, added T, order func(a, b T) int) []T {
	if len(list) == NamedRecords && order(added, list[NamedRecords-1]) > 0 {
		return list
	}
	rank, _ := slices.BinarySearchFunc(list, added, order)
	list = slices.Insert(list, rank, added)
	return list[:min(len(list), NamedRecords)]
}
