package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db/catalog"
)

const (
	servingMemoryLimit = 300 * megabyte
	pageTarget         = 150 * time.Millisecond
)

// variant is a way of asking about a query.
type variant struct {
	name, route, parameters string
	leastMatches            int
}

var (
	adjusted    = variant{"Adjusted", "/search", "sort=poprel", 0}
	relevance   = variant{"Relevance", "/search", "sort=relevance", 0}
	popular     = variant{"Most Popular", "/search", "sort=popularity", 0}
	atBranch    = variant{"Branch", "/search", "library=" + synthetic.Branch, 0}
	grouped     = variant{"Grouped", "/search", "group=1", 0}
	tenthPage   = variant{"Page 10", "/search", "page=10", 10 * catalog.DefaultPerPage}
	facets      = variant{"Facets", facetsRoute, "", 0}
	suggestions = variant{"Suggestions", suggestRoute, "", 0}

	variants = []variant{adjusted, relevance, popular, atBranch, grouped, tenthPage, facets, suggestions}
)

// timing is one request.
type timing struct {
	countedQuery
	variant variant
	took    time.Duration
}

type timings []timing

func (all timings) where(keep func(timing) bool) (kept times) {
	for _, t := range all {
		if keep(t) {
			kept = append(kept, t.took)
		}
	}
	return kept
}

// search makes each request once. Laurel keeps no results, but PostgreSQL keeps
// the blocks that it has read, so the variants take turns at going first.
func (b *bench) search(ctx context.Context) error {
	if err := b.pickQueries(ctx); err != nil {
		return err
	}
	var all timings
	peak, err := b.serve(ctx, func(s *site) error {
		for i, q := range b.queries {
			for j := range variants {
				v := variants[(i+j)%len(variants)]
				if q.matches < v.leastMatches {
					continue
				}
				text := q.text
				if v == suggestions {
					text = fmt.Sprintf("%.*s", 3+i%4, text)
				}
				page, err := s.fetch(ctx, searchPath(v.route, text, v.parameters))
				if err != nil {
					return err
				}
				all = append(all, timing{q, v, page.took})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.reportBuckets(all)
	b.reportVariants(all)
	b.report.memory("serving one patron", peak, servingMemoryLimit)
	b.report.details = append(b.report.details, b.meansTable(all), slowestTable(all))
	return nil
}

func (b *bench) baselineTimes(in bucket) (baseline times) {
	for _, q := range b.queries {
		if q.bucket == in {
			baseline = append(baseline, q.baseline)
		}
	}
	return baseline
}

func (b *bench) reportBuckets(all timings) {
	for in := range buckets {
		ours := all.where(func(t timing) bool { return t.bucket == in && t.variant == adjusted })
		work := fmt.Sprintf("Results page, query matching %v (mean of %d), against exhaustive ts_rank_cd", in, len(ours))
		switch baseline := b.baselineTimes(in).mean(); {
		case len(ours) == 0:
			b.report.add(row{work: work, laurel: "no such query"})
		case in == broad:
			b.report.faster(work, ours.mean(), baseline, 10)
		case in == medium:
			b.report.faster(work, ours.mean(), baseline, 2)
		default:
			b.report.within(work, ours.mean(), baseline, 15*time.Millisecond)
		}
	}
}

func (b *bench) reportVariants(all timings) {
	compare := func(work string, v, against variant, limit float64) {
		mean := func(of variant) time.Duration {
			return all.where(func(t timing) bool { return t.variant == of && t.matches >= v.leastMatches }).mean()
		}
		if ours := mean(v); ours > 0 {
			b.report.atMost(work, ours, mean(against), limit)
		}
	}
	compare("Popularity Adjusted Relevance, against Relevance", adjusted, relevance, 1.1)
	compare("Most Popular, against Relevance", popular, relevance, 1.1)
	compare("Branch search, against a plain one", atBranch, adjusted, 2)
	compare("Grouped search, against a plain one", grouped, adjusted, 2)
	compare("Page 10, against page 1", tenthPage, adjusted, 2)

	pages := all.where(func(t timing) bool { return t.variant.route == adjusted.route })
	b.report.under(fmt.Sprintf("p95 of all %d results pages", len(pages)), pages.percentile(95), pageTarget)
	for _, v := range []variant{facets, suggestions} {
		took := all.where(func(t timing) bool { return t.variant == v })
		b.report.add(row{work: v.name + ", median and p95", laurel: duration(took.percentile(50)) + ", " + duration(took.percentile(95))})
	}
}

func (b *bench) meansTable(all timings) string {
	rows := [][]string{{"Mean time, by share matched", "Baseline"}}
	for _, v := range variants {
		rows[0] = append(rows[0], v.name)
	}
	for in := range buckets {
		cells := []string{in.String(), duration(b.baselineTimes(in).mean())}
		for _, v := range variants {
			cell := ""
			if took := all.where(func(t timing) bool { return t.bucket == in && t.variant == v }); took != nil {
				cell = duration(took.mean())
			}
			cells = append(cells, cell)
		}
		rows = append(rows, cells)
	}
	return markdownTable(rows)
}

func slowestTable(all timings) string {
	slices.SortFunc(all, func(a, b timing) int { return cmp.Compare(b.took, a.took) })
	rows := [][]string{{"Slowest requests", "Query", "Matches", "Laurel"}}
	for _, t := range all[:min(10, len(all))] {
		rows = append(rows, []string{t.variant.name, t.text, strconv.Itoa(t.matches), duration(t.took)})
	}
	return markdownTable(rows)
}
