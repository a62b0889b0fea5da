package db

import (
	"context"
	"fmt"
	"slices"
	"strings"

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
	err := sqlx.SelectContext(ctx, q, &libraries, `
		SELECT id, code, name, coalesce(parent_id, 0) AS parent_id, hidden, placeholder FROM libraries`)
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
	rows, err := q.QueryContext(ctx, `
		SELECT name, owner_id, locations FROM location_groups
		WHERE owner_id = ANY($1::integer[]) ORDER BY array_position($1::integer[], owner_id), name`,
		bind.Array(append(tree.Upward(scope), tree.Within(scope)...)))
	if err != nil {
		return nil, fmt.Errorf("read location groups: %w", err)
	}
	var groups []catalog.LocationGroup
	err = EachRow(rows, func() error {
		var group catalog.LocationGroup
		err := rows.Scan(&group.Name, &group.Owner, (*pq.StringArray)(&group.Locations))
		groups = append(groups, group)
		return err
	})
	return groups, err
}

// findLocationGroup takes the nearest group of that name.
func findLocationGroup(groups []catalog.LocationGroup, name string) (catalog.LocationGroup, bool) {
	i := slices.IndexFunc(groups, func(g catalog.LocationGroup) bool { return strings.EqualFold(g.Name, name) })
	if i < 0 {
		return catalog.LocationGroup{}, false
	}
	return groups[i], true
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
