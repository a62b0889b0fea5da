package catalog

import (
	"slices"
	"strings"

	"laurel/ranking"
)

// StarterChange is a starter badge, and the library's badge of the same name that it would replace.
type StarterChange struct {
	Starter  ranking.Badge
	Replaces *Badge // nil if it would be added
}

// StarterChanges says what adopting the starter badges would do.
func StarterChanges(badges []Badge, top Library) (changes []StarterChange) {
	for _, starter := range ranking.StarterBadges(top.Code) {
		change := StarterChange{Starter: starter}
		if i := slices.IndexFunc(badges, func(b Badge) bool { return b.Library == top.ID && strings.EqualFold(b.Name, starter.Name) }); i >= 0 {
			change.Replaces = &badges[i]
		}
		changes = append(changes, change)
	}
	return changes
}

// OffersStarters reports whether the starter badges are worth offering: the top library has no badge of Expected Demand.
func OffersStarters(badges []Badge, top Library) bool {
	return !slices.ContainsFunc(badges, func(b Badge) bool { return b.Library == top.ID && b.Parameter == ranking.ExpectedDemand })
}

// StarterTrial sets the starter badges, with the library's other badges, against its present ones.
type StarterTrial struct {
	Current Comparison `json:"current"` // under the ranking that settings are judged by
	Popular Comparison `json:"popular"` // under Most Popular
}
