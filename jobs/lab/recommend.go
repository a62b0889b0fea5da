package lab

import (
	"context"
	"fmt"
	"math"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/trial"
)

// tolerance is how far the share of rarely borrowed titles that come first may fall below Relevance's.
const tolerance = 0.02

// proposal is the settings that did best in the earlier period. Its Verdict is empty while they await confirmation.
type proposal struct {
	catalog.Recommendation
	settings trial.Settings
}

// propose tunes the settings on the period of the same length that ends where the request's begins.
func (e *experiment) propose(ctx context.Context) (proposal, error) {
	days := max(int(math.Round(e.Until.Sub(e.AsOf).Hours()/24)), 1)
	best := proposal{settings: e.present}
	best.ChosenFrom = e.AsOf.In(e.Zone).AddDate(0, 0, -days)
	p, err := e.observe(ctx, best.ChosenFrom, e.AsOf, "the earlier period")
	if err != nil {
		return best, err
	}
	if p.tooFew() {
		best.Verdict = catalog.TooFewLoans
		return best, nil
	}
	err = p.rate(ctx, func(badge int) []float64 {
		if e.tunable(e.badges[badge]) && takesPercentile(e.badges[badge]) {
			return trial.Percentiles()
		}
		return nil
	})
	if err != nil {
		return best, err
	}

	floor, tried := p.floor(), 0
	best.settings, err = trial.Tune(e.present, e.knobs(), func(settings trial.Settings) (float64, error) {
		tried++
		ranker, score := p.under(settings), 0.0
		if p.rareFirst(ranker) >= floor {
			score = trial.Mean(p.cases, ranker.Places(p.cases), trial.ReciprocalRank)
		}
		return score, e.progress(ctx, fmt.Sprintf("Trying other settings: %d so far", tried))
	})
	best.Changes = e.changesTo(best.settings)
	if len(best.Changes) == 0 {
		best.Verdict = catalog.NothingBetter
	} else {
		best.Chosen = p.compare(best.settings)
	}
	return best, err
}

// confirm passes a proposal only if its gain in this period is statistically significant.
func (p *period) confirm(proposed proposal) catalog.Recommendation {
	r := proposed.Recommendation
	if r.Verdict != "" {
		return r
	}
	r.Checked = p.compare(proposed.settings)
	switch {
	case p.tooFew():
		r.Verdict = catalog.TooFewLoans
	case r.Checked.Gain.Low <= 0:
		r.Verdict = catalog.NotConfirmed
	case r.Checked.FirstAfter < p.floor():
		r.Verdict = catalog.TooCostly
	default:
		r.Verdict = catalog.Confirmed
	}
	return r
}

// knobs leaves the multiplier to the top library, since it is shared by all.
func (e *experiment) knobs() (knobs []trial.Knob) {
	if e.library.Parent == 0 && e.sort == ranking.ByAdjusted {
		knobs = append(knobs, trial.MultiplierKnob)
	}
	for i, badge := range e.badges {
		if e.tunable(badge) {
			knobs = append(knobs, trial.WeightKnob(i))
			if takesPercentile(badge) {
				knobs = append(knobs, trial.PercentileKnob(i))
			}
		}
	}
	return knobs
}

func (e *experiment) changesTo(settings trial.Settings) (changes []catalog.SettingChange) {
	note := func(dial catalog.Dial, badge catalog.Badge, from, to float64) {
		if from != to {
			changes = append(changes, catalog.SettingChange{Dial: dial, BadgeID: badge.ID, Badge: badge.Name, From: from, To: to})
		}
	}
	note(catalog.DialMPIM, catalog.Badge{}, e.present.MPIM, settings.MPIM)
	for i, badge := range e.badges {
		note(catalog.DialWeight, badge, float64(badge.Weight), float64(settings.Badges[i].Weight))
		note(catalog.DialPercentile, badge, badge.Percentile, settings.Badges[i].Percentile)
	}
	return changes
}

func (p *period) tooFew() bool {
	_, titles := trial.Count(p.cases)
	return titles < catalog.FewTitles
}

func (p *period) under(settings trial.Settings) trial.Ranker {
	return p.ranker(rankingOf(p.sort, settings.MPIM), p.popularity(settings))
}

func (p *period) rareFirst(ranker trial.Ranker) float64 {
	return trial.Mean(p.rare, ranker.Places(p.rare), trial.First)
}

// floor is the least that rareFirst may be. If the present settings are already below the tolerance, the floor is their own figure.
func (p *period) floor() float64 {
	relevance := p.ranker(catalog.Ranking{Sort: ranking.ByRelevance}, ranking.Combine(nil))
	return min(p.rareFirst(relevance)-tolerance, p.rareFirst(p.under(p.present)))
}

func (p *period) compare(settings trial.Settings) catalog.Comparison {
	return p.compareRankers(p.under(p.present), p.under(settings))
}

func (p *period) compareRankers(present, other trial.Ranker) catalog.Comparison {
	before, after := present.Places(p.cases), other.Places(p.cases)
	return catalog.Comparison{
		Before: trial.Mean(p.cases, before, trial.ReciprocalRank), After: trial.Mean(p.cases, after, trial.ReciprocalRank),
		Gain:        trial.Gain(p.cases, after, before, trial.ReciprocalRank),
		FirstBefore: p.rareFirst(present), FirstAfter: p.rareFirst(other),
	}
}
