package handlers

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"laurel/db/catalog"
)

var errOverloaded = catalog.Errorf(catalog.Unavailable, "The catalogue is very busy, and so temporarily unavailable. Please try again in a moment.")

// concurrencyLimiter lets a number of requests run at once. The rest queue in order of arrival.
type concurrencyLimiter struct {
	slots   *semaphore.Weighted
	waiting atomic.Int64
}

func newConcurrencyLimiter(slots int) *concurrencyLimiter {
	return &concurrencyLimiter{slots: semaphore.NewWeighted(int64(slots))}
}

// acquire takes a slot. It gives up after the timeout, or at once if maxQueue requests are already waiting.
func (l *concurrencyLimiter) acquire(ctx context.Context, maxQueue int, timeout time.Duration) error {
	if l.slots.TryAcquire(1) {
		return nil
	}
	defer l.waiting.Add(-1)
	if l.waiting.Add(1) > int64(maxQueue) {
		return errOverloaded
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, errOverloaded)
	defer cancel()
	if l.slots.Acquire(ctx, 1) != nil {
		return context.Cause(ctx)
	}
	return nil
}

func (l *concurrencyLimiter) release() { l.slots.Release(1) }
