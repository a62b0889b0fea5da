// Package facets counts a search's matches by the values that could narrow it.
package facets

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/popularity"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
)

// maxValues are shown for one facet.
const maxValues = 20

var order = []catalog.Facet{
	catalog.FacetFormat, catalog.FacetBadge, catalog.FacetMinRating, catalog.FacetMinPopularity, catalog.FacetAuthor, catalog.FacetSubject,
	catalog.FacetSeries, catalog.FacetLanguage, catalog.FacetAudience, catalog.FacetYear,
}

// Search is a search whose matches have been found.
type Search struct {
	Index   *index.Reader
	Records records.Reader
	Matches *index.Matches
	Works   *topk.Works // nil to count records, not works

	Available   *bitset.BitSet  // at the search location
	Badges      []catalog.Badge // in force there
	Popularity  *popularity.Table
	SingleYears bool // in place of decades

	ChosenBadges [][]catalog.Badge // a match has earned one of each list
	MinRating    int               // on those
}

type counter struct {
	Search
	values    map[catalog.Facet][]catalog.FacetValue
	seenWorks bitset.BitSet
}

// Count gives each facet's commonest values. A value's count is the total of the search narrowed to it.
func Count(ctx context.Context, s Search) (catalog.Facets, error) {
	c := counter{Search: s, values: map[catalog.Facet][]catalog.FacetValue{}}
	if err := c.countIndexed(ctx); err != nil {
		return catalog.Facets{}, err
	}
	c.countBadges()
	c.countRatings()
	c.countYearsAndPopularity()
	return catalog.Facets{Groups: c.groups(), Available: c.countIn(s.Available)}, nil
}

func (c *counter) countValue(value index.Value) int {
	if c.Works == nil {
		return value.Count()
	}
	return c.countWorks(value.Records)
}

func (c *counter) countWorks(records iter.Seq[catalog.RecordID]) (n int) {
	c.seenWorks.ClearAll()
	for record := range records {
		if work := uint(c.Works.First[record]); !c.seenWorks.Test(work) {
			c.seenWorks.Set(work)
			n++
		}
	}
	return n
}

// countIn counts the matches that are in a set.
func (c *counter) countIn(set *bitset.BitSet) int {
	if c.Works == nil {
		return int(set.IntersectionCardinality(c.Matches.Records()))
	}
	return c.Works.Count(set.Intersection(c.Matches.Records()))
}

func (c *counter) add(facet catalog.Facet, value string, count int) {
	if count > 0 {
		c.values[facet] = append(c.values[facet], catalog.FacetValue{Value: value, Count: count})
	}
}

// countIndexed counts every code and the commonest headings. Headings need their postings only if they came from a sample.
func (c *counter) countIndexed(ctx context.Context) error {
	headings, err := c.commonHeadings(ctx)
	if err != nil {
		return err
	}
	coded := slices.DeleteFunc(slices.Clone(order), func(facet catalog.Facet) bool { return !postings.Coded(facet) })
	var words, prefixes []string
	if c.Matches.Count() <= readInFull {
		for _, h := range headings {
			c.add(h.Facet, h.Value, len(h.units))
		}
		headings = nil
	}
	for _, h := range headings {
		words = append(words, h.word)
	}
	for _, facet := range coded {
		prefixes = append(prefixes, postings.FacetPrefix(facet))
	}
	values, err := c.Matches.Values(ctx, words, prefixes)
	if err != nil {
		return err
	}
	for _, h := range headings {
		c.add(h.Facet, h.Value, c.countValue(values[h.word]))
	}
	for word, value := range values {
		for i, prefix := range prefixes {
			if strings.HasPrefix(word, prefix) {
				c.add(coded[i], value.Label, c.countValue(value))
			}
		}
	}
	return nil
}

func (c *counter) countBadges() {
	for _, badge := range c.Badges {
		if count := c.countIn(c.Popularity.Earners(c.MinRating, badge)); count > 0 {
			c.values[catalog.FacetBadge] = append(c.values[catalog.FacetBadge], catalog.FacetValue{Value: badge.Name, Count: count, Badge: badge.ID})
		}
	}
}

// countRatings offers the least ratings once a badge has been chosen whose titles are not all rated alike.
func (c *counter) countRatings() {
	if !slices.ContainsFunc(slices.Concat(c.ChosenBadges...), func(badge catalog.Badge) bool { return badge.FixedRating == 0 }) {
		return
	}
	for least := ranking.MaxRating; least > 1; least-- {
		rated := c.Matches.Records()
		for _, badges := range c.ChosenBadges {
			rated = rated.Intersection(c.Popularity.Earners(least, badges...))
		}
		c.add(catalog.FacetMinRating, strconv.Itoa(least), c.countIn(rated))
	}
}

func (c *counter) countYearsAndPopularity() {
	const lastYear = 9999
	span := 10
	if c.SingleYears {
		span = 1
	}
	// A work counts once in each period that it has a record in.
	periods, lastCounted := make([]int, lastYear/span+1), make([]int, lastYear/span+1)
	var ratings [ranking.MaxRating + 1]int
	number := 0
	for entry := range c.Works.Entries(c.Matches.Records()) {
		number++
		best := 0
		for _, record := range entry {
			best = max(best, int(c.Popularity.Of(record).Popularity()))
			if year := c.Index.Year(record); 0 < year && year <= lastYear && lastCounted[year/span] != number {
				lastCounted[year/span] = number
				periods[year/span]++
			}
		}
		ratings[min(best, ranking.MaxRating)]++
	}
	for period, count := range slices.Backward(periods) {
		if count == 0 {
			continue
		}
		label := strconv.Itoa(period * span)
		if span > 1 {
			label += "-" + strconv.Itoa(period*span+span-1)
		}
		c.add(catalog.FacetYear, label, count)
	}
	for least, count := ranking.MaxRating, 0; least > 0; least-- {
		count += ratings[least]
		c.add(catalog.FacetMinPopularity, strconv.Itoa(least), count)
	}
}

func (c *counter) groups() []catalog.FacetGroup {
	var groups []catalog.FacetGroup
	for _, facet := range order {
		values := c.values[facet]
		if facet != catalog.FacetYear && facet != catalog.FacetMinRating && facet != catalog.FacetMinPopularity { // which are in descending order
			slices.SortFunc(values, commonerFirst)
		}
		if len(values) > 0 {
			groups = append(groups, catalog.FacetGroup{Facet: facet, Values: values[:min(len(values), maxValues)]})
		}
	}
	return groups
}

func commonerFirst(a, b catalog.FacetValue) int {
	return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Value, b.Value), cmp.Compare(a.Badge, b.Badge))
}
