package search

import (
	"context"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db/catalog"
	"laurel/ranking"
)

const (
	firstBatch   = 48
	largestBatch = 2000
)

// bandWalk reads first the records that could come highest. Popularity and year are
// known beforehand, and relevance is at most the ceiling of the record's band. After
// each batch, those that nothing unread can overtake take their places.
type bandWalk struct {
	*walk
	finder  *finder
	terms   tsquery                       // what every match has
	levelOf func(catalog.RecordID) uint32 // by popularity, as far as the sort heeds it

	unopened []band
	open     []*bandQueue
	queued   roaring.Bitmap // the records of every band opened so far

	waiting   []*entry // records that are read
	completed []*entry // entries that are ready to be placed, in order
	taken     map[int64]bool
}

func (w *walk) byBands(ctx context.Context, e extent) error {
	b := bandWalk{walk: w, finder: e.finder, terms: e.terms, unopened: []band{{ceiling: 1}}, taken: map[int64]bool{}}
	b.levelOf = w.scope.Places(func(x, y ranking.Standing) int {
		return w.order.Compare(&ranking.Candidate{Relevance: 1, Standing: x}, &ranking.Candidate{Relevance: 1, Standing: y})
	})
	if w.query.Ranks() {
		b.unopened = bandsOf(w.query)
		// A ceiling is not certain, and a page must not lack one of a few top-rated matches.
		if top := roaring.And(w.scope.topRated(), e.candidates); int(top.GetCardinality()) <= w.engine.tuning.band/5 {
			b.enqueue(top, math.Inf(1))
		}
	}
	for size := firstBatch; !w.done(); size = min(size+size/3, largestBatch) {
		if err := b.read(ctx, size); err != nil {
			return err
		}
		next, err := b.foremost(ctx)
		if err == nil {
			err = b.release(ctx, next)
		}
		if err != nil || next == nil {
			return err
		}
	}
	return nil
}

// bound is the record as it would stand with that relevance. Its age stands in for its year and id.
func (b *bandWalk) bound(record catalog.RecordID, relevance float64, standing ranking.Standing) ranking.Candidate {
	return ranking.Candidate{Record: record, Relevance: relevance, Standing: standing, Year: -int(b.finder.ages[record])}
}

// foremost is the band whose next record could come highest, or nil if all are read. It opens bands until that is certain.
func (b *bandWalk) foremost(ctx context.Context) (*bandQueue, error) {
	for {
		var best *bandQueue
		for _, q := range b.open {
			if best == nil || b.order.Compare(&q.head, &best.head) < 0 {
				best = q
			}
		}
		if len(b.unopened) == 0 {
			return best, nil
		}
		unseen := ranking.Candidate{Relevance: b.unopened[0].ceiling * hair, Standing: b.scope.top, Year: math.MaxInt}
		if best != nil && b.order.Compare(&best.head, &unseen) < 0 {
			return best, nil
		}
		if err := b.openBand(ctx); err != nil {
			return nil, err
		}
	}
}

func (b *bandWalk) openBand(ctx context.Context) error {
	this := b.unopened[0]
	b.unopened = b.unopened[1:]
	terms := b.terms
	if this.implied {
		terms = b.where.filters
	}
	found, err := b.finder.findWithin(ctx, b.where, allOf(this.terms, terms))
	if err != nil {
		return err
	}
	b.enqueue(roaring.AndNot(found, &b.queued), this.ceiling)
	return nil
}

func (b *bandWalk) enqueue(records *roaring.Bitmap, ceiling float64) {
	b.queued.Or(records)
	q := newBandQueue(records, ceiling, b.engine.tuning.band)
	b.open = append(b.open, q)
	b.advance(q)
}

// advance brings a band's next record to its head, or closes the band.
func (b *bandWalk) advance(q *bandQueue) {
	key, ok := q.pop(func(record uint32) uint64 {
		return uint64(b.levelOf(catalog.RecordID(record)))<<32 | uint64(b.finder.ages[record])
	})
	if !ok {
		b.open = slices.DeleteFunc(b.open, func(other *bandQueue) bool { return other == q })
		return
	}
	record := b.finder.newestFirst[uint32(key)] // the lower half is the age
	q.head = b.bound(record, q.ceiling, b.scope.Of(record))
}

// read fetches so many of the most promising records.
func (b *bandWalk) read(ctx context.Context, size int) error {
	from, batch := map[catalog.RecordID]*bandQueue{}, roaring.New()
	for len(from) < size {
		q, err := b.foremost(ctx)
		if err != nil {
			return err
		}
		if q == nil {
			break
		}
		from[q.head.Record] = q
		batch.Add(uint32(q.head.Record))
		b.advance(q)
	}
	records, err := b.fetch(ctx, b.where.among(batch), 0)
	for _, e := range records {
		from[e.Record].seen = append(from[e.Record].seen, e.Relevance)
	}
	for _, q := range b.open {
		q.reconsider()
	}
	b.waiting = append(b.waiting, records...)
	return err
}

// release places what comes before the next unread record. A work seldom scores
// more than its best record, so its other records are fetched only once that one clears.
func (b *bandWalk) release(ctx context.Context, next *bandQueue) error {
	clears := func(e *entry) bool {
		this := b.bound(e.Record, e.Relevance, e.Standing)
		return next == nil || b.order.Compare(&this, &next.head) < 0
	}
	var cleared []*entry
	b.waiting = slices.DeleteFunc(b.waiting, func(e *entry) bool {
		key := b.key(e)
		if !b.taken[key] && clears(e) {
			b.taken[key], cleared = true, append(cleared, e)
		}
		return b.taken[key]
	})
	cleared, err := b.complete(ctx, cleared)
	b.completed = append(b.completed, cleared...)
	b.sort(b.completed)
	n := 0
	for n < len(b.completed) && clears(b.completed[n]) {
		n++
	}
	b.place(b.completed[:n])
	b.completed = b.completed[n:]
	return err
}
