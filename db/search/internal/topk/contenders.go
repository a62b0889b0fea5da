package topk

import (
	"context"

	"github.com/bits-and-blooms/bitset"

	"laurel/ranking"
)

// lowering multiplies the relevance that one round looks for to give the next round's, unless a higher one is enough.
const lowering = 0.7

// collectInRounds collects the matches that could reach a high relevance, and then lower ones, until no other could be among the best.
// A work's relevance is the mean of its records', so one of them has at least as much.
func (c *collector) collectInRounds(ctx context.Context) error {
	contenders, done := bitset.New(uint(len(c.Ranks))), bitset.New(uint(len(c.Ranks)))
	enough := 0.0 // the relevance that a match needs to displace one of the best
	for least := c.Matches.PartialCeiling(); least > enough && int(done.Count()) < c.Matches.Count(); {
		least = max(lowering*least, enough)
		if err := c.Matches.Contenders(ctx, least, contenders); err != nil {
			return err
		}
		contenders.InPlaceDifference(done)
		if contenders.None() {
			continue
		}
		if c.Works != nil {
			c.Works.complete(contenders, c.Matches.Records())
		}
		if err := c.collect(ctx, contenders); err != nil {
			return err
		}
		done.InPlaceUnion(contenders)
		if c.best.threshold != nil {
			enough = c.best.threshold.First / c.mostMultiplier()
		}
	}
	return nil
}

// mostPopular gives the entries that are popular enough to be among the first k, however relevant the others are.
func (c *collector) mostPopular() *bitset.BitSet {
	all, leastRelevant := c.popularEnough(), queue{k: c.best.k}
	popular := bitset.New(all.Len())
	c.eachAdmitted(all, &leastRelevant, func(entry []ranking.RecordID, key Key) {
		for _, record := range entry {
			popular.Set(uint(record))
		}
		leastRelevant.add(Key{First: key.First}, entry[0])
	})
	return popular
}

// popularEnough gives the matches among the library's most popular records if those fill the page, and otherwise all of them.
func (c *collector) popularEnough() *bitset.BitSet {
	if c.Works != nil || c.Matches.Count() < len(c.MostPopular()) {
		return c.Matches.Records()
	}
	popular := bitset.New(uint(len(c.Ranks)))
	for _, record := range c.MostPopular() {
		if c.Matches.Has(record) {
			popular.Set(uint(record))
		}
	}
	if int(popular.Count()) < c.best.k {
		return c.Matches.Records()
	}
	return popular
}
