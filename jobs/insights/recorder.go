// Package insights counts what patrons search for, as daily totals. It is told nothing about who searched.
package insights

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking/query"
)

const (
	// maxPending bounds the totals in memory, at about 400 bytes each. Past it, new queries go uncounted until the next flush.
	maxPending = 20_000

	flushInterval  = 30 * time.Second
	flushTimeout   = 10 * time.Second
	expiryInterval = time.Hour
)

// Recorder counts in memory, so that no search waits for the database, and adds its counts to the
// stored totals from time to time. Every serving process has one. It is safe for any number of goroutines.
type Recorder struct {
	store *db.Store
	now   func() time.Time

	mu       sync.Mutex
	pending  map[catalog.SearchKey]catalog.SearchCount
	halfFull chan struct{}
}

// NewRecorder makes a recorder for the primary database. now must give the time in the library's zone.
func NewRecorder(store *db.Store, now func() time.Time) *Recorder {
	return &Recorder{store: store, now: now, pending: map[catalog.SearchKey]catalog.SearchCount{}, halfFull: make(chan struct{}, 1)}
}

// Searched counts a search as it was typed, with what it found and how many pinned titles were shown.
func (r *Recorder) Searched(typed catalog.Search, found catalog.Forgiven, pins int) {
	count, reading := catalog.SearchCount{Count: 1, Results: max(found.Total, pins)}, found.Reading
	switch {
	case reading != nil && reading.Near && len(reading.LeftOut) > 0:
		count.Results = pins // the closest titles are not what was asked for
	case reading != nil && reading.Text != typed.Text && found.Total > 0:
		count.Rescued = 1
		count.Reading, _ = Normalise(reading.Text)
	}
	if count.Results == 0 {
		count.Empty = 1
	}
	r.count(typed, 0, count)
}

// Opened counts a record that was opened from a search's results.
func (r *Recorder) Opened(typed catalog.Search, record catalog.RecordID) {
	r.count(typed, record, catalog.SearchCount{Count: 1})
}

func (r *Recorder) count(typed catalog.Search, opened catalog.RecordID, count catalog.SearchCount) {
	text, countable := Normalise(typed.Text)
	if !countable {
		return
	}
	key := catalog.SearchKey{Day: r.now().Format(time.DateOnly), Library: typed.Library, Query: text, Class: cmp.Or(typed.Class, query.Keyword), Opened: opened}
	r.mu.Lock()
	defer r.mu.Unlock()
	earlier, known := r.pending[key]
	if !known && len(r.pending) >= maxPending {
		return
	}
	r.pending[key] = earlier.Plus(count)
	if !known && len(r.pending) == maxPending/2 {
		select {
		case r.halfFull <- struct{}{}:
		default:
		}
	}
}

// Flush stores what has been counted. If that fails, the counts are kept for the next time.
func (r *Recorder) Flush(ctx context.Context) error {
	r.mu.Lock()
	batch := r.pending
	r.pending = map[catalog.SearchKey]catalog.SearchCount{}
	r.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	// A flush that has begun is finished, or else it could be unclear whether it was stored.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
	defer cancel()
	err := r.store.AddSearchCounts(ctx, batch)
	if err != nil {
		r.putBack(batch)
	}
	return err
}

func (r *Recorder) putBack(batch map[catalog.SearchKey]catalog.SearchCount) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for key, later := range r.pending {
		if earlier, known := batch[key]; known || len(batch) < maxPending {
			batch[key] = earlier.Plus(later)
		}
	}
	r.pending = batch
}

// Run flushes, and deletes expired totals, until ctx ends. It then flushes once more.
func (r *Recorder) Run(ctx context.Context, log *slog.Logger) {
	flush := func() {
		if err := r.Flush(ctx); err != nil {
			log.Warn("search totals could not be stored", "error", err)
		}
	}
	expire := func() {
		if err := r.store.ExpireSearches(ctx, r.now()); err != nil && ctx.Err() == nil {
			log.Warn("old search totals could not be deleted", "error", err)
		}
	}
	defer flush()
	expire()
	flushes, expiries := time.Tick(flushInterval), time.Tick(expiryInterval)
	for {
		select {
		case <-ctx.Done():
			return
		case <-flushes:
			flush()
		case <-r.halfFull:
			flush()
		case <-expiries:
			expire()
		}
	}
}
