package search

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"laurel/db"
	"laurel/db/catalog"
)

const (
	// replicaRest is how long a replica is left alone after it fails.
	replicaRest = 10 * time.Second
	// headStart is how long a replica has a question to itself before the primary is asked too.
	headStart = 2 * time.Second
)

var errOvertaken = errors.New("the primary answered first, despite the replica's head start")

// source is a server to read from.
type source struct {
	store *db.Store
	// loading is held while ratings or the directory are read, so that a crowd reads them
	// once. Each server has its own, so that one that freezes holds up no other.
	loading   sync.Mutex
	directory atomic.Pointer[directory]
}

type replica struct {
	source
	number   int
	failedAt atomic.Pointer[time.Time]
}

type answer[T any] struct {
	result T
	err    error
}

// settles reports whether another server would have said the same.
func (a answer[T]) settles() bool {
	kind := catalog.KindOf(a.err)
	return a.err == nil || kind != catalog.Internal && kind != catalog.Unavailable
}

// read runs work on a replica, and on the primary too if the replica fails or keeps it
// waiting: a frozen server cannot be told from a slow one. Two runs of work may overlap.
func read[T any](ctx context.Context, e *Engine, work func(context.Context, *reader) (T, error)) (T, error) {
	r := e.nextReplica()
	if r == nil {
		return readFrom(ctx, e, e.primary, work)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	fromReplica := ask(ctx, e, &r.source, work)
	var fromPrimary <-chan answer[T]
	askPrimary := sync.OnceFunc(func() { fromPrimary = ask(ctx, e, e.primary, work) })
	late := time.After(headStart)
	var last answer[T]
	for answers := 0; answers < 2; {
		select {
		case <-ctx.Done():
			return last.result, ctx.Err()
		case <-late:
			askPrimary()
		case last = <-fromReplica:
			if last.settles() {
				r.failedAt.Store(nil)
				return last.result, last.err
			}
			// A search that is too slow anywhere is not the replica's fault.
			if ctx.Err() == nil && !errors.Is(last.err, errTimeout) {
				e.rest(r, last.err)
			}
			answers, fromReplica = answers+1, nil
			askPrimary()
		case last = <-fromPrimary:
			if last.settles() {
				if fromReplica != nil {
					e.rest(r, errOvertaken)
				}
				return last.result, last.err
			}
			answers++
		}
	}
	return last.result, last.err
}

// ask reads in a goroutine, which its caller is free to abandon.
func ask[T any](ctx context.Context, e *Engine, from *source, work func(context.Context, *reader) (T, error)) <-chan answer[T] {
	answered := make(chan answer[T], 1)
	go func() {
		var a answer[T]
		defer func() {
			if cause := recover(); cause != nil {
				a.err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
			answered <- a
		}()
		a.result, a.err = readFrom(ctx, e, from, work)
	}()
	return answered
}

// nextReplica is nil if all are resting. After its rest, a replica is tried by one request, not by all.
func (e *Engine) nextReplica() *replica {
	turn := int(e.turn.Add(1))
	for i := range e.replicas {
		r := e.replicas[(turn+i)%len(e.replicas)]
		failed := r.failedAt.Load()
		if failed == nil || time.Since(*failed) > replicaRest && r.failedAt.CompareAndSwap(failed, new(time.Now())) {
			return r
		}
	}
	return nil
}

func (e *Engine) rest(r *replica, cause error) {
	if r.failedAt.Swap(new(time.Now())) == nil && e.OnReplicaLost != nil {
		e.OnReplicaLost(r.number, cause)
	}
}

// ReplicasInUse counts the replicas that have not failed since they last answered.
func (e *Engine) ReplicasInUse() (n int) {
	for _, r := range e.replicas {
		if r.failedAt.Load() == nil {
			n++
		}
	}
	return n
}
