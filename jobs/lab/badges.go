package lab

import (
	"context"
	"fmt"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/trial"
)

// hindsight says what a badge reads that has no history, so that today's state has to stand in for it.
func hindsight(badge ranking.Badge) string {
	switch {
	case badge.LocationGroupFilter != "" || badge.CircModifierFilter != "":
		return "It goes by where and how copies are kept today, which may flatter it."
	case badge.Parameter == ranking.CopyCount || badge.Parameter == ranking.LibraryCount:
		return "Copies with no date count as if they had always been there, which may flatter it."
	}
	return ""
}

// caution says how a badge under test differs from the badge as it would have been.
func caution(badge ranking.Badge) string {
	switch {
	case hindsight(badge) != "":
		return hindsight(badge)
	case badge.Parameter == ranking.ListValue:
		return "Only list entries with a date are counted."
	case badge.Parameter == ranking.StarRating:
		return "Star ratings have no dates, so none are counted."
	case !badge.Season.IsZero():
		return "It counts for the whole period if that begins in its season, and otherwise not at all."
	case badge.Parameter == ranking.HoldsHoldableRatio:
		return "Every copy counts as holdable, since statuses have no history."
	}
	return ""
}

// tunable is false of a badge that belongs to a library above, is not meant to predict loans, or whose results cannot be trusted.
func (e *experiment) tunable(badge catalog.Badge) bool {
	return badge.Library == e.library.ID && badge.Weight > 0 && !badge.Demotes() && caution(badge.Badge) == ""
}

// takesPercentile is false where a percentile would change nothing, or only cut a smooth scale short.
func takesPercentile(badge catalog.Badge) bool {
	return badge.FixedRating == 0 && !badge.Smooth && !badge.Info().Constant
}

// rate rates each badge as of the period's start, at its own percentile and at
// any others wanted. Raw values are large, so only one badge's are held at a time.
func (p *period) rate(ctx context.Context, others func(badge int) []float64) error {
	for i, stored := range p.badges {
		if err := p.progress(ctx, "Rating “"+stored.Name+"”"); err != nil {
			return err
		}
		badge := stored.Badge
		if badge.Parameter == ranking.HoldsHoldableRatio {
			badge.Parameter = ranking.HoldsTotalRatio
		}
		values, err := p.past.Values(ctx, badge)
		if err != nil {
			return fmt.Errorf("badge %q: %w", badge.Name, err)
		}
		if !badge.Season.Includes(p.start) {
			values = nil
		}
		ratings := map[float64]ranking.Ratings{}
		for _, badge.Percentile = range append(others(i), stored.Percentile) {
			if _, rated := ratings[badge.Percentile]; !rated {
				ratings[badge.Percentile] = ranking.Rate(badge, values).Ratings()
			}
		}
		p.ratings = append(p.ratings, ratings)
	}
	return nil
}

// popularity combines the badges under some settings. A weight of 0 leaves a badge out.
func (p *period) popularity(settings trial.Settings) *ranking.Popularity {
	var badges []ranking.Weighted
	for i, badge := range settings.Badges {
		badges = append(badges, ranking.Weighted{Ratings: p.ratings[i][badge.Percentile], Weight: badge.Weight})
	}
	return ranking.Combine(badges)
}
