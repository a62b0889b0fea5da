package lab

import (
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/trial"
)

func rankingOf(sort ranking.Sort, mpim float64) catalog.Ranking {
	if sort != ranking.ByAdjusted {
		mpim = 0
	}
	return catalog.Ranking{Sort: sort, MPIM: mpim}
}

// rankings lists what is compared, Relevance first.
func (e *experiment) rankings() []catalog.Ranking {
	rankings := []catalog.Ranking{{Sort: ranking.ByRelevance}, {Sort: ranking.ByPopularity}}
	multipliers := append(trial.Multipliers(), e.present.MPIM)
	slices.Sort(multipliers)
	for _, mpim := range slices.Compact(multipliers) {
		rankings = append(rankings, rankingOf(ranking.ByAdjusted, mpim))
	}
	for _, baseline := range []ranking.Sort{catalog.LifetimeLoans, catalog.WeightedLoans, catalog.RandomOrder, catalog.LastYearLoans, catalog.Hindsight} {
		rankings = append(rankings, catalog.Ranking{Sort: baseline})
	}
	return rankings
}

func (p *period) ranker(r catalog.Ranking, popularity *ranking.Popularity) trial.Ranker {
	switch r.Sort {
	case catalog.LifetimeLoans:
		return trial.ByCount(func(id ranking.RecordID) int { return int(p.record(id).Loans) })
	case catalog.WeightedLoans:
		return trial.ByCount(func(id ranking.RecordID) int {
			// 1, 0.5 and 0.1, in tenths so that equal sums tie.
			record := p.record(id)
			return int(10*record.LastYear + 5*record.YearBefore + (record.Loans - record.LastYear - record.YearBefore))
		})
	case catalog.LastYearLoans:
		return trial.ByCount(func(id ranking.RecordID) int { return int(p.record(id).LastYear) })
	case catalog.Hindsight:
		return trial.ByCount(func(id ranking.RecordID) int {
			if int(id) >= len(p.later) {
				return 0
			}
			return int(p.later[id])
		})
	case catalog.RandomOrder:
		return trial.ByChance
	default:
		return trial.ByOrder(ranking.Order{Sort: r.Sort, MPIM: r.MPIM}, popularity)
	}
}

func (p *period) report(ctx context.Context) (catalog.LabReport, error) {
	report := catalog.LabReport{
		Library: p.library.Code, AsOf: p.AsOf.In(p.Zone), Until: p.Until.In(p.Zone), Seed: p.Seed,
		Current: rankingOf(p.sort, p.present.MPIM), MPIM: p.present.MPIM,
		Loans: p.loans, Cost: catalog.LabCost{Titles: len(p.rare), Rankings: []catalog.CostResult{}},
	}
	var err error
	if p.later, err = p.past.LaterTotals(ctx, p.Until); err != nil {
		return report, err
	}
	rankings, popularity := p.rankings(), p.popularity(p.present)
	places := make([][]trial.Place, len(rankings))
	for i, r := range rankings {
		if err := p.progress(ctx, "Comparing rankings"); err != nil {
			return report, err
		}
		ranker := p.ranker(r, popularity)
		places[i] = ranker.Places(p.cases)
		if len(p.rare) > 0 {
			first := trial.Average(p.rare, ranker.Places(p.rare), trial.First)
			report.Cost.Rankings = append(report.Cost.Rankings, catalog.CostResult{Ranking: r, First: first})
		}
	}
	for _, kind := range append(slices.Clone(kinds), catalog.AllQueries) {
		if results := p.results(kind, rankings, places); results.Loans+results.TooBroad > 0 {
			report.Queries = append(report.Queries, results)
		}
	}
	report.Badges, err = p.effects(ctx, func(r catalog.Ranking) []trial.Place { return places[slices.Index(rankings, r)] })
	return report, err
}

func (p *period) results(kind catalog.QueryKind, rankings []catalog.Ranking, places [][]trial.Place) catalog.QueryResults {
	cases, relevance := ofKind(p, kind, p.cases), ofKind(p, kind, places[0])
	results := catalog.QueryResults{Kind: kind, TooBroad: p.tooBroad[kind], Rankings: []catalog.RankingResult{}}
	results.Loans, results.Titles = trial.Count(cases)
	if len(cases) == 0 {
		return results
	}
	for i, r := range rankings {
		own := ofKind(p, kind, places[i])
		results.Rankings = append(results.Rankings, catalog.RankingResult{
			Ranking: r,
			MRR:     trial.Average(cases, own, trial.ReciprocalRank),
			TopTen:  trial.Average(cases, own, trial.TopTen),
			Gain:    trial.Gain(cases, own, relevance, trial.ReciprocalRank),
		})
	}
	return results
}

// ofKind picks from a list that has an entry for each of the period's cases.
func ofKind[T any](p *period, kind catalog.QueryKind, all []T) (some []T) {
	for i, entry := range all {
		if kind == catalog.AllQueries || p.kinds[i] == kind {
			some = append(some, entry)
		}
	}
	return some
}

// effects leaves out each badge in turn. withAll gives the places with none left out.
func (p *period) effects(ctx context.Context, withAll func(catalog.Ranking) []trial.Place) ([]catalog.BadgeEffect, error) {
	effects := make([]catalog.BadgeEffect, len(p.badges))
	for i, badge := range p.badges {
		if err := p.progress(ctx, "Trying without “"+badge.Name+"”"); err != nil {
			return nil, err
		}
		without := trial.Settings{Badges: slices.Clone(p.present.Badges)}
		without.Badges[i].Weight = 0
		others, own := p.popularity(without), p.ratings[i][badge.Percentile]
		gain := func(sort ranking.Sort) trial.Estimate {
			r := rankingOf(sort, p.present.MPIM)
			return trial.Gain(p.cases, withAll(r), p.ranker(r, others).Places(p.cases), trial.ReciprocalRank)
		}
		pulledDown, _ := others.Falls(ranking.Weighted{Ratings: own, Weight: badge.Weight})
		effects[i] = catalog.BadgeEffect{
			ID: badge.ID, Badge: badge.Badge, Earners: len(own.Records), PulledDown: pulledDown,
			Popular: gain(ranking.ByPopularity), Adjusted: gain(ranking.ByAdjusted), Caution: caution(badge.Badge),
		}
	}
	return effects, nil
}
