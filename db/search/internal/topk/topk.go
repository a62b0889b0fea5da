// Package topk finds the first results of a search without scoring every match.
//
// A match is scored only if, with its upper bound for its relevance, it would come before the
// last of the best k so far. No record scores above its bound, so the outcome is that of sorting them all.
package topk

import (
	"context"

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
// The first batches are small, so that there is soon a threshold.
const maxBatch = 2048

// Select gives the first k entries in order, each by its first record, and counts them all.
func Select(ctx context.Context, s Search, k int) (first []ranking.RecordID, total int, err error) {
	c := collector{Search: s, best: queue{k: k}, batchSize: k}
	for entry := range s.Works.Entries(s.Matches) {
		total++
		key := c.optimistic(entry)
		if !c.best.admits(key) {
			continue
		}
		if s.Bounds == nil && len(entry) == 1 {
			c.best.add(key, entry[0]) // the key is exact
			continue
		}
		c.batch = append(c.batch, entry...)
		c.ends = append(c.ends, len(c.batch))
		if len(c.ends) >= c.batchSize {
			if err := c.scoreBatch(ctx); err != nil {
				return nil, 0, err
			}
		}
	}
	err = c.scoreBatch(ctx)
	return c.best.sorted(), total, err
}

type collector struct {
	Search
	best queue

	batch     []ranking.RecordID // the records of the entries that wait to be scored
	ends      []int              // where in batch each of those entries ends
	batchSize int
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
	c.batch, c.ends, c.batchSize = c.batch[:0], c.ends[:0], min(2*c.batchSize, max(maxBatch, c.best.k))
	return ctx.Err()
}
