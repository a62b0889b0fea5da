package rating

import (
	"cmp"
	"context"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
)

// previewTitles is how many titles each of a preview's lists shows.
const previewTitles = 10

// Preview calculates a badge as it is being edited, and saves nothing. Its ID is
// 0 if it is new. Faulty fields give an error of type ranking.Problems.
func (c Calculator) Preview(ctx context.Context, badge catalog.Badge) (catalog.Preview, error) {
	values, err := c.Store.Values(ctx, badge.Badge, c.moment(time.Time{}))
	if err != nil {
		return catalog.Preview{}, err
	}
	outcome := ranking.Rate(badge.Badge, values)
	after := outcome.Ratings()
	before, err := c.Store.Ratings(ctx, badge.ID)
	if err != nil {
		return catalog.Preview{}, err
	}
	others, err := c.popularityWithout(ctx, badge)
	if err != nil {
		return catalog.Preview{}, err
	}

	best := bestFirst(outcome.Scores, badge.Info().LowerIsBetter)
	gained := slices.DeleteFunc(slices.Clone(best), func(s ranking.Score) bool { return before.Of(s.Record) > 0 })
	lost := losers(before, after)
	preview := catalog.Preview{Statistics: outcome.Statistics, Gains: len(gained), Losses: len(lost), PulledDown: others.PulledDown(after)}
	for list, scores := range map[*[]catalog.Earner][]ranking.Score{&preview.Top: best, &preview.Gained: gained, &preview.Lost: lost} {
		if *list, err = c.Store.Earners(ctx, scores[:min(len(scores), previewTitles)]); err != nil {
			return preview, err
		}
	}
	return preview, nil
}

func bestFirst(scores []ranking.Score, lowerIsBetter bool) []ranking.Score {
	return slices.SortedFunc(slices.Values(scores), func(a, b ranking.Score) int {
		byValue := cmp.Compare(b.Value, a.Value)
		if lowerIsBetter {
			byValue = -byValue
		}
		return cmp.Or(byValue, cmp.Compare(a.Record, b.Record))
	})
}

// losers lists the records rated before but not after, with their old ratings, the highest first.
func losers(before, after ranking.Ratings) []ranking.Score {
	var lost []ranking.Score
	for i, record := range before.Records {
		if after.Of(record) == 0 {
			lost = append(lost, ranking.Score{Record: record, Rating: int(before.Ratings[i])})
		}
	}
	slices.SortStableFunc(lost, func(a, b ranking.Score) int { return cmp.Compare(b.Rating, a.Rating) })
	return lost
}

// popularityWithout combines the other badges in force at the badge's library.
func (c Calculator) popularityWithout(ctx context.Context, badge catalog.Badge) (*ranking.Popularity, error) {
	tree, err := c.Store.Libraries(ctx)
	if err != nil {
		return nil, err
	}
	badges, err := c.Store.Badges(ctx)
	if err != nil {
		return nil, err
	}
	scope, _ := tree.ByCode(badge.Scope)
	var others []ranking.Weighted
	for _, other := range catalog.InForce(badges, tree, scope.ID) {
		if other.ID == badge.ID {
			continue
		}
		ratings, err := c.Store.Ratings(ctx, other.ID)
		if err != nil {
			return nil, err
		}
		others = append(others, ranking.Weighted{Ratings: ratings, Weight: other.Weight})
	}
	return ranking.Combine(others), nil
}
