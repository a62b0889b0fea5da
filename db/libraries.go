package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Libraries reads the library tree.
func (s collectionStore) Libraries(ctx context.Context) (catalog.Tree, error) {
	return ReadLibraries(ctx, s.pool)
}

// ReadLibraries reads the library tree as a transaction sees it.
func ReadLibraries(ctx context.Context, q sqlx.QueryerContext) (catalog.Tree, error) {
	var libraries []catalog.Library
	// Nothing waits until a table of libraries has named one, since until then codes are all that a site has.
	err := sqlx.SelectContext(ctx, q, &libraries, `
		SELECT id, code, name, coalesce(parent_id, 0) AS parent_id, hidden, placeholder, address, hours_url, hold_url,
		       coalesce(imported_name, '') AS "imported.name", coalesce(imported_parent_id, 0) AS "imported.parent_id",
		       imported_hidden IS NOT NULL AS "imported.hidden.set", imported_hidden IS TRUE AS "imported.hidden.value",
		       unlisted AND imported_name IS NULL AND EXISTS (
		           SELECT FROM libraries WHERE NOT unlisted AND NOT placeholder AND coalesce(imported_name, name) <> code) AS waiting,
		       coalesce(merged.codes, '') AS merged_codes
		FROM libraries LEFT JOIN (SELECT merged_into, string_agg(code, E'\n' ORDER BY code) FROM libraries GROUP BY 1) merged (id, codes) USING (id)
		WHERE merged_into IS NULL`)
	if err != nil {
		return nil, fmt.Errorf("read libraries: %w", err)
	}
	return catalog.NewTree(libraries), nil
}

// LocationGroups lists the groups that a badge at the scope may use: the scope's
// own, then those above it, then those below.
func (s collectionStore) LocationGroups(ctx context.Context, scope catalog.LibraryID) ([]catalog.LocationGroup, error) {
	tree, err := ReadLibraries(ctx, s.pool)
	if err != nil {
		return nil, err
	}
	return locationGroups(ctx, s.pool, tree, scope)
}

func locationGroups(ctx context.Context, q sqlx.QueryerContext, tree catalog.Tree, scope catalog.LibraryID) ([]catalog.LocationGroup, error) {
	groups, err := ReadLocationGroups(ctx, q)
	return catalog.GroupsInReach(groups, tree, scope), err
}

// ReadLocationGroups reads every location group, in order of name.
func ReadLocationGroups(ctx context.Context, q sqlx.QueryerContext) ([]catalog.LocationGroup, error) {
	rows, err := q.QueryContext(ctx, `SELECT id, name, owner_id, locations, edited FROM location_groups ORDER BY name, id`)
	if err != nil {
		return nil, fmt.Errorf("read location groups: %w", err)
	}
	var groups []catalog.LocationGroup
	err = EachRow(rows, func() error {
		var group catalog.LocationGroup
		err := rows.Scan(&group.ID, &group.Name, &group.Owner, (*pq.StringArray)(&group.Locations), &group.Edited)
		groups = append(groups, group)
		return err
	})
	return groups, err
}

// Locations lists the shelving locations of the items at some libraries.
func (s collectionStore) Locations(ctx context.Context, libraries []catalog.LibraryID) ([]string, error) {
	var names []string
	err := s.pool.SelectContext(ctx, &names, `
		SELECT location FROM items WHERE NOT withdrawn AND location <> '' AND library_id = ANY($1::integer[]) GROUP BY 1`, bind.Array(libraries))
	return names, err
}

// CopiesByLibrary counts the items that each library has on its shelves or on loan.
func (s collectionStore) CopiesByLibrary(ctx context.Context) (map[catalog.LibraryID]int, error) {
	rows, err := s.pool.QueryContext(ctx, `SELECT library_id, count(*) FROM items WHERE NOT withdrawn GROUP BY 1`)
	if err != nil {
		return nil, err
	}
	copies := map[catalog.LibraryID]int{}
	return copies, EachRow(rows, func() error {
		var library catalog.LibraryID
		var count int
		err := rows.Scan(&library, &count)
		copies[library] = count
		return err
	})
}

// Sources lists the names of the record sources.
func (s collectionStore) Sources(ctx context.Context) ([]string, error) {
	var names []string
	err := s.pool.SelectContext(ctx, &names, `SELECT name FROM sources WHERE id <> 0 ORDER BY lower(name)`)
	return names, err
}

// CircModifiers lists the circulation modifiers that items have.
func (s collectionStore) CircModifiers(ctx context.Context) ([]string, error) {
	var names []string
	err := s.pool.SelectContext(ctx, &names, `SELECT DISTINCT circ_modifier FROM items WHERE circ_modifier <> '' ORDER BY 1`)
	return names, err
}
