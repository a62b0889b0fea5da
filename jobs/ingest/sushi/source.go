package sushi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
	"laurel/jobs/ingest"
)

const (
	// patience is how long a run waits in all for a report that is queued, or a service that is busy.
	patience = 2 * time.Minute
	// rateLimitPatience is shorter, since asking again may use up a daily allowance.
	rateLimitPatience = 10 * time.Second
	// maxFailures is how many months in a row may fail before the rest are left for the next run.
	maxFailures = 2
)

// postponements are how long to leave a service alone when it does not say.
var postponements = map[outcome]time.Duration{queued: 15 * time.Minute, busy: time.Hour, rateLimited: 6 * time.Hour}

// source is a Platform that has been checked.
type source struct {
	name, library string
	base          url.URL
	arguments     url.Values
	releases      []string // to try in turn
	reports       []string
	since         catalog.Month // may be empty
	client        connection.Client
}

// fetcher is one run of a source.
type fetcher struct {
	*source
	run      *connection.Run
	cursor   *cursor
	now      time.Time
	path     string   // of the last reply
	releases []string // only one, once the service has answered in it

	failures []error
	waiting  *connection.Postponed // for the reports that are still queued
}

// Sync implements connection.Source. Each month is an import of its own, so a failure loses none of the others.
func (s *source) Sync(ctx context.Context, run *connection.Run) error {
	folder, err := run.Folder()
	if err != nil {
		return err
	}
	now := run.Now().In(run.Zone)
	f := &fetcher{source: s, run: run, cursor: readCursor(run.Cursor, now), now: now, path: filepath.Join(folder, "report.json"), releases: s.releases}
	for _, report := range s.reports {
		if err := f.fetchReport(ctx, report); err != nil {
			return errors.Join(append(f.failures, err)...)
		}
	}
	if f.waiting != nil {
		f.failures = append(f.failures, f.waiting)
	}
	return errors.Join(f.failures...)
}

// fetchReport fetches the months that are due. Its error ends the run.
func (f *fetcher) fetchReport(ctx context.Context, report string) error {
	months := f.cursor.due(report, cmp.Or(f.since, f.cursor.Since), f.now)
	var doubtful []catalog.Month // their dates were refused
	var lastRefusal error
	failures := 0
	for i, month := range months {
		label := report + " for " + month.Label()
		f.run.Progress("Fetching "+label, i, len(months))
		a := f.fetch(ctx, report, month)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		cause := fmt.Errorf("%s: %w", label, a.cause)
		switch a.outcome {
		case refused:
			return cause
		case busy, rateLimited:
			return postponed(a, cause)
		case queued:
			f.waiting = cmp.Or(f.waiting, postponed(a, cause))
		case unsupported:
			f.failures = append(f.failures, cause)
			return nil
		case notReady:
			f.run.Notice(fmt.Sprintf("%s is not ready, and will be asked for again (%v)", label, a.cause))
		case badDates:
			doubtful, lastRefusal = append(doubtful, month), cause
		case failed:
			f.failures = append(f.failures, cause)
		default:
			// A month that is refused when a later one is not is too old.
			for _, earlier := range doubtful {
				f.cursor.note(report, earlier, tooOld, f.now)
			}
			doubtful = nil
			if err := f.store(ctx, report, month, a); err != nil {
				f.failures, a.outcome = append(f.failures, fmt.Errorf("%s: %w", label, err)), failed
			}
		}
		failures++
		if a.outcome != failed {
			failures = 0
		} else if failures == maxFailures {
			return nil
		}
	}
	if len(doubtful) > 1 {
		f.failures = append(f.failures, lastRefusal)
	} else if len(doubtful) == 1 {
		f.run.Notice(fmt.Sprintf("%v; it may not be ready, and will be asked for again", lastRefusal))
	}
	return nil
}

func postponed(a answer, cause error) *connection.Postponed {
	return &connection.Postponed{Delay: cmp.Or(a.retryAfter, postponements[a.outcome]), Cause: fmt.Errorf("%w; run the sync again later", cause)}
}

// fetch settles which release the service has. One that has only Release 5 may answer anything at the address of 5.1.
func (f *fetcher) fetch(ctx context.Context, report string, month catalog.Month) (a answer) {
	for _, release := range f.releases {
		next := f.poll(ctx, f.address(release, report, month))
		if !slices.Contains([]outcome{failed, unsupported, refused}, next.outcome) {
			f.releases = []string{release}
			return next
		}
		if a.cause == nil || a.outcome == unsupported || next.outcome == refused {
			a = next
		}
	}
	return a
}

// poll repeats a request while the service asks for that. Once one report has outlasted the run's
// patience, the others are asked for only once, so that the service can prepare them all together.
func (f *fetcher) poll(ctx context.Context, address string) answer {
	var waited time.Duration
	for delay := 2 * time.Second; ; delay *= 2 {
		a := f.request(ctx, address, f.path)
		var limit time.Duration
		switch {
		case a.outcome == queued && f.waiting == nil, a.outcome == busy && !a.repeated:
			limit = patience
		case a.outcome == rateLimited && !a.repeated:
			limit = max(rateLimitPatience, min(a.retryAfter, patience))
		}
		wait := max(delay, a.retryAfter)
		waited += wait
		if waited > limit || f.client.Wait(ctx, wait) != nil {
			return a
		}
	}
}

// store imports a month's use, if it has any, and moves the cursor with it.
func (f *fetcher) store(ctx context.Context, report string, month catalog.Month, a answer) error {
	label := report + " for " + month.Label()
	switch a.outcome {
	case partial:
		f.run.Notice(fmt.Sprintf("%s is incomplete (%v)", label, a.cause))
	case tooOld:
		f.run.Notice(label + " is no longer available")
	}
	next := readCursor(f.cursor.String(), f.now)
	next.note(report, month, a.outcome, f.now)
	var err error
	if a.hasItems {
		importer := ingest.Importer{Store: f.run.Store, Zone: f.run.Zone, Now: f.run.Now}
		redact := func(text string) string { return connection.Redact(text, f.client.Secrets...) }
		err = f.run.Import(ctx, catalog.ImportSettings{Library: f.library}, func(im *load.Import) (string, error) {
			return next.String(), importer.ReadDownload(ctx, im, f.path, f.name+", "+label, redact)
		})
	} else {
		err = f.run.MoveCursor(ctx, next.String())
	}
	if err == nil {
		f.cursor = next
	}
	return err
}
