package db

import (
	"context"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
)

// badgeScope is what the names in a badge refer to.
type badgeScope struct {
	tree    catalog.Tree
	library catalog.Library
	group   catalog.LocationGroup // if the badge has that filter
}

// resolveScope validates a badge against the database. Every faulty field is listed in one ranking.Problems.
func resolveScope(ctx context.Context, q sqlx.QueryerContext, badge ranking.Badge) (badgeScope, error) {
	problems, _ := errors.AsType[ranking.Problems](badge.Validate())
	tree, err := ReadLibraries(ctx, q)
	if err != nil {
		return badgeScope{}, err
	}
	library, known := tree.ByCode(badge.Scope)
	scope := badgeScope{tree: tree, library: library}
	if !known && badge.Scope != "" {
		problems = append(problems, ranking.Problem{Field: "scope", Message: fmt.Sprintf("%q is not the code of a library", badge.Scope)})
	}
	if known && badge.LocationGroupFilter != "" {
		groups, err := locationGroups(ctx, q, tree, library.ID)
		if err != nil {
			return scope, err
		}
		if scope.group, known = catalog.FindLocationGroup(groups, badge.LocationGroupFilter); !known {
			problems = append(problems, ranking.Problem{Field: "location_group_filter", Message: fmt.Sprintf(
				"%q is not a location group of %s, or of a library above or below it", badge.LocationGroupFilter, library.Name)})
		}
	}
	if len(problems) > 0 {
		return scope, problems
	}
	return scope, nil
}
