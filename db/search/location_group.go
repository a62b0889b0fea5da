package search

import (
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
)

// locate settles where a search is made. A search within a location group is made at the group's owner.
func (r *reader) locate(search catalog.Search) (library catalog.LibraryID, group *catalog.LocationGroup, err error) {
	if search.LocationGroup == 0 {
		library, err = r.Location(search.Library)
		return library, nil, err
	}
	i := slices.IndexFunc(r.LocationGroups, func(g catalog.LocationGroup) bool { return g.ID == search.LocationGroup })
	if i < 0 {
		return 0, nil, catalog.Errorf(catalog.NotFound, "There is no such location group.")
	}
	return r.LocationGroups[i].Owner, &r.LocationGroups[i], nil
}

// limitToGroup keeps the records with a copy in the search's location group, and has their holdings count only those copies.
func (s *request) limitToGroup(ctx context.Context) error {
	s.records.Locations = nil
	if s.locationGroup == nil {
		return nil
	}
	sets, err := s.engine.groups.Sets(ctx, s.tx, s.State, *s.locationGroup)
	if err != nil {
		return err
	}
	s.limitTo(sets.Held)
	s.records.Locations = s.locationGroup.Locations
	return nil
}

// available is the records that are available at the search's library or, if it has one, in its location group.
func (s *request) available(ctx context.Context) (*bitset.BitSet, error) {
	if s.locationGroup == nil {
		return s.index.Available(ctx, s.search.Library)
	}
	sets, err := s.engine.groups.Sets(ctx, s.tx, s.State, *s.locationGroup)
	return sets.Available, err
}
