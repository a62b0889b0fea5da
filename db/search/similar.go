package search

import (
	"context"
	"math"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

const (
	mostLikenesses = 8   // headings looked up for one record
	likenessSample = 200 // records read for each
	likenessMPIM   = 1.5 // how much popularity counts among records that are alike
)

// likeness is something that other records may share with this one, and how much sharing it says.
type likeness struct {
	filters []catalog.Filter
	weight  float64
}

// Similar suggests up to n other works, by the series, author and subjects that they share with the record.
func (e *Engine) Similar(ctx context.Context, record catalog.Record, library catalog.LibraryID, n int) ([]catalog.Edition, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Edition, error) {
		var alike []*entry
		byRecord, own := map[catalog.RecordID]*entry{}, workOf(&record)
		s, err := r.start(ctx, catalog.Search{Library: library, Sort: ranking.ByAdjusted, MPIM: likenessMPIM})
		if err != nil {
			return nil, err
		}
		everything := s.where
		for _, like := range likenessesOf(&record.Description) {
			s.where = everything
			for _, filter := range like.filters {
				if err := s.addFilter(filter); err != nil {
					return nil, err
				}
			}
			found, err := s.fetch(ctx, s.where, likenessSample)
			if err != nil {
				return nil, err
			}
			for _, other := range found {
				if byRecord[other.Record] == nil {
					other.Relevance, byRecord[other.Record], alike = 0, other, append(alike, other)
				}
				// A heading that many records have says little about any of them.
				byRecord[other.Record].Relevance += like.weight / math.Log2(float64(len(found))+4)
			}
		}
		s.sort(alike)
		var ids []catalog.RecordID
		for _, other := range onePerWork(alike) {
			if other.work != own && len(ids) < n {
				ids = append(ids, other.Record)
			}
		}
		return r.editionsInOrder(ctx, ids, s.search.Library)
	})
}

func likenessesOf(d *catalog.Description) []likeness {
	var likenesses []likeness
	add := func(weight float64, facet catalog.Facet, values ...string) {
		like := likeness{weight: weight}
		for _, value := range values {
			like.filters = append(like.filters, catalog.Filter{Facet: facet, Value: value})
		}
		likenesses = append(likenesses, like)
	}
	if len(d.Series) > 0 {
		add(2, catalog.FacetSeries, d.Series[0].Title)
	}
	if d.Author.Heading != "" {
		add(1, catalog.FacetAuthor, d.Author.Heading)
	}
	if len(d.Subjects) > 1 {
		add(0.5, catalog.FacetSubject, d.Subjects[:2]...)
	}
	for _, subject := range d.Subjects {
		add(1, catalog.FacetSubject, subject)
	}
	return likenesses[:min(len(likenesses), mostLikenesses)]
}

// onePerWork keeps the first record of each work.
func onePerWork(records []*entry) []*entry {
	seen := map[int64]bool{}
	return slices.DeleteFunc(records, func(e *entry) bool {
		repeated := seen[e.work]
		seen[e.work] = true
		return repeated
	})
}
