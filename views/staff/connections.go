package staff

import (
	"net/url"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/views/ui"
)

// ConnectionsPath is the page of the links to other systems.
const ConnectionsPath = "/staff/connections"

// RecentRuns is how many of each connection's runs that page lists.
const RecentRuns = 3

func connectionHistoryPath(c catalog.Connection) string {
	return ConnectionsPath + "/history?name=" + url.QueryEscape(c.Name)
}

// connectionState says in a word or two how a connection stands.
func connectionState(c catalog.Connection, now time.Time) (string, ui.Tone) {
	switch last := c.LastRun(); {
	case last.State != catalog.SyncRunning && c.Requested && c.Scheduled(now):
		return "About to run", ui.ToneInfo
	case last.State == "":
		return "Not run yet", ui.ToneInfo
	case last.State == catalog.SyncDone && c.Scheduled(now):
		return "Up to date", ui.ToneSuccess
	case last.State == catalog.SyncDone:
		return "Not scheduled", ui.ToneInfo
	default:
		return runOutcome(last)
	}
}

func runOutcome(run catalog.ConnectionRun) (string, ui.Tone) {
	switch rejected := runTotal(run).Rejected; {
	case run.State == catalog.SyncRunning:
		return "Running", ui.ToneInfo
	case run.State == catalog.SyncPostponed:
		return "Waiting", ui.ToneWarning
	case run.State == catalog.SyncFailed:
		return "Failed", ui.ToneError
	case rejected > 0:
		return formatNumber(rejected) + " rejected", ui.ToneWarning
	}
	return "Done", ui.ToneSuccess
}

func runTotal(run catalog.ConnectionRun) (total catalog.Tally) {
	for _, tally := range run.Tallies {
		total = total.Plus(tally)
	}
	return total
}

func runTrigger(run catalog.ConnectionRun) string {
	if run.Trigger == catalog.ByRequest {
		return "Run now"
	}
	return capitalised(string(run.Trigger))
}

// anyBusy reports whether the page is about to be out of date.
func anyBusy(connections []catalog.Connection, now time.Time) bool {
	return slices.ContainsFunc(connections, func(c catalog.Connection) bool {
		return c.LastRun().State == catalog.SyncRunning || c.Scheduled(now) && (c.Requested || c.LastRun().State == "")
	})
}

// durationWords writes "40 seconds", "3 minutes", "24 hours" or "7 days".
func durationWords(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < time.Second:
		return "under a second"
	case d < time.Minute:
		return Count(int(d/time.Second), "second")
	case d < time.Hour || d < 2*day && d%time.Hour != 0:
		return Count(int(d.Round(time.Minute)/time.Minute), "minute")
	case d < 2*day:
		return Count(int(d/time.Hour), "hour")
	}
	return Count(int(d.Round(day)/day), "day")
}

const iconPlug ui.Shape = "M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0ZM12 18v3"
