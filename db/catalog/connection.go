package catalog

import "time"

// AuditConnection is the audit log's kind for connections.
const AuditConnection AuditKind = "Connection"

// A server says every ScheduleHeartbeat that it has a connection on its schedule. After scheduleLapse it is taken to have stopped.
const (
	ScheduleHeartbeat = 30 * time.Second
	scheduleLapse     = 4 * ScheduleHeartbeat
)

// Connection is the state of Laurel's link to another system.
type Connection struct {
	Name      string
	Address   string        // without any secret
	Every     time.Duration // between scheduled runs
	Heartbeat time.Time     // when a server last had it on its schedule; zero if none has
	Due       time.Time     // when the schedule next runs it; zero for at once
	Requested bool          // someone has asked for a run that has not begun
	Succeeded time.Time     // when the last successful run began; zero if there has been none
	Runs      []ConnectionRun
}

// Scheduled reports whether a server is running the connection on a schedule.
func (c Connection) Scheduled(now time.Time) bool { return now.Sub(c.Heartbeat) < scheduleLapse }

// InUse reports whether the connection is running or on a schedule.
func (c Connection) InUse(now time.Time) bool {
	return c.Scheduled(now) || c.LastRun().State == SyncRunning
}

// LastRun is the newest run. Its state is empty if there has been none.
func (c Connection) LastRun() ConnectionRun {
	if len(c.Runs) == 0 {
		return ConnectionRun{}
	}
	return c.Runs[0]
}

// RunTrigger says what started a connection's run.
type RunTrigger string

// The triggers.
const (
	ByCommand  RunTrigger = "command line"
	BySchedule RunTrigger = "schedule"
	ByRequest  RunTrigger = "request"
)

// SyncState is how far a connection's run has come.
type SyncState string

// The states.
const (
	SyncRunning   SyncState = "running"
	SyncDone      SyncState = "done"
	SyncPostponed SyncState = "postponed" // the other system asked to be tried later
	SyncFailed    SyncState = "failed"
)

// ConnectionRun is an entry in a connection's history.
type ConnectionRun struct {
	Trigger  RunTrigger
	State    SyncState
	Started  time.Time
	Finished time.Time // zero while it runs, and if it was interrupted
	Message  string    // the cause of a failure, or else any notices
	Tallies  []Tally
	Import   ImportID // its last import; 0 if it made none, or the import history no longer has it
}
