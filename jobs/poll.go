package jobs

import (
	"context"
	"log/slog"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"laurel/jobs/internal/panics"
)

// poll is a regular check for work that is due.
type poll struct {
	name  string
	every time.Duration
	check func(context.Context) error

	slots    *semaphore.Weighted // limits how many checks run at once
	errorLog rate.Sometimes      // keeps a database outage from filling the log
}

func newPoll(name string, every time.Duration, overlap int64, check func(context.Context) error) *poll {
	return &poll{
		name: name, every: every, check: check,
		slots: semaphore.NewWeighted(overlap), errorLog: rate.Sometimes{Interval: time.Minute},
	}
}

func (p *poll) tick(ctx context.Context, log *slog.Logger) {
	if ctx.Err() != nil || !p.slots.TryAcquire(1) {
		return
	}
	defer p.slots.Release(1)
	err := panics.Recover(func() error { return p.check(ctx) })
	if err != nil && ctx.Err() == nil {
		p.errorLog.Do(func() { log.Error("job failed", "job", p.name, "error", err) })
	}
}
