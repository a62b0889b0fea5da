package handlers

import (
	"context"
	"sync/atomic"
	"time"

	"laurel/db/catalog"
)

var errOverloaded = catalog.Errorf(catalog.Unavailable, "The catalogue is very busy, and so temporarily unavailable. Please try again in a moment.")

// lane is a number of places, and a queue for them in order of arrival.
type lane struct {
	places  chan struct{}
	waiting atomic.Int64
}

func newLane(places int) *lane { return &lane{places: make(chan struct{}, places)} }

// enter takes a place. It gives up at once if as many as queue are waiting already.
func (l *lane) enter(ctx context.Context, queue int, patience time.Duration) error {
	select {
	case l.places <- struct{}{}:
		return nil
	default:
	}
	defer l.waiting.Add(-1)
	if l.waiting.Add(1) > int64(queue) {
		return errOverloaded
	}
	select {
	case l.places <- struct{}{}:
		return nil
	case <-time.After(patience):
		return errOverloaded
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *lane) leave() { <-l.places }
