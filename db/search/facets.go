package search

import (
	"context"

	"laurel/db/catalog"
	"laurel/db/search/internal/facets"
)

// Facets counts a search's matches by facet, exactly: records, or in a grouped search works.
func (e *Engine) Facets(ctx context.Context, search catalog.Search) (catalog.Facets, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Facets, error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return catalog.Facets{}, err
		}
		matches, err := s.match(ctx)
		if err != nil {
			return catalog.Facets{}, err
		}
		available, err := s.available(ctx)
		if err != nil {
			return catalog.Facets{}, err
		}
		return facets.Count(ctx, facets.Search{
			Index: r.index, Records: r.records, Matches: matches, Works: s.works,
			Available: available, Badges: r.InForce(s.search.Library), Popularity: s.popularity,
			ChosenBadges: s.chosenBadges(), MinRating: s.search.MinRating,
			SingleYears: s.years != nil && s.years.to-s.years.from < 10,
		})
	})
}
