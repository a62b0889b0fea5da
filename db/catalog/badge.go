package catalog

import (
	"cmp"
	"slices"
	"time"

	"laurel/ranking"
)

// BadgeID is Laurel's own number for a badge.
type BadgeID int32

// Badge is a stored badge: its rule, and how its calculation stands.
type Badge struct {
	ranking.Badge
	ID      BadgeID
	Library LibraryID // the scope
	Version int       // rises with each edit; a save must quote the version that it read

	Run         int64     // the run whose scores are in force; 0 if none are
	Earners     int       // in those scores
	LastRefresh time.Time // zero if never calculated, or cleared
	Requested   bool      // edited, or asked for, since its last run began
	Running     bool      // some process is calculating it now
	Failure     string    // why its last run failed; empty if it did not
	RetryAt     time.Time // after a failure, when the runner will try again
}

// Due reports whether the runner should calculate the badge now. The zone of now is the library's.
func (b Badge) Due(now time.Time) bool {
	if now.Before(b.RetryAt) || b.Status == ranking.Paused {
		return false
	}
	return b.Requested || b.Failure != "" || b.LastRefresh.IsZero() || !now.Before(b.NextDue(b.LastRefresh.In(now.Location())))
}

// BadgeRun is one calculation of a badge.
type BadgeRun struct {
	Started    time.Time
	Finished   time.Time
	AsOf       time.Time
	Failure    string // empty if it succeeded
	Statistics ranking.Statistics
}

// Earned is a badge that a record holds.
type Earned struct {
	Badge  Badge
	Rating int
	Exact  float64        // the rating before a smooth badge rounded it
	Reason ranking.Reason // for Expected Demand
}

// ExactRating is the rating that counts in popularity.
func (e Earned) ExactRating() float64 { return cmp.Or(e.Exact, float64(e.Rating)) }

// Earner is a record with its score on one badge.
type Earner struct {
	Record Record // its ID, Code and Description only
	Value  float64
	Rating int
	Exact  float64
}

// InForce picks the badges that apply at a search location: the active ones scoped to it or to a library above it.
// Those of a sole branch apply at the placeholder above it too.
func InForce(badges []Badge, tree Tree, location LibraryID) []Badge {
	upward := tree.Upward(tree.Narrowest(location))
	return slices.DeleteFunc(slices.Clone(badges), func(b Badge) bool { return b.Status != ranking.Active || !slices.Contains(upward, b.Library) })
}

// Preview is what a badge would do if it were saved and calculated now.
type Preview struct {
	Statistics ranking.Statistics
	Top        []Earner

	// Against the scores that the badge has now: how many records, and the first few of them.
	Gains, Losses int
	Gained, Lost  []Earner

	// Popularity is a weighted mean, so a low rating can lower it. PulledDown counts the
	// records that would be less popular at the badge's library with it than without it.
	PulledDown int
	Furthest   []PulledTitle // the few that would fall furthest
}

// PulledTitle is a record with its popularity without a badge and with it.
type PulledTitle struct {
	Record   Record // its ID, Code and Description only
	From, To float64
}
