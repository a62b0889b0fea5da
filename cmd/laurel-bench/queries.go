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

// bucket is a range of the share of records that a query matches.
type bucket int

const (
	broad bucket = iota
	medium
	narrow
	buckets
)

func bucketOf(share float64) bucket {
	switch {
	case share > 0.1:
		return broad
	case share >= 0.01:
		return medium
	}
	return narrow
}

func (b bucket) String() string { return [buckets]string{"over 10%", "1-10%", "under 1%"}[b] }

// countedQuery is a query, with the SQL baseline's count and time for it.
type countedQuery struct {
	text     string
	matches  int
	bucket   bucket
	baseline time.Duration
}

// sample is some of the library's records, from which to draw queries and guess what they match.
type sample struct {
	random   *rand.Rand
	records  []synthetic.Record
	texts    [][]string       // each record's words, with "" wherever a phrase cannot run on
	postings map[string][]int // the records that have a word, in order
	drawn    map[string]bool  // by typedQueries
}

func newSample(l synthetic.Library) *sample {
	s := &sample{random: rand.New(rand.NewPCG(l.Seed, 0)), postings: map[string][]int{}, drawn: map[string]bool{}}
	size := min(l.Distinct(), 5000)
	for n := range size {
		record := l.Record(n * l.Distinct() / size)
		s.records, s.texts = append(s.records, record), append(s.texts, plainWords(record.Lines()))
		for _, word := range slices.Compact(slices.Sorted(slices.Values(words(record.Text())))) {
			s.postings[word] = append(s.postings[word], n)
		}
	}
	return s
}

func isSeparator(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
}

func words(text string) []string { return strings.FieldsFunc(strings.ToLower(text), isSeparator) }

// plainWords lists the words that are all letters. It puts "" for any other word, for
// punctuation and at the end of each line.
func plainWords(lines []string) (plain []string) {
	for _, line := range lines {
		for token := range strings.FieldsSeq(strings.ToLower(line)) {
			word := strings.TrimRightFunc(token, isSeparator)
			if strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) }) {
				word = ""
			}
			plain = append(plain, word)
			if word != token {
				plain = append(plain, "")
			}
		}
		plain = append(plain, "")
	}
	return plain
}

// share is the part of the sample that has all the words.
func (s *sample) share(words []string) float64 {
	postings := slices.Clone(s.postings[words[0]])
	for _, word := range words[1:] {
		postings = slices.DeleteFunc(postings, func(n int) bool {
			_, has := slices.BinarySearch(s.postings[word], n)
			return !has
		})
	}
	return float64(len(postings)) / float64(len(s.records))
}

// draw takes neighbouring words from a record, so that common words come up as often as they are written.
// It returns nil if it finds no such run of words.
func (s *sample) draw(length int) []string {
	for range 1000 {
		text := s.texts[s.random.IntN(len(s.texts))]
		rest := text[s.random.IntN(len(text)):]
		if len(rest) >= length && !slices.Contains(rest[:length], "") {
			return rest[:length]
		}
	}
	return nil
}

// pickQueries finds distinct queries for each bucket, half of one word and half of two.
// The sample proposes them, and the baseline's count decides their bucket.
func (b *bench) pickQueries(ctx context.Context) error {
	if b.queries != nil {
		return nil
	}
	if err := b.warmTables(ctx); err != nil {
		return err
	}
	s, seen := newSample(b.manifest.Library), map[string]bool{}
	var picked [buckets][2]int
	for try := range 200 * b.Queries {
		length := try % 2
		drawn, wanted := s.draw(length+1), (b.Queries+1-length)/2
		if try == 0 {
			drawn = []string{"the"} // the worst case is always among them
		}
		key := strings.Join(slices.Compact(slices.Sorted(slices.Values(drawn))), " ")
		if drawn == nil || seen[key] || length > 0 && drawn[0] == drawn[1] || picked[bucketOf(s.share(drawn))][length] >= wanted {
			continue
		}
		seen[key] = true
		q := countedQuery{text: strings.Join(drawn, " ")}
		var err error
		if q.matches, q.baseline, err = b.baselineSearch(ctx, q.text); err != nil {
			return err
		}
		q.bucket = bucketOf(float64(q.matches) / float64(b.manifest.Library.Records))
		if picked[q.bucket][length] < wanted {
			picked[q.bucket][length]++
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
		if title := wholeTitle(record); !seen[title] && len(words(title)) > 0 {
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
