// Package groups keeps, for each location group, the records that have a copy in it.
//
// An import brings the stored sets up to date. Staff can edit a group between imports, so a set is stored
// with the definition that it was made from, and is worked out afresh from the items while that differs.
package groups

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/postings"
)

// Sets are a group's records.
type Sets struct {
	Held      *bitset.BitSet // those with a copy in it that patrons can see
	Available *bitset.BitSet // those with an available one
}

// libraries lists those whose copies can be in a group: the owner and those below it, if they are public.
func libraries(tree catalog.Tree, group catalog.LocationGroup) []catalog.LibraryID {
	public := tree.Public().IDs()
	return slices.DeleteFunc(tree.Within(group.Owner), func(id catalog.LibraryID) bool { return !slices.Contains(public, id) })
}

// definition is a digest of all that decides which copies are in a group.
func definition(tree catalog.Tree, group catalog.LocationGroup) int64 {
	return postings.Hash(fmt.Sprintf("%d %q", slices.Sorted(slices.Values(libraries(tree, group))), group.Locations))
}

// Tables of copies, with the peer items that are copies of a second record.
const (
	allCopies = `(SELECT record_id, library_id, location, available, hidden, withdrawn FROM items
		UNION ALL SELECT p.record_id, library_id, location, available, hidden, withdrawn FROM peer_items p JOIN items ON id = item_id)`
	// OFFSET 0 keeps the planner to one look-up for each record.
	staleCopies = `(SELECT i.* FROM (SELECT DISTINCT record_id FROM stale_records) s,
		LATERAL (SELECT * FROM ` + allCopies + ` i WHERE i.record_id = s.record_id OFFSET 0) i)`
)

// collect finds the groups' records among some copies, which it reads once.
func collect(ctx context.Context, q sqlx.QueryerContext, copies string, tree catalog.Tree, groups []catalog.LocationGroup) (map[catalog.LocationGroupID]Sets, error) {
	sets := map[catalog.LocationGroupID]Sets{}
	var memberGroups, scopeGroups []catalog.LocationGroupID
	var memberLocations pq.StringArray
	var scopeLibraries []catalog.LibraryID
	for _, group := range groups {
		sets[group.ID] = Sets{bitset.New(0), bitset.New(0)}
		for _, location := range group.Locations {
			memberGroups, memberLocations = append(memberGroups, group.ID), append(memberLocations, location)
		}
		for _, library := range libraries(tree, group) {
			scopeGroups, scopeLibraries = append(scopeGroups, group.ID), append(scopeLibraries, library)
		}
	}
	if len(memberGroups) == 0 {
		return sets, nil
	}
	// Copies are first gathered by shelf, so that each spelling of a location is put in lower case only once.
	rows, err := q.QueryContext(ctx, `
		WITH shelves AS MATERIALIZED (
			SELECT library_id, location, available, string_agg(int4send(record_id), '') AS records FROM `+copies+` copies
			WHERE NOT hidden AND NOT withdrawn AND location <> '' GROUP BY 1, 2, 3)
		SELECT g.id, available, records
		FROM (SELECT DISTINCT id, lower(location) AS location FROM unnest($1::integer[], $2::text[]) members (id, location)) g
		JOIN unnest($3::integer[], $4::integer[]) scope (group_id, library_id) ON scope.group_id = g.id
		JOIN shelves ON shelves.library_id = scope.library_id AND lower(shelves.location) = g.location`,
		bind.Array(memberGroups), memberLocations, bind.Array(scopeGroups), bind.Array(scopeLibraries))
	if err != nil {
		return nil, err
	}
	return sets, db.EachRow(rows, func() error {
		var id catalog.LocationGroupID
		var available bool
		var packed sql.RawBytes
		if err := rows.Scan(&id, &available, &packed); err != nil {
			return err
		}
		group := sets[id]
		for _, record := range postings.Unpack[catalog.RecordID](packed) {
			group.Held.Set(uint(record))
			if available {
				group.Available.Set(uint(record))
			}
		}
		return nil
	})
}

// readStored reports false if the group has no sets that were made from its definition.
func readStored(ctx context.Context, q sqlx.QueryerContext, tree catalog.Tree, group catalog.LocationGroup) (Sets, bool, error) {
	var stored []struct{ Held, Available []byte }
	err := sqlx.SelectContext(ctx, q, &stored, `
		SELECT held, available FROM search_location_groups WHERE group_id = $1 AND definition = $2`, group.ID, definition(tree, group))
	if err != nil || len(stored) == 0 {
		return Sets{}, false, err
	}
	return Sets{postings.UnpackSet(stored[0].Held), postings.UnpackSet(stored[0].Available)}, true, nil
}
