package facets

import (
	"context"
	"maps"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// Authors, subjects and series have too many values to count them all. The commonest
// are chosen by reading the matches, or an even sample of a large search's, and only those are counted.
const (
	readInFull = 2000
	sampleSize = 800
)

// heading is a value of the author, subject or series facet.
type heading struct {
	catalog.Filter // as it was first spelt
	word           string
	units          []catalog.RecordID // the records or works that were seen to have it, with repeats
}

func (c *counter) commonHeadings(ctx context.Context) ([]*heading, error) {
	byWord, bySpelling := map[string]*heading{}, map[catalog.Filter]*heading{}
	err := c.Records.EachFacetValue(ctx, c.sample(), func(record catalog.RecordID, filter catalog.Filter) {
		if postings.Coded(filter.Facet) {
			return
		}
		h := bySpelling[filter]
		if h == nil {
			word := postings.FacetWord(filter)
			if byWord[word] == nil {
				byWord[word] = &heading{Filter: filter, word: word}
			}
			h = byWord[word]
			bySpelling[filter] = h
		}
		if c.Works != nil {
			record = c.Works.First[record]
		}
		h.units = append(h.units, record)
	})
	for _, h := range byWord {
		slices.Sort(h.units)
		h.units = slices.Compact(h.units)
	}
	headings := slices.SortedFunc(maps.Values(byWord), func(a, b *heading) int {
		return commonerFirst(catalog.FacetValue{Value: a.Value, Count: len(a.units)}, catalog.FacetValue{Value: b.Value, Count: len(b.units)})
	})
	taken := map[catalog.Facet]int{}
	return slices.DeleteFunc(headings, func(h *heading) bool {
		taken[h.Facet]++
		return taken[h.Facet] > maxValues
	}), err
}

func (c *counter) sample() []catalog.RecordID {
	total := c.Matches.Count()
	size := total
	if total > readInFull {
		size = sampleSize
	}
	sample, seen := make([]catalog.RecordID, 0, size), 0
	for record := range c.Matches.Records().EachSet() {
		if seen*size >= len(sample)*total {
			sample = append(sample, catalog.RecordID(record))
		}
		seen++
	}
	return sample
}
