package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"laurel/ranking/query"
	"laurel/ranking/query/slips"
)

const forgivenLimit = 150 * time.Millisecond

// slip is a query for a known title, with one mistake in it.
type slip struct{ kind, text, title string }

// forgive times the JSON search on queries with a slip in them, after as many others to warm up.
func (b *bench) forgive(ctx context.Context) error {
	s := newSample(b.manifest.Library)
	warmUp, timedSlips := s.slips(max(1, b.PerKind/4)), s.slips(max(1, b.PerKind/4))
	took, first := map[string]times{}, map[string]int{}
	var all times
	_, err := b.serve(ctx, func(s *site) error {
		for i, q := range append(warmUp, timedSlips...) {
			got, err := s.search(ctx, q.text, "forgive=1")
			if err != nil {
				return err
			}
			if i < len(warmUp) {
				continue
			}
			all, took[q.kind] = append(all, got.took), append(took[q.kind], got.took)
			if len(got.Results) > 0 && strings.HasPrefix(query.Fold(got.Results[0].Title), query.Fold(q.title)) {
				first[q.kind]++
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.report.under(fmt.Sprintf("Forgiven search, p95 of %d", len(all)), all.percentile(95), forgivenLimit)
	rows := [][]string{{"Slip", "Median", "p95", "Slowest", "Title came first"}}
	for _, kind := range slips.Kinds() {
		if t := took[kind.Name]; len(t) > 0 {
			rows = append(rows, []string{
				kind.Name, duration(t.percentile(50)), duration(t.percentile(95)), duration(t.percentile(100)),
				fmt.Sprintf("%d of %d", first[kind.Name], len(t)),
			})
		}
	}
	b.report.details = append(b.report.details, markdownTable(rows))
	return nil
}

// slips makes up to n queries of each kind that the sample's titles lend themselves to.
func (s *sample) slips(n int) (made []slip) {
	const mostWords, mostTries = 12, 50
	for _, kind := range slips.Kinds() {
		for count, tries := 0, 0; count < n && tries < n*mostTries; tries++ {
			record := s.records[s.random.IntN(len(s.records))]
			book := slips.Book{Title: record.Title, Author: record.Author(), FormatWords: []string{"book", "dvd", "audiobook"}}
			if text, ok := kind.Query(book, s.random); ok && len(words(record.Title)) <= mostWords {
				made, count = append(made, slip{kind.Name, text, record.Title}), count+1
			}
		}
	}
	return made
}
