package catalog

import (
	"time"

	"laurel/ranking"
)

// BadgeState is how a badge's calculation stands. Those that need attention sort first.
type BadgeState int

// The states.
const (
	BadgeFailed BadgeState = iota
	BadgeRunning
	BadgeQueued
	BadgeCurrent
	BadgePaused
)

// State is the badge's state at a time in the library's zone.
func (b Badge) State(now time.Time) BadgeState {
	switch {
	case b.Running:
		return BadgeRunning
	case b.Status == ranking.Paused:
		return BadgePaused
	case b.Failure != "" && !b.Requested:
		return BadgeFailed
	case b.Due(now):
		return BadgeQueued
	}
	return BadgeCurrent
}

// NextRun is when the runner will next calculate the badge. It is now if the badge is due.
func (b Badge) NextRun(now time.Time) time.Time {
	switch {
	case b.Due(now):
		return now
	case now.Before(b.RetryAt):
		return b.RetryAt
	}
	return b.NextDue(b.LastRefresh.In(now.Location()))
}
