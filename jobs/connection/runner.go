package connection

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"strings"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/internal/panics"
)

const (
	finishTimeout = 5 * time.Second
	maxMessage    = 2000 // bytes, in the history
)

// Runner runs connections.
type Runner struct {
	Store *db.Store
	Zone  *time.Location
	Now   func() time.Time
}

// Options are the choices for one run.
type Options struct {
	DryRun bool // report, and change nothing
	Full   bool // ignore the cursor
	// Unattended holds an import that would remove over a fifth of a kind of data, until an administrator confirms it.
	Unattended bool
	Progress   func(catalog.ImportProgress) // may be nil
}

// Run runs a connection once, after any run of it that is under way. The report
// has what its imports did; after an error, what those before the error did.
func (r Runner) Run(ctx context.Context, c Connection, options Options) (catalog.ImportReport, error) {
	claim, err := r.Store.ClaimConnection(ctx, c.Name, c.Address, false)
	if err == nil && claim == nil {
		if options.Progress != nil {
			options.Progress(catalog.ImportProgress{Step: "Waiting for another run of " + c.Name})
		}
		claim, err = r.Store.ClaimConnection(ctx, c.Name, c.Address, true)
	}
	if err != nil {
		return catalog.ImportReport{}, err
	}
	defer claim.Release(ctx)
	return r.run(ctx, c, claim, catalog.ByCommand, options)
}

// Announce tells other processes that this one has a connection on its schedule. Repeat it every [catalog.ScheduleHeartbeat].
func (r Runner) Announce(ctx context.Context, c Connection) error {
	return r.Store.ScheduleConnection(ctx, c.Name, c.Address, c.Every, r.Now())
}

// RunIfDue runs an announced connection if it is due and no process is running it.
// The outcome of the run goes to the log; the error is for a failure to start one.
func (r Runner) RunIfDue(ctx context.Context, c Connection, log *slog.Logger) error {
	trigger, err := r.Store.ConnectionDue(ctx, c.Name, r.Now())
	if trigger == "" {
		return err
	}
	claim, err := r.Store.ClaimConnection(ctx, c.Name, c.Address, false)
	if claim == nil {
		return err
	}
	defer claim.Release(ctx)
	// Another process may have finished a run since the first check.
	trigger, err = r.Store.ConnectionDue(ctx, c.Name, r.Now())
	if trigger == "" {
		return err
	}
	report, err := r.run(ctx, c, claim, trigger, Options{Unattended: true})
	_, postponed := errors.AsType[*Postponed](err)
	switch {
	case ctx.Err() != nil:
	case errors.Is(err, ErrNotSynced):
	case postponed:
		log.Warn("sync postponed", "connection", c.Name, "cause", err.Error())
	case err != nil:
		log.Error("job failed", "job", c.Name+" sync", "error", err.Error())
	case c.Frequent:
		log.Debug("synced from " + c.Name)
	default:
		log.Info("synced from "+c.Name, "import", report.ID, "rejected", report.Rejected())
	}
	return nil
}

func (r Runner) run(ctx context.Context, c Connection, claim *db.ConnectionClaim, trigger catalog.RunTrigger, options Options) (_ catalog.ImportReport, err error) {
	run := &Run{Store: r.Store, Zone: r.Zone, Now: r.Now, Full: options.Full, DryRun: options.DryRun, connection: c, options: options, claim: claim}
	if !options.Full {
		if run.Cursor, err = r.Store.ConnectionCursor(ctx, c.Name, c.Address); err != nil {
			return run.report, err
		}
	}
	if options.DryRun {
		err = run.sync(ctx)
		return run.report, err
	}
	if err := claim.Begin(ctx, trigger, r.Now()); err != nil {
		return run.report, err
	}
	err = run.sync(ctx)
	return run.report, errors.Join(err, run.finish(ctx, err))
}

func (r *Run) sync(ctx context.Context) error {
	err := panics.Recover(func() error { return r.connection.Source.Sync(ctx, r) })
	if r.folder != "" {
		_ = os.RemoveAll(r.folder) // at worst, the system clears it with its other temporary files
	}
	return redactError(err, r.connection.Secrets)
}

// finish enters the outcome in the history.
func (r *Run) finish(ctx context.Context, failure error) error {
	entry := catalog.ConnectionRun{State: catalog.SyncDone, Finished: r.Now(), Tallies: r.report.Totals(), Import: r.report.ID}
	var retryAt time.Time
	postponed, isPostponed := errors.AsType[*Postponed](failure)
	switch {
	case failure == nil:
		for _, notice := range r.report.Notices {
			entry.Message += notice.String() + "\n"
		}
	case ctx.Err() != nil:
		entry.State, entry.Message, entry.Finished = catalog.SyncFailed, "The run was stopped before it ended.", time.Time{}
	case errors.Is(failure, ErrNotSynced):
		entry.State, entry.Message = catalog.SyncPostponed, failure.Error()
	case isPostponed:
		entry.State, entry.Message = catalog.SyncPostponed, failure.Error()
		retryAt = entry.Finished.Add(min(max(postponed.Delay, time.Second), maxPostponement))
	default:
		entry.State, entry.Message = catalog.SyncFailed, failure.Error()
	}
	entry.Message = printable(entry.Message, maxMessage)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), finishTimeout)
	defer cancel()
	return r.claim.Finish(ctx, entry, retryAt)
}

// printable shortens text that another system may have written, and leaves only what a terminal and the database can take.
func printable(text string, most int) string {
	text = strings.TrimSpace(text)
	if len(text) > most {
		text = text[:most] + "…"
	}
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, ""))
}
