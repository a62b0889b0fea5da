package source

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// checksPerLimit is how often a replica is checked within the lag that it is allowed.
const checksPerLimit = 30

// lagWatch times how long a replica takes to replay the log up to where the primary was.
// The time of the last replayed transaction would not do: it also grows old while the primary is idle.
type lagWatch struct {
	behind atomic.Bool

	checking sync.Mutex // held for the whole of a check, and guards the rest
	checked  time.Time
	target   string // a position in the primary's log, for the replica to reach
	targetAt time.Time
}

// watchLag starts a check if one is due. Requests drive the checks, and never wait for them.
func (r *replica) watchLag(ctx context.Context, primary *server, options Options) {
	if !r.lag.checking.TryLock() {
		return
	}
	if time.Since(r.lag.checked) < options.MaxLag/checksPerLimit {
		r.lag.checking.Unlock()
		return
	}
	go func() {
		defer r.lag.checking.Unlock()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), options.Timeout)
		defer cancel()
		r.checkLag(ctx, primary, options)
		r.lag.checked = time.Now()
	}()
}

func (r *replica) checkLag(ctx context.Context, primary *server, options Options) {
	w := &r.lag
	var position string
	if err := primary.store.Pool().GetContext(ctx, &position, `SELECT pg_current_wal_flush_lsn()`); err != nil {
		// With the primary down, an old catalogue is better than none.
		w.target = ""
		w.behind.Store(false)
		return
	}
	if w.target == "" {
		w.target, w.targetAt = position, time.Now()
	}
	var reached bool
	err := r.store.Pool().GetContext(ctx, &reached, `SELECT NOT pg_is_in_recovery() OR pg_last_wal_replay_lsn() >= $1::pg_lsn`, w.target)
	if err != nil {
		return // a read will find that it has failed
	}
	late := time.Since(w.targetAt) > options.MaxLag
	if reached {
		w.target, w.targetAt = position, time.Now()
	}
	switch {
	case reached && !late:
		w.behind.Store(false)
	case !reached && late && !w.behind.Swap(true) && options.OnLost != nil:
		options.OnLost(r.number, fmt.Errorf("it is more than %v behind the primary", options.MaxLag))
	}
}
