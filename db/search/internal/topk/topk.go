// Package topk finds the first results of a search without scoring every match.
//
// It first rules out the matches that cannot be relevant or popular enough. The rest are the contenders. One of those
// is scored only if, with its upper bound for its relevance, it would come before the last of the best k so far.
// No record scores above its bound, so the outcome is that of sorting them all.
package topk

import (
	"context"

	"github.com/bits-and-blooms/bitset"

	"laurel/ranking"
	"laurel/ranking/query"
)

// Matches are the records that a search has found. index.Matches says what each method does.
type Matches interface {
	Count() int
	Has(ranking.RecordID) bool
	Records() *bitset.BitSet
	PartialCeiling() float64
	Contenders(ctx context.Context, least float64, into *bitset.BitSet) error
	Bounds(context.Context, *bitset.BitSet) (bounds []float32, release func(), err error)
	Score(context.Context, []ranking.RecordID) ([]query.Relevance, error)
}

// Search is what there is to know about the matches before any is scored.
type Search struct {
	Order      ranking.Order
	Matches    Matches
	Scored     bool   // false if every match is equally relevant, or the sort ignores relevance
	Works      *Works // nil to order records, not works
	Popularity *ranking.Popularity
	// MostPopular lists some records, each more popular than any that is left out.
	MostPopular func() []ranking.RecordID
	// Ranks, by record id, is the order in which ties are settled. For a sort that ignores relevance, it is the whole order.
	Ranks []uint32
}

const (
	// Scoring waits for a batch, since reading positions costs far less for many records together.
	// The first batches are small, so that the threshold soon rises.
	maxBatch = 2048
	// fewPerResult is how many matches for each result are quicker to bound than to rule out.
	fewPerResult = 25
)

// Select gives the first k entries in order, each by its first record.
func Select(ctx context.Context, s Search, k int) (first []ranking.RecordID, err error) {
	c := collector{Search: s, best: queue{k: k}}
	switch {
	case !s.Scored || s.Matches.Count() <= fewPerResult*k:
		err = c.collect(ctx, s.Matches.Records())
	case s.Order.Sort == ranking.ByPopularity:
		err = c.collect(ctx, c.mostPopular())
	default:
		err = c.collectInRounds(ctx)
	}
	return c.best.sorted(), err
}

type collector struct {
	Search
	best   queue
	bounds []float32 // by record id, of the records that are being collected; otherwise nil

	batch []ranking.RecordID // the records of the entries that wait to be scored
	ends  []int              // where in batch each of those entries ends
}

// collect adds a set's entries to the best. It scores the k with the best bounds first, and then those of the rest that could still displace one.
func (c *collector) collect(ctx context.Context, set *bitset.BitSet) (err error) {
	if c.Scored {
		var release func()
		if c.bounds, release, err = c.Matches.Bounds(ctx, set); err != nil {
			return err
		}
		defer release()
	}
	promising := queue{k: c.best.k, threshold: c.best.threshold}
	c.eachAdmitted(set, &promising, func(entry []ranking.RecordID, key Key) { promising.add(key, entry[0]) })
	if !c.Scored && c.Works == nil {
		c.best = promising // the keys were exact
		return nil
	}
	for _, record := range promising.sorted() {
		c.enqueue(c.Works.Members(nil, record, set))
	}
	if err := c.scoreBatch(ctx); err != nil || len(promising.items) < promising.k {
		return err
	}
	batchSize := c.best.k
	c.eachAdmitted(set, &c.best, func(entry []ranking.RecordID, key Key) {
		if err != nil || !promising.threshold.before(key) { // it has been scored
			return
		}
		c.enqueue(entry)
		if len(c.ends) >= batchSize {
			err, batchSize = c.scoreBatch(ctx), min(2*batchSize, max(maxBatch, c.best.k))
		}
	})
	if err != nil {
		return err
	}
	return c.scoreBatch(ctx)
}

// eachAdmitted passes on the set's entries whose optimistic key the queue admits.
func (c *collector) eachAdmitted(set *bitset.BitSet, q *queue, use func(entry []ranking.RecordID, optimistic Key)) {
	offer := func(entry []ranking.RecordID) {
		if key := c.optimistic(entry); q.admits(key) {
			use(entry, key)
		}
	}
	if c.Works != nil {
		for entry := range c.Works.Entries(set) {
			offer(entry)
		}
		return
	}
	entry := make([]ranking.RecordID, 1)
	for record := range set.EachSet() {
		if q.threshold == nil || c.mostFirst(ranking.RecordID(record)) >= q.threshold.First {
			entry[0] = ranking.RecordID(record)
			offer(entry)
		}
	}
}

// mostFirst is at least the First of a record's key. It rules most records out in a fraction of the time that a key takes.
func (c *collector) mostFirst(record ranking.RecordID) float64 {
	if c.Order.Sort == ranking.ByPopularity {
		return c.Popularity.Of(record).Popularity()
	}
	return c.bound(record) * c.mostMultiplier()
}

func (s *Search) mostMultiplier() float64 {
	if s.Order.Sort == ranking.ByAdjusted {
		return s.Order.MPIM
	}
	return 1
}

func (c *collector) enqueue(entry []ranking.RecordID) {
	c.batch = append(c.batch, entry...)
	c.ends = append(c.ends, len(c.batch))
}

// key places a result as ranking.Order does.
func (s *Search) key(relevance float64, standing ranking.Standing, rank uint32) Key {
	switch s.Order.Sort {
	case ranking.ByRelevance:
		return Key{First: relevance, Rank: rank}
	case ranking.ByAdjusted:
		return Key{First: relevance * ranking.Multiplier(standing.Popularity(), s.Order.MPIM), Rank: rank}
	case ranking.ByPopularity:
		return Key{First: standing.Popularity(), Second: relevance, Weight: standing.Weight, Rank: rank}
	default:
		return Key{Rank: rank}
	}
}

// optimistic is a key that the entry's true one cannot come before.
func (c *collector) optimistic(entry []ranking.RecordID) Key {
	bound, standing, rank := c.bound(entry[0]), c.Popularity.Of(entry[0]), c.Ranks[entry[0]]
	if len(entry) > 1 {
		for _, record := range entry[1:] {
			bound, rank = bound+c.bound(record), min(rank, c.Ranks[record])
			if other := c.Popularity.Of(record); other != standing && other.Compare(standing) < 0 {
				standing = other
			}
		}
		bound /= float64(len(entry))
	}
	return c.key(bound, standing, rank)
}

func (c *collector) bound(record ranking.RecordID) float64 {
	if c.bounds == nil {
		return 1
	}
	return float64(c.bounds[record])
}

func (c *collector) scoreBatch(ctx context.Context) error {
	candidates, err := c.candidates(ctx, c.batch)
	if err != nil {
		return err
	}
	begin := 0
	for _, end := range c.ends {
		result := c.combine(candidates[begin:end])
		c.best.add(c.keyOf(&result), result.Record)
		begin = end
	}
	c.best.trim()
	c.batch, c.ends = c.batch[:0], c.ends[:0]
	return ctx.Err()
}
