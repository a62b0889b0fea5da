package main

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
	"unicode"

	"laurel/cmd/laurel-bench/synthetic"
)

// band is a range of the share of records that a query matches.
type band int

const (
	broad band = iota
	middling
	narrow
	bands
)

func bandOf(share float64) band {
	switch {
	case share > 0.1:
		return broad
	case share >= 0.01:
		return middling
	}
	return narrow
}

func (b band) String() string { return [bands]string{"over 10%", "1-10%", "under 1%"}[b] }

// probe is a query, with what the baseline made of it.
type probe struct {
	text     string
	matches  int
	band     band
	baseline time.Duration
}

// sample is the words of some records, from which to draw queries and guess what they match.
type sample struct {
	random  *rand.Rand
	records []synthetic.Record
	texts   [][]string
	holders map[string][]int // the records that have a word, in order
}

func newSample(l synthetic.Library) *sample {
	s := &sample{random: rand.New(rand.NewPCG(l.Seed, 0)), holders: map[string][]int{}}
	for n := range min(l.Records, 5000) {
		record := l.Record(n)
		text := words(record.Text())
		s.records, s.texts = append(s.records, record), append(s.texts, text)
		for _, word := range slices.Compact(slices.Sorted(slices.Values(text))) {
			s.holders[word] = append(s.holders[word], n)
		}
	}
	return s
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// share is the part of the sample that has all the words.
func (s *sample) share(words []string) float64 {
	holders := slices.Clone(s.holders[words[0]])
	for _, word := range words[1:] {
		holders = slices.DeleteFunc(holders, func(n int) bool {
			_, has := slices.BinarySearch(s.holders[word], n)
			return !has
		})
	}
	return float64(len(holders)) / float64(len(s.records))
}

// draw takes neighbouring words from a record, so that common words come up as often as they are written.
func (s *sample) draw(length int) []string {
	text := s.texts[s.random.IntN(len(s.texts))]
	first := s.random.IntN(len(text) - length) // never the ISBN, which is last
	return text[first : first+length]
}

// pickQueries finds distinct queries for each band, half of one word and half of two.
// The sample proposes them, and the baseline's count decides their band.
func (b *bench) pickQueries(ctx context.Context) error {
	if b.queries != nil {
		return nil
	}
	if err := b.warmTables(ctx); err != nil {
		return err
	}
	s, seen := newSample(b.manifest.Library), map[string]bool{}
	var picked [bands][2]int
	for try := range 200 * b.Queries {
		length := try % 2
		drawn, wanted := s.draw(length+1), (b.Queries+1-length)/2
		if try == 0 {
			drawn = []string{"the"} // the worst case is always among them
		}
		key := strings.Join(slices.Compact(slices.Sorted(slices.Values(drawn))), " ")
		if seen[key] || length > 0 && drawn[0] == drawn[1] || picked[bandOf(s.share(drawn))][length] >= wanted {
			continue
		}
		seen[key] = true
		q := probe{text: strings.Join(drawn, " ")}
		var err error
		if q.matches, q.baseline, err = b.baselineSearch(ctx, q.text); err != nil {
			return err
		}
		if q.band = bandOf(float64(q.matches) / float64(b.manifest.Library.Records)); picked[q.band][length] < wanted {
			picked[q.band][length]++
			b.queries = append(b.queries, q)
		}
	}
	return nil
}

// titles picks records to look for by title: half at random, and half those whose words are commonest, which are the hard ones.
func (s *sample) titles(count int) []synthetic.Record {
	type candidate struct {
		synthetic.Record
		share float64
	}
	var candidates []candidate
	seen := map[string]bool{}
	for _, record := range s.records {
		if title := wholeTitle(record); !seen[title] {
			seen[title] = true
			candidates = append(candidates, candidate{record, s.share(words(title))})
		}
	}
	count = min(count, len(candidates))
	slices.SortStableFunc(candidates[count/2:], func(a, b candidate) int { return cmp.Compare(b.share, a.share) })
	records := make([]synthetic.Record, count)
	for i := range records {
		records[i] = candidates[i].Record
	}
	return records
}

func wholeTitle(r synthetic.Record) string { return strings.TrimSpace(r.Title + " " + r.Subtitle) }
