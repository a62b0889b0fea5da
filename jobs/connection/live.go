package connection

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"laurel/db/catalog"
	"laurel/jobs/internal/panics"
)

// The limits on what one process asks of a library system for its record pages.
const (
	liveTimeout   = 3 * time.Second
	liveLifetime  = 30 * time.Second // of an answer, or of a failure
	liveAtOnce    = 4
	livePerSecond = 10
	liveFailures  = 3 // in a row, after which nothing is asked for liveLifetime
	maxLiveCopies = 1000
)

// StatusReader asks a library system about one record, by the record's id and its copies' item numbers.
type StatusReader interface {
	ReadStatus(ctx context.Context, record string, numbers []string) (catalog.LiveStatus, error)
}

// Live gives record pages the status that a library system has now. It caches answers
// briefly, and limits how often it asks and how long it waits. It is safe for concurrent use.
type Live struct {
	reader StatusReader
	now    func() time.Time
	log    *slog.Logger
	rate   *rate.Limiter

	mu          sync.Mutex
	lookups     map[string]*lookup // by record; the rate limit and liveLifetime bound their number
	running     int
	failures    int
	pausedUntil time.Time
}

// lookup is one question to the library system. Pages that ask about its record meanwhile share it.
type lookup struct {
	began  time.Time
	done   chan struct{} // closed once the other fields are set
	status catalog.LiveStatus
	ok     bool
}

// NewLive makes a Live that asks reader.
func NewLive(reader StatusReader, now func() time.Time, log *slog.Logger) *Live {
	return &Live{reader: reader, now: now, log: log, rate: rate.NewLimiter(livePerSecond, 2*livePerSecond), lookups: map[string]*lookup{}}
}

// Covers reports whether there is any point in asking about a record.
func (*Live) Covers(detail *catalog.Detail) bool {
	count := len(itemNumbers(detail))
	return count > 0 && count <= maxLiveCopies
}

func itemNumbers(detail *catalog.Detail) (numbers []string) {
	for _, c := range detail.Copies {
		if c.Number != "" {
			numbers = append(numbers, c.Number)
		}
	}
	return numbers
}

// Status reports false if the library system is slow, failing or being asked too much.
func (l *Live) Status(ctx context.Context, detail *catalog.Detail) (catalog.LiveStatus, bool) {
	current := l.findOrStart(ctx, detail)
	if current == nil {
		return catalog.LiveStatus{}, false
	}
	select {
	case <-current.done:
		return current.status, current.ok
	case <-time.After(liveTimeout):
	case <-ctx.Done():
	}
	return catalog.LiveStatus{}, false
}

func (l *Live) findOrStart(ctx context.Context, detail *catalog.Detail) *lookup {
	l.mu.Lock()
	defer l.mu.Unlock()
	now, record := l.now(), detail.Record.Code
	expired := func(_ string, earlier *lookup) bool { return now.Sub(earlier.began) >= liveLifetime }
	if earlier := l.lookups[record]; earlier != nil && !expired(record, earlier) {
		return earlier
	}
	if !l.Covers(detail) || l.running >= liveAtOnce || now.Before(l.pausedUntil) || !l.rate.AllowN(now, 1) {
		return nil
	}
	maps.DeleteFunc(l.lookups, expired)
	started := &lookup{began: now, done: make(chan struct{})}
	l.lookups[record] = started
	l.running++
	// The lookup outlives a patron who leaves, since others may be waiting for it.
	go l.run(context.WithoutCancel(ctx), started, record, itemNumbers(detail))
	return started
}

func (l *Live) run(ctx context.Context, current *lookup, record string, numbers []string) {
	ctx, cancel := context.WithTimeout(ctx, liveTimeout)
	defer cancel()
	err := panics.Recover(func() (err error) {
		current.status, err = l.reader.ReadStatus(ctx, record, numbers)
		return err
	})
	current.status.At, current.ok = current.began, err == nil
	l.noteOutcome(err)
	close(current.done)
}

func (l *Live) noteOutcome(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.running--
	if err == nil {
		l.failures = 0
		return
	}
	l.failures++
	pause := liveLifetime
	if postponed, ok := errors.AsType[*Postponed](err); ok {
		l.failures, pause = max(l.failures, liveFailures), min(max(postponed.Delay, pause), time.Hour)
	}
	if l.failures >= liveFailures {
		l.pausedUntil = l.now().Add(pause)
	}
	if l.failures == liveFailures {
		l.log.Warn("live status is paused while the library system does not answer", "error", err.Error())
	}
}
