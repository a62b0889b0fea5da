package catalog

import (
	"slices"
	"strings"
)

// LocationGroupID is Laurel's own number for a location group.
type LocationGroupID int32

// LocationGroup is a named set of shelving locations.
type LocationGroup struct {
	Name      string
	Owner     LibraryID
	Locations []string
	ID        LocationGroupID
	Edited    bool // staff keep it, so imports neither change nor remove it
}

// GroupsInReach picks the groups that a badge at the scope may use: the scope's own, then those above it, then those below.
func GroupsInReach(groups []LocationGroup, tree Tree, scope LibraryID) []LocationGroup {
	owners := append(tree.Upward(scope), tree.Within(scope)...)
	groups = slices.DeleteFunc(slices.Clone(groups), func(g LocationGroup) bool { return !slices.Contains(owners, g.Owner) })
	slices.SortStableFunc(groups, func(a, b LocationGroup) int { return slices.Index(owners, a.Owner) - slices.Index(owners, b.Owner) })
	return groups
}

// FindLocationGroup takes the first group of that name, in any case.
func FindLocationGroup(groups []LocationGroup, name string) (LocationGroup, bool) {
	i := slices.IndexFunc(groups, func(g LocationGroup) bool { return strings.EqualFold(g.Name, name) })
	if i < 0 {
		return LocationGroup{}, false
	}
	return groups[i], true
}
