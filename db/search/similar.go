package search

import (
	"context"
	"math"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/ranking"
)

const (
	maxHeadings = 8   // looked up for one record
	similarMPIM = 1.5 // how much popularity counts among records that are alike
)

// heading is a series, author or subject that other records may share, and how alike sharing it makes them.
type heading struct {
	facet  catalog.Facet
	value  string
	weight float64

	sharedBy *bitset.BitSet
}

// Similar suggests up to n other works, by the series, author and subjects that they share with the record.
func (e *Engine) Similar(ctx context.Context, record catalog.Record, library catalog.LibraryID, n int) ([]catalog.Edition, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Edition, error) {
		s, err := r.start(ctx, catalog.Search{Library: library, Group: true})
		if err != nil || n < 1 {
			return nil, err
		}
		headings, alike := headingsOf(&record.Description), bitset.New(0)
		for i := range headings {
			h := &headings[i]
			sharers, err := s.sharing(ctx, h)
			if err != nil {
				return nil, err
			}
			// A heading that many records have says little about any of them.
			h.sharedBy, h.weight = sharers.Records(), h.weight/math.Log2(float64(sharers.Count())+4)
			alike.InPlaceUnion(h.sharedBy)
		}
		if r.index.Has(record.ID) {
			s.dropWork(alike, record.ID)
		}
		ids, err := s.firstOfEachWork(ctx, alike, n, func(other catalog.RecordID) (sum float64) {
			for i := range headings {
				if headings[i].sharedBy.Test(uint(other)) {
					sum += headings[i].weight
				}
			}
			return sum * ranking.Multiplier(s.popularity.Of(other).Popularity(), similarMPIM)
		})
		if err != nil {
			return nil, err
		}
		return r.records.EditionsInOrder(ctx, ids, s.search.Library)
	})
}

// sharing finds the search's matches that have the heading.
func (s *request) sharing(ctx context.Context, h *heading) (*index.Matches, error) {
	narrowed := *s
	narrowed.condition.Filters = slices.Clone(s.condition.Filters)
	if err := narrowed.addFilter(ctx, catalog.Filter{Facet: h.facet, Value: h.value}); err != nil {
		return nil, err
	}
	return narrowed.match(ctx)
}

func headingsOf(d *catalog.Description) []heading {
	var headings []heading
	add := func(weight float64, facet catalog.Facet, value string) {
		headings = append(headings, heading{facet: facet, value: value, weight: weight})
	}
	if len(d.Series) > 0 {
		add(2, catalog.FacetSeries, d.Series[0].Title)
	}
	if d.Author.Heading != "" {
		add(1, catalog.FacetAuthor, d.Author.Heading)
	}
	if len(d.Subjects) > 1 {
		add(0.5, catalog.FacetSubject, d.Subjects[0]+catalog.SubjectSeparator+d.Subjects[1])
	}
	for _, subject := range d.Subjects {
		add(1, catalog.FacetSubject, subject)
	}
	return headings[:min(len(headings), maxHeadings)]
}
