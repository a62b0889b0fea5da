package search

import (
	"cmp"
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

// bandWalk reads matches band by band. After each, the records that score above
// every unread band's ceiling cannot be overtaken, and take their places.
type bandWalk struct {
	*walk
	where     condition
	bands     []band   // unread, with ceilings as scores, the highest first
	waiting   []*entry // records that are read
	completed []*entry // entries that are ready to be placed, in order
	taken     map[int64]bool
}

func (w *walk) byBands(ctx context.Context, where condition) error {
	b := bandWalk{walk: w, where: where, bands: bandsOf(w.query), taken: map[int64]bool{}}
	for i := range b.bands {
		// A hair more, so that rounding never puts a ceiling below a record that reaches it.
		b.bands[i].ceiling *= ranking.Multiplier(ranking.MaxRating, b.mpim()) * (1 + 1e-9)
	}
	for len(b.bands) > 0 && !w.done() {
		next := b.bands[0]
		b.bands = b.bands[1:]
		if err := b.read(ctx, next); err != nil {
			return err
		}
		if err := b.release(ctx); err != nil {
			return err
		}
	}
	return nil
}

// mpim is 1 where popularity plays no part in the order within the walk.
func (b *bandWalk) mpim() float64 {
	if b.search.Sort == ranking.ByAdjusted {
		return b.search.MPIM
	}
	return 1
}

func (b *bandWalk) score(e *entry) float64 {
	return e.Relevance * ranking.Multiplier(e.Standing.Popularity(), b.mpim())
}

// clears reports whether nothing unread can come before an entry. The rest of a
// large band is older than what has been read of it, and so loses a tie.
func (b *bandWalk) clears(e *entry) bool {
	score := b.score(e)
	for _, unread := range b.bands {
		if score != unread.ceiling || unread.limit == 0 {
			return score > unread.ceiling
		}
	}
	return true
}

// release places what has cleared. A work scores no more than its best record,
// so its other records are fetched only once that one clears.
func (b *bandWalk) release(ctx context.Context) error {
	var cleared []*entry
	b.waiting = slices.DeleteFunc(b.waiting, func(e *entry) bool {
		key := b.key(e)
		if !b.taken[key] && !b.placed[key] && b.clears(e) {
			b.taken[key], cleared = true, append(cleared, e)
		}
		return b.taken[key] || b.placed[key]
	})
	cleared, err := b.complete(ctx, cleared)
	b.completed = append(b.completed, cleared...)
	b.sort(b.completed)
	n := 0
	for n < len(b.completed) && b.clears(b.completed[n]) {
		n++
	}
	b.place(b.completed[:n])
	b.completed = b.completed[n:]
	return err
}

// read takes a small band whole. A large one is mostly ties, which go to the
// newest, so it takes those and supposes that the rest score no more than they do.
func (b *bandWalk) read(ctx context.Context, this band) error {
	where := b.where
	where.narrowed, where.implied = this.terms, this.implied
	if this.among != nil {
		where = where.within(*this.among)
	}
	size, err := b.sizeOf(ctx, where)
	if err != nil {
		return err
	}
	if whole := b.engine.tuning.band; this.limit == 0 && size.wanted*sampleRate > whole {
		if this.among == nil && b.mpim() > 1 {
			b.split(this)
			return nil
		}
		this.limit = whole / 10
	}
	order := anyOrder
	if this.limit > 0 {
		sampled, err := b.sampleSize(ctx)
		if err != nil {
			return err
		}
		// Going down the index of years pays when the band's records are thick along it.
		order = newestAfterwards
		if where.rowByRow = 2*this.limit*sampled < size.indexed*size.indexed*sampleRate; where.rowByRow {
			order = newestAlong
		} else {
			this.limit = max(this.limit, b.engine.tuning.band/2) // the whole band is visited, however few are taken
		}
	}
	records, err := b.fetch(ctx, where, order, this.limit)
	b.waiting = append(b.waiting, records...)
	if err == nil && this.limit > 0 && len(records) == this.limit && this.limit < 2*catalog.MaxDepth {
		b.requeue(this, records)
	}
	return err
}

// split queues a band again in two parts: its most popular records, and the others.
func (b *bandWalk) split(this band) {
	leaders := b.scope.leaders()
	others := leaders.records
	others.outside = true
	rest := this
	rest.among, rest.ceiling = &others, this.ceiling/b.mpim()*ranking.Multiplier(leaders.next, b.mpim())
	this.among = &leaders.records
	b.queue(rest)
	b.queue(this)
}

// requeue queues the rest of a band, of which the newest records have been read. The
// best one in two hundred are taken for flukes, or each would send it back for more.
func (b *bandWalk) requeue(this band, read []*entry) {
	scores := []float64{0}
	for _, e := range read {
		if !b.taken[b.key(e)] && !b.placed[b.key(e)] {
			scores = append(scores, b.score(e))
		}
	}
	slices.Sort(scores)
	this.ceiling, this.limit = scores[len(scores)-1-len(scores)/200], 4*this.limit
	b.queue(this)
}

func (b *bandWalk) queue(this band) {
	at, _ := slices.BinarySearchFunc(b.bands, this, func(a, b band) int { return cmp.Compare(b.ceiling, a.ceiling) })
	b.bands = slices.Insert(b.bands, at, this)
}

// bandSize counts a band's sampled records: those that the index finds by their terms, and those of them that are wanted.
type bandSize struct{ indexed, wanted int }

func (b *bandWalk) sizeOf(ctx context.Context, where condition) (size bandSize, err error) {
	st := &statement{}
	st.text = "SELECT count(*), count(*) FILTER (WHERE " + where.others(&st.Args) + ") FROM search_documents d WHERE sampled AND " + where.terms(&st.Args)
	err = b.tx.QueryRowContext(ctx, st.text, st.Values()...).Scan(&size.indexed, &size.wanted)
	return size, err
}
