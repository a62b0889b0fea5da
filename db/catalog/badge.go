package catalog

import (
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

	Earners     int       // in the scores now in force
	LastRefresh time.Time // zero if never calculated, or cleared
	Requested   bool      // edited, or asked for, since its last run began
	Running     bool      // some process is calculating it now
	Failure     string    // why its last run failed; empty if it did not
	RetryAt     time.Time // after a failure, when the runner will try again
}

// Due reports whether the runner should calculate the badge now. The zone of now is the library's.
func (b Badge) Due(now time.Time) bool {
	if now.Before(b.RetryAt) {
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
}
