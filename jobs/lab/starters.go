package lab

import (
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

// tryStarters compares the present badges with what adopting the starter badges would leave.
func (p *period) tryStarters(ctx context.Context) (*catalog.StarterTrial, error) {
	if err := p.progress(ctx, "Trying the starter badges"); err != nil {
		return nil, err
	}
	var adopted []ranking.Weighted
	changes := catalog.StarterChanges(p.badges, p.library)
	for i, badge := range p.badges {
		if !slices.ContainsFunc(changes, func(c catalog.StarterChange) bool { return c.Replaces != nil && c.Replaces.ID == badge.ID }) {
			adopted = append(adopted, ranking.Weighted{Ratings: p.ratings[i][badge.Percentile], Weight: badge.Weight})
		}
	}
	for _, change := range changes {
		if starter := change.Starter; starter.Weight > 0 {
			values, err := p.past.Values(ctx, starter)
			if err != nil {
				return nil, err
			}
			adopted = append(adopted, ranking.Weighted{Ratings: ranking.Rate(starter, values).Ratings(), Weight: starter.Weight})
		}
	}
	before, after := p.popularity(p.present), ranking.Combine(adopted)
	under := func(sort ranking.Sort) catalog.Comparison {
		r := rankingOf(sort, p.present.MPIM)
		return p.compareRankers(p.ranker(r, before), p.ranker(r, after))
	}
	return &catalog.StarterTrial{Current: under(p.sort), Popular: under(ranking.ByPopularity)}, nil
}
