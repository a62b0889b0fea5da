// Package connection runs the links that keep Laurel in step with other systems. A [Source]
// knows one protocol. This package gives every source the same guarantees: one run at a time
// across processes, a history, and a cursor that moves only with the changes that led up to it.
// [Client] is for sources that speak HTTP, and [Secret] for their credentials.
package connection

import (
	"context"
	"errors"
	"time"
)

// Source reads what has changed in another system.
type Source interface {
	// Sync reads what has changed since run.Cursor, and stores it with run.Import.
	Sync(ctx context.Context, run *Run) error
}

// Connection is a source as it has been set up.
type Connection struct {
	Name    string // tells it apart across processes and restarts, and is shown to staff
	Address string // is shown to staff, so it holds no secret; a new one empties the cursor
	Source  Source
	Secrets []Secret // are cut out of whatever a run reports

	// Every is the time between the end of one scheduled run and the start of the next.
	Every time.Duration
	// Queue names the connections that a server runs one after another, so that
	// many of them do not use up its database connections. By default it is Name.
	Queue string
	// Frequent logs a successful run at the debug level.
	Frequent bool
}

// maxPostponement limits how far another system can put off the next run.
const maxPostponement = 7 * 24 * time.Hour

// Postponed is the error of a run that the other system has asked to come back later.
// The schedule tries again after the delay, in place of the usual interval.
type Postponed struct {
	Delay time.Duration
	Cause error
}

func (p *Postponed) Error() string { return p.Cause.Error() }
func (p *Postponed) Unwrap() error { return p.Cause }

// ErrNotSynced is the error of a refresh of copy status that comes before its system's first sync.
var ErrNotSynced = errors.New("copy status can be refreshed only after the first sync")
