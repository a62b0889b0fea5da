package lab

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking/trial"
)

// maxPatronQueries is how many of the commonest searches a test tries.
const maxPatronQueries = 1000

// patronQuery is a query that patrons have made, and how often.
type patronQuery struct {
	inferredQuery
	searches int
}

// findPatronQueries runs the commonest searches that the search insights hold, within a quarter of the period's memory.
func (p *period) findPatronQueries(ctx context.Context) ([]patronQuery, error) {
	settings, err := p.Store.Settings(ctx)
	if err != nil || settings.InsightDays() == 0 {
		return nil, err
	}
	insights, err := p.Store.Insights(ctx, catalog.InsightFilter{
		View: catalog.TopSearches, Libraries: p.tree.Within(p.library.ID), Since: db.FirstOfDays(settings.InsightDays(), p.Now().In(p.Zone)),
	}, 0, maxPatronQueries)
	if err != nil || len(insights) < catalog.FewTitles {
		return nil, err
	}
	if err := p.progress(ctx, "Running patrons’ searches"); err != nil {
		return nil, err
	}
	var queries []patronQuery
	budget := p.held + p.limits.held/4
	for _, insight := range insights {
		if p.held >= budget {
			break
		}
		q := inferredQuery{insight.Class, cmp.Or(insight.Reading, insight.Query)}
		if err := p.search(ctx, q); err != nil {
			return nil, err
		}
		if p.lists[q] != nil {
			queries = append(queries, patronQuery{q, insight.Searches})
		}
	}
	return queries, nil
}

// addPatronCases tests each borrowed title under the patrons' query that most likely led to it: of those that match it,
// the one with the most searches for each match. Which titles patrons opened plays no part, since that favours the present ranking.
// It adds nothing if too few different queries are chosen to show anything.
func (p *period) addPatronCases(queries []patronQuery, loans map[catalog.RecordID]int) {
	likelihood := func(q patronQuery) float64 {
		return float64(q.searches) / float64(max(p.lists[q.inferredQuery].Len(), 1))
	}
	slices.SortStableFunc(queries, func(a, b patronQuery) int { return cmp.Compare(likelihood(b), likelihood(a)) })
	var cases []trial.Case
	untested, used := maps.Clone(loans), map[inferredQuery]bool{}
	for _, q := range queries {
		list := p.lists[q.inferredQuery]
		for title := range list.Records() {
			if untested[title] > 0 {
				c, _ := list.Case(title, loans[title])
				cases, untested[title], used[q.inferredQuery] = append(cases, c), 0, true
			}
		}
	}
	if len(used) >= catalog.FewTitles {
		p.cases, p.kinds = append(p.cases, cases...), append(p.kinds, slices.Repeat([]catalog.QueryKind{catalog.ByPatrons}, len(cases))...)
	}
}
