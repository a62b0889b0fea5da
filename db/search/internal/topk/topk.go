// Package topk finds the first results of a search without scoring every match.
//
// A match is scored only if, with its upper bound for its relevance, it would come before the
// last of the best k so far. No record scores above its bound, so the outcome is that of sorting them all.
package topk

import (
	"context"
	"math"

	"github.com/bits-and-blooms/bitset"

	"laurel/ranking"
	"laurel/ranking/query"
)

// Search is what there is to know about the matches before any is scored. Its slices are indexed by record id.
type Search struct {
	Order      ranking.Order
	Matches    *bitset.BitSet
	Works      *Works // nil to order records, not works
	Popularity *ranking.Popularity
	// Ranks is the order in which ties are settled. For a sort that ignores relevance, it is the whole order.
	Ranks []uint32

	// Bounds is nil if every match is equally relevant, or the sort ignores relevance. Score is then not called.
	Bounds []float32
	Score  func(context.Context, []ranking.RecordID) ([]query.Relevance, error)
}

// Scoring waits for a batch, since reading positions costs far less for many records together.
// The first batches are small, so that the threshold soon rises.
const maxBatch = 2048

// Select gives the first k entries in order, each by its first record, and counts them all.
// It scores the k with the best bounds first, and then those of the rest that could still displace one.
func Select(ctx context.Context, s Search, k int) (first []ranking.RecordID, total int, err error) {
	c, promising := collector{Search: s, best: queue{k: k}}, queue{k: k}
	total = c.eachContender(&promising, func(entry []ranking.RecordID, key Key) { promising.add(key, entry[0]) })
	if s.Bounds == nil && s.Works == nil {
		return promising.sorted(), total, nil // the keys were exact
	}
	for _, record := range promising.sorted() {
		c.enqueue(s.Works.Members(nil, record, s.Matches))
	}
	if err := c.scoreBatch(ctx); err != nil || total <= k {
		return c.best.sorted(), total, err
	}
	batchSize := k
	c.eachContender(&c.best, func(entry []ranking.RecordID, key Key) {
		if err != nil || !promising.threshold.before(key) { // it has been scored
			return
		}
		c.enqueue(entry)
		if len(c.ends) >= batchSize {
			err, batchSize = c.scoreBatch(ctx), min(2*batchSize, max(maxBatch, k))
		}
	})
	if err == nil {
		err = c.scoreBatch(ctx)
	}
	return c.best.sorted(), total, err
}

// LeastPopularity is that of the kth most popular match. By popularity, no match with less is among the first k.
func LeastPopularity(matches *bitset.BitSet, popularity *ranking.Popularity, k int) float64 {
	best := queue{k: k}
	for record := range matches.EachSet() {
		best.add(Key{First: popularity.Of(ranking.RecordID(record)).Popularity()}, 0)
	}
	best.trim()
	if best.threshold == nil {
		return math.Inf(-1)
	}
	return best.threshold.First
}

type collector struct {
	Search
	best queue

	batch []ranking.RecordID // the records of the entries that wait to be scored
	ends  []int              // where in batch each of those entries ends
}

// eachContender passes on the entries whose optimistic key the queue admits, and counts them all.
func (c *collector) eachContender(q *queue, use func(entry []ranking.RecordID, optimistic Key)) (total int) {
	offer := func(entry []ranking.RecordID) {
		if key := c.optimistic(entry); q.admits(key) {
			use(entry, key)
		}
	}
	if c.Works != nil {
		for entry := range c.Works.Entries(c.Matches) {
			total++
			offer(entry)
		}
		return total
	}
	entry := make([]ranking.RecordID, 1)
	for record := range c.Matches.EachSet() {
		if q.threshold == nil || c.mostFirst(ranking.RecordID(record)) >= q.threshold.First {
			entry[0] = ranking.RecordID(record)
			offer(entry)
		}
	}
	return int(c.Matches.Count())
}

// mostFirst is at least the First of a record's key. It rules most records out in a fraction of the time that a key takes.
func (c *collector) mostFirst(record ranking.RecordID) float64 {
	if c.Order.Sort == ranking.ByPopularity {
		return c.Popularity.Of(record).Popularity()
	}
	return c.bound(record) * c.Order.MPIM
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
	if c.Bounds == nil {
		return 1
	}
	return float64(c.Bounds[record])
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
