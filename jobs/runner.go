// Package jobs runs background work inside a serving process: the badges that are
// due, periodic tasks and connections. Any number of processes may run it on one database;
// PostgreSQL's advisory locks see that each piece of work happens once.
package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/go-co-op/gocron/v2"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
	"laurel/jobs/internal/panics"
	"laurel/jobs/rating"
)

const (
	minPollInterval = time.Second
	maxPollInterval = 15 * time.Second
	stopTimeout     = 30 * time.Second
)

// Task is work that one process at a time does, again and again. One that has never run
// is due at once. After a failed run it waits the usual interval; one cut short
// by a crash or by shutdown is repeated.
type Task struct {
	Name string // tells it apart, across processes and restarts

	// Every is the time between the end of one run and the start of the next, a second at least.
	Every time.Duration
	// AfterRecalculation also runs it when any badge's scores have changed, whichever process changed them.
	AfterRecalculation bool

	Run func(ctx context.Context) error // should return soon after ctx ends
}

// Runner recalculates badges as they fall due, and runs its tasks and connections.
type Runner struct {
	Store *db.Store
	Zone  *time.Location
	Now   func() time.Time
	Log   *slog.Logger
	Tasks []Task

	Connections []connection.Connection
}

// Start begins the work. It goes on until ctx ends or stop is called; stop waits for it to end.
func (r Runner) Start(ctx context.Context) (stop func(), err error) {
	scheduler, err := gocron.NewScheduler(gocron.WithStopTimeout(stopTimeout))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	stop = sync.OnceFunc(func() {
		cancel()
		if err := scheduler.Shutdown(); err != nil {
			r.Log.Warn("jobs were still running at shutdown", "error", err)
		}
	})
	for _, p := range r.polls() {
		_, err := scheduler.NewJob(gocron.DurationJob(p.every), gocron.NewTask(func() { p.tick(ctx, r.Log) }),
			gocron.WithName(p.name), gocron.WithStartAt(gocron.WithStartImmediately()))
		if err != nil {
			stop()
			return nil, fmt.Errorf("schedule %s: %w", p.name, err)
		}
	}
	scheduler.Start()
	return stop, nil
}

func (r Runner) polls() []*poll {
	// Checks for due badges may overlap, so that a long calculation leaves the other workers free for new ones.
	polls := []*poll{
		newPoll("badges", minPollInterval, catalog.MaxRecalculationWorkers, r.recalculate),
		newPoll("online interest", minPollInterval, 1, r.recomputeInterest),
		// Staff's changes to libraries and works are indexed at once, unless the process that made them has stopped.
		newPoll("search index", maxPollInterval, 1, load.Editor{Store: r.Store, Now: r.Now}.Reindex),
	}
	forget := Task{Name: "expired sign-ins", Every: time.Hour, Run: func(ctx context.Context) error {
		return r.Store.ForgetSignIns(ctx, r.Now())
	}}
	for _, task := range slices.Concat(r.Tasks, []Task{forget}) {
		every := min(max(task.Every/10, minPollInterval), maxPollInterval)
		if task.AfterRecalculation {
			every = minPollInterval
		}
		schedule := db.TaskSchedule{Name: task.Name, Every: task.Every, AfterScores: task.AfterRecalculation}
		polls = append(polls, newPoll(task.Name, every, 1, func(ctx context.Context) error {
			return r.Store.RunTask(ctx, schedule, r.Now, func() error {
				return panics.Recover(func() error { return task.Run(ctx) })
			})
		}))
	}
	return append(polls, r.connectionPolls()...)
}

func (r Runner) recalculate(ctx context.Context) error {
	calculator := rating.Calculator{Store: r.Store, Zone: r.Zone, Now: r.Now}
	results, err := calculator.Recalculate(ctx, rating.Request{Choose: calculator.Due})
	for _, result := range results {
		log, run := r.Log.With("badge", result.Badge.Name, "scope", result.Badge.Scope), result.Run
		if run.Failure != "" {
			log.Error("badge failed", "error", run.Failure)
		} else {
			log.Info("badge calculated", "earners", run.Statistics.Earners, "took", run.Finished.Sub(run.Started).Round(time.Millisecond))
		}
	}
	return err
}

// recomputeInterest has a lock of its own, and queues the badges that depend on it.
func (r Runner) recomputeInterest(ctx context.Context) error {
	_, err := r.Store.RecomputeInterest(ctx)
	if catalog.KindOf(err) == catalog.Unavailable { // an import holds the lock
		return nil
	}
	return err
}
