package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Targets of the api stage.
const (
	luceneRatio   = 3
	slowestSearch = 500 * time.Millisecond
)

// measurement is one query's answer from Laurel or Lucene.
type measurement struct {
	typedQuery
	took      time.Duration
	matches   int
	estimated bool
	refused   bool
}

// api times the JSON search and then Lucene. Each first runs the same warm-up queries,
// which are twice as many as the timed ones and include none of them.
func (b *bench) api(ctx context.Context) error {
	s := newSample(b.manifest.Library)
	timedQueries := s.typedQueries(b.PerKind)
	warmUp := s.typedQueries(2 * b.PerKind)
	queries := slices.Concat(warmUp, timedQueries)

	var ours []measurement
	peak, err := b.serve(ctx, func(s *site) error {
		for _, q := range queries {
			got, err := s.search(ctx, q.text, "")
			refused := errors.Is(err, errRefused)
			if err != nil && !refused {
				return err
			}
			ours = append(ours, measurement{q, got.took, got.Total, !refused && !got.Exact, refused})
		}
		return nil
	})
	if err != nil {
		return err
	}

	var lucene []measurement
	if classPath, missing := findLucene(ctx, b.Lucene); missing != nil {
		b.report.details = append(b.report.details, fmt.Sprintf("Lucene was not measured: %v.\n", missing))
	} else {
		if lucene, err = b.searchWithLucene(ctx, classPath, queries); err != nil {
			return err
		}
		lucene = lucene[len(warmUp):]
	}
	reportAPI(&b.report, ours[len(warmUp):], lucene)
	b.report.memory("serving JSON searches", peak, servingMemoryLimit)
	return nil
}

// reportAPI takes the same queries in the same order from each side. Lucene's may be nil.
func reportAPI(r *report, ours, lucene []measurement) {
	all, baseline := timesOf(ours, ""), timesOf(lucene, "")
	if lucene != nil {
		r.atMost(fmt.Sprintf("JSON search, mean of %d, against Lucene", len(all)), all.mean(), baseline.mean(), luceneRatio)
		r.atMost("JSON search, p95, against Lucene", all.percentile(95), baseline.percentile(95), luceneRatio)
	}
	r.under("JSON search, slowest", all.percentile(100), slowestSearch)
	var answered, exact tally
	for _, m := range ours {
		answered.count(!m.refused)
		exact.count(!m.estimated)
	}
	r.all("JSON searches within the read budget", answered)
	r.all("JSON searches whose count is not an estimate", exact)
	r.details = append(r.details, kindsTable(ours, lucene), slowestSearchesTable(ours, lucene))
}

// timesOf picks out one kind of query, or every kind if it is empty.
func timesOf(all []measurement, kind queryKind) (took times) {
	for _, m := range ofKind(all, kind) {
		took = append(took, m.took)
	}
	return took
}

func ofKind(all []measurement, kind queryKind) []measurement {
	return slices.DeleteFunc(slices.Clone(all), func(m measurement) bool { return kind != "" && m.kind != kind })
}

// kindsTable includes the number of matches, which shows whether the two sides did the same work.
func kindsTable(ours, lucene []measurement) string {
	rows := [][]string{{"Queries", "Searched by", "Mean", "Median", "p95", "Slowest", "Mean matches"}}
	add := func(kind queryKind, engine string, all []measurement) {
		took, matches := timesOf(all, kind), 0
		for _, m := range ofKind(all, kind) {
			matches += m.matches
		}
		if len(took) > 0 {
			rows = append(rows, []string{
				fmt.Sprintf("%s (%d)", cmp.Or(kind, "All"), len(took)), engine, duration(took.mean()), duration(took.percentile(50)),
				duration(took.percentile(95)), duration(took.percentile(100)), strconv.Itoa(matches / len(took)),
			})
		}
	}
	for _, kind := range append(slices.Clone(queryKinds), "") {
		add(kind, "Laurel", ours)
		add(kind, "Lucene", lucene)
	}
	return markdownTable(rows)
}

func slowestSearchesTable(ours, lucene []measurement) string {
	rows := [][]string{{"Slowest JSON searches", "Matches", "Laurel", "Lucene"}}
	sorted := slices.SortedFunc(slices.Values(ours), func(a, b measurement) int { return cmp.Compare(b.took, a.took) })
	for _, m := range sorted[:min(10, len(sorted))] {
		cells := []string{fmt.Sprintf("%.80s", m.text), strconv.Itoa(m.matches), duration(m.took), ""}
		if m.refused {
			cells[1] = "refused"
		}
		if i := slices.IndexFunc(lucene, func(other measurement) bool { return other.text == m.text }); i >= 0 {
			cells[3] = duration(lucene[i].took)
		}
		rows = append(rows, cells)
	}
	return markdownTable(rows)
}
