package jobs

import (
	"context"
	"log/slog"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"
)

// poll is a regular look for work that is due.
type poll struct {
	name  string
	every time.Duration
	look  func(context.Context) error

	places     *semaphore.Weighted // looks that may be under way together
	complaints rate.Sometimes      // keeps a database outage from filling the log
}

func newPoll(name string, every time.Duration, overlap int64, look func(context.Context) error) *poll {
	return &poll{
		name: name, every: every, look: look,
		places: semaphore.NewWeighted(overlap), complaints: rate.Sometimes{Interval: time.Minute},
	}
}

func (p *poll) tick(ctx context.Context, log *slog.Logger) {
	if ctx.Err() != nil || !p.places.TryAcquire(1) {
		return
	}
	defer p.places.Release(1)
	if err := contain(ctx, p.look); err != nil && ctx.Err() == nil {
		p.complaints.Do(func() { log.Error("job failed", "job", p.name, "error", err) })
	}
}
