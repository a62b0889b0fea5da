package source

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
	// retryAfter is how long a replica is left alone after it fails.
	retryAfter = 10 * time.Second
	// headStart is how long a replica has a question to itself before the primary is asked too.
	headStart = 2 * time.Second
)

var errOvertaken = errors.New("the primary answered first, despite the replica's head start")

// Router sends reads to the replicas in turn, or to the primary when none of them is fit. It is safe for any number of goroutines.
type Router struct {
	primary  *server
	replicas []*replica
	turn     atomic.Uint32
}

type replica struct {
	server
	failedAt atomic.Pointer[time.Time]
	lag      lagWatch
}

// Options are the limits on one read.
type Options struct {
	Timeout time.Duration
	MaxLag  time.Duration // how far behind the primary a replica may be
	// OnLost, if set, hears when a replica that was in use fails or falls behind.
	OnLost func(number int, cause error)
}

// NewRouter makes a router. fingerprintSQL is a text expression that each transaction evaluates as it begins.
func NewRouter(primary *db.Store, replicas []*db.Store, fingerprintSQL string) *Router {
	router := &Router{primary: &server{store: primary, fingerprintSQL: fingerprintSQL}}
	for i, store := range replicas {
		router.replicas = append(router.replicas, &replica{server: server{store: store, number: i + 1, fingerprintSQL: fingerprintSQL}})
	}
	return router
}

// Fingerprint is the primary's, which costs far less to ask for than a transaction.
func (router *Router) Fingerprint(ctx context.Context) (string, error) {
	return router.primary.fingerprint(ctx)
}

type answer[T any] struct {
	result T
	err    error
}

// final reports whether another server would have said the same.
func (a answer[T]) final() bool {
	kind := catalog.KindOf(a.err)
	return a.err == nil || kind != catalog.Internal && kind != catalog.Unavailable
}

// Read runs work on a replica, and on the primary too if the replica fails or keeps it
// waiting: a frozen server cannot be told from a slow one. Two runs of work may overlap.
func Read[T any](ctx context.Context, router *Router, options Options, work func(context.Context, Tx) (T, error)) (T, error) {
	for _, r := range router.replicas {
		r.watchLag(ctx, router.primary, options)
	}
	r := router.nextReplica()
	if r == nil {
		return readFrom(ctx, router.primary, options.Timeout, work)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	fromReplica := ask(ctx, &r.server, options.Timeout, work)
	var fromPrimary <-chan answer[T]
	askPrimary := sync.OnceFunc(func() { fromPrimary = ask(ctx, router.primary, options.Timeout, work) })
	late := time.After(headStart)
	var last answer[T]
	for answers := 0; answers < 2; {
		select {
		case <-ctx.Done():
			return last.result, ctx.Err()
		case <-late:
			askPrimary()
		case last = <-fromReplica:
			if last.final() {
				r.failedAt.Store(nil)
				return last.result, last.err
			}
			// A search that is too slow, or an index that is being rebuilt, is not the replica's fault.
			if ctx.Err() == nil && catalog.KindOf(last.err) == catalog.Internal {
				r.fail(last.err, options)
			}
			answers, fromReplica = answers+1, nil
			askPrimary()
		case last = <-fromPrimary:
			if last.final() {
				if fromReplica != nil {
					r.fail(errOvertaken, options)
				}
				return last.result, last.err
			}
			answers++
		}
	}
	return last.result, last.err
}

// ask reads in a goroutine, which its caller is free to abandon.
func ask[T any](ctx context.Context, from *server, timeout time.Duration, work func(context.Context, Tx) (T, error)) <-chan answer[T] {
	answered := make(chan answer[T], 1)
	go func() {
		var a answer[T]
		defer func() {
			if cause := recover(); cause != nil {
				a.err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
			answered <- a
		}()
		a.result, a.err = readFrom(ctx, from, timeout, work)
	}()
	return answered
}

// nextReplica is nil if none is fit. One that failed is tried again by one request, not by all.
func (router *Router) nextReplica() *replica {
	turn := int(router.turn.Add(1))
	for i := range router.replicas {
		r := router.replicas[(turn+i)%len(router.replicas)]
		if r.lag.behind.Load() {
			continue
		}
		failed := r.failedAt.Load()
		if failed == nil || time.Since(*failed) > retryAfter && r.failedAt.CompareAndSwap(failed, new(time.Now())) {
			return r
		}
	}
	return nil
}

func (r *replica) fail(cause error, options Options) {
	if r.failedAt.Swap(new(time.Now())) == nil && options.OnLost != nil {
		options.OnLost(r.number, cause)
	}
}

// ReplicasInUse counts the replicas that are not behind, and have not failed since they last answered.
func (router *Router) ReplicasInUse() (n int) {
	for _, r := range router.replicas {
		if r.failedAt.Load() == nil && !r.lag.behind.Load() {
			n++
		}
	}
	return n
}
