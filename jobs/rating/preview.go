package rating

import (
	"context"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
)

// Preview calculates a badge as it is being edited, as if it were in season, and saves nothing. Its ID is
// 0 if it is new. Faulty fields give an error of type ranking.Problems.
func (c Calculator) Preview(ctx context.Context, badge catalog.Badge) (catalog.Preview, error) {
	measured, err := c.Store.Measure(ctx, badge.Badge, c.moment(time.Time{}))
	if err != nil {
		return catalog.Preview{}, err
	}
	outcome := measured.Rate(badge.Badge)
	before, err := c.Store.Ratings(ctx, badge.ID)
	if err != nil {
		return catalog.Preview{}, err
	}
	change := outcome.ChangeFrom(before, badge.Badge)
	outcome.Statistics.Change = &change
	preview, err := c.describe(ctx, badge, outcome.Statistics, outcome.Ratings())
	if err == nil {
		preview.Top, err = c.Store.Earners(ctx, badge.Best(outcome.Scores))
	}
	return preview, err
}

// Review is like Preview, but describes a badge's last successful run.
func (c Calculator) Review(ctx context.Context, badge catalog.Badge, run catalog.BadgeRun) (catalog.Preview, error) {
	ratings, err := c.Store.Ratings(ctx, badge.ID)
	if err != nil {
		return catalog.Preview{}, err
	}
	review, err := c.describe(ctx, badge, run.Statistics, ratings)
	if err != nil {
		return review, err
	}
	err = c.Store.EachEarner(ctx, badge, ranking.NamedRecords, func(earner catalog.Earner) error {
		review.Top = append(review.Top, earner)
		return nil
	})
	return review, err
}

// describe fills in all but the top titles.
func (c Calculator) describe(ctx context.Context, badge catalog.Badge, statistics ranking.Statistics, ratings ranking.Ratings) (catalog.Preview, error) {
	others, err := c.popularityWithout(ctx, badge)
	if err != nil {
		return catalog.Preview{}, err
	}
	count, falls := others.Falls(ranking.Weighted{Ratings: ratings, Weight: badge.Weight})
	preview := catalog.Preview{Statistics: statistics, PulledDown: count}
	if preview.Furthest, err = c.pulledTitles(ctx, falls); err != nil {
		return preview, err
	}
	if change := statistics.Change; change != nil {
		preview.Gains, preview.Losses = change.Gains, change.Losses
		if preview.Gained, err = c.Store.Earners(ctx, change.Gained); err == nil {
			preview.Lost, err = c.Store.Earners(ctx, change.Lost)
		}
	}
	return preview, err
}

func (c Calculator) pulledTitles(ctx context.Context, falls []ranking.Fall) ([]catalog.PulledTitle, error) {
	scores, byRecord := make([]ranking.Score, len(falls)), map[catalog.RecordID]ranking.Fall{}
	for i, fall := range falls {
		scores[i].Record, byRecord[fall.Record] = fall.Record, fall
	}
	earners, err := c.Store.Earners(ctx, scores)
	titles := make([]catalog.PulledTitle, len(earners))
	for i, earner := range earners {
		fall := byRecord[earner.Record.ID]
		titles[i] = catalog.PulledTitle{Record: earner.Record, From: fall.From, To: fall.To}
	}
	return titles, err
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
		if other.ID == badge.ID || other.Weight == 0 {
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
