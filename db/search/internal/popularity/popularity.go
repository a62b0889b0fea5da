// Package popularity keeps the badges' ratings in memory, so that popularity costs a search no join.
package popularity

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bits-and-blooms/bitset"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/source"
	"laurel/ranking"
)

// Bounds on memory, in bytes.
const (
	tableBytes  = 64 << 20
	ratingBytes = 64 << 20

	bytesPerRating = 5
	// overhead is added to the size of each table and each run, so that small ones cannot pile up.
	overhead = 256 << 10
)

const mostPopularKept = 20_000

// Table is the popularity that a set of badges gives.
type Table struct {
	*ranking.Popularity
	Ratings map[catalog.BadgeID]ranking.Ratings

	// MostPopular lists up to mostPopularKept records, each more popular than any that is left out.
	MostPopular func() []catalog.RecordID

	earners map[catalog.BadgeID]func() *bitset.BitSet // worked out when first needed
}

// Cache holds nothing that can be out of date, since a run's ratings never change.
type Cache struct {
	ratings cache.Cache[int64, ranking.Ratings] // by run
	tables  cache.Cache[string, *Table]         // by the runs and weights combined
}

// NewCache makes an empty cache.
func NewCache() *Cache {
	c := &Cache{}
	c.ratings.Limit, c.tables.Limit = ratingBytes, tableBytes
	return c
}

// Table combines the badges that are in force at a search location.
func (c *Cache) Table(ctx context.Context, tx source.Tx, badges []catalog.Badge) (*Table, error) {
	var key []byte
	for _, badge := range badges {
		key = fmt.Appendf(key, "%d:%d×%d ", badge.ID, badge.Run, badge.Weight)
	}
	return c.tables.Load(ctx, tx.Server(), string(key), func() (*Table, int, error) {
		table := &Table{Ratings: map[catalog.BadgeID]ranking.Ratings{}, earners: map[catalog.BadgeID]func() *bitset.BitSet{}}
		var weighted []ranking.Weighted
		for _, badge := range badges {
			ratings, err := c.ratingsOf(ctx, tx, badge)
			if err != nil {
				return nil, 0, err
			}
			table.Ratings[badge.ID] = ratings
			table.earners[badge.ID] = sync.OnceValue(func() *bitset.BitSet { return postings.SetOf(ratings.Records) })
			weighted = append(weighted, ranking.Weighted{Ratings: ratings, Weight: badge.Weight})
		}
		table.Popularity = ranking.Combine(weighted)
		table.MostPopular = sync.OnceValue(table.findMostPopular)
		return table, table.Size() + overhead, nil
	})
}

func (t *Table) findMostPopular() []catalog.RecordID {
	count, tooLow := 0, 0.0
	for _, level := range t.Levels() {
		count += level.Count
		if count > mostPopularKept {
			tooLow = max(level.Popularity(), 0)
			break
		}
	}
	var popular bitset.BitSet
	for _, ratings := range t.Ratings {
		for _, record := range ratings.Records {
			if t.Of(record).Popularity() > tooLow {
				popular.Set(uint(record))
			}
		}
	}
	return postings.IDsOf(&popular)
}

func (c *Cache) ratingsOf(ctx context.Context, tx source.Tx, badge catalog.Badge) (ranking.Ratings, error) {
	if badge.Run == 0 {
		return ranking.Ratings{}, nil
	}
	return c.ratings.Load(ctx, tx.Server(), badge.Run, func() (ranking.Ratings, int, error) {
		ratings, err := db.ReadRatings(ctx, tx.Tx, badge.ID)
		return ratings, bytesPerRating*len(ratings.Records) + 2*len(ratings.Exact) + len(ratings.Reasons) + overhead, err
	})
}

// Earned lists which of the badges the record has, the highest rating first. Those that demote are not for patrons to see.
func (t *Table) Earned(badges []catalog.Badge, record catalog.RecordID) []catalog.Earned {
	var earned []catalog.Earned
	for _, badge := range badges {
		if score := t.Ratings[badge.ID].Score(record); score.Rating > 0 && !badge.Demotes() {
			earned = append(earned, catalog.Earned{Badge: badge, Rating: score.Rating, Exact: score.ExactRating(), Reason: score.Reason})
		}
	}
	slices.SortStableFunc(earned, func(a, b catalog.Earned) int { return cmp.Compare(b.Rating, a.Rating) })
	return earned
}

// Earners is the records that hold any of the badges, at a least rating. Those that demote count for nothing.
func (t *Table) Earners(least int, badges ...catalog.Badge) *bitset.BitSet {
	earners := bitset.New(0)
	for _, badge := range badges {
		switch {
		case badge.Demotes():
		case least <= 1:
			earners.InPlaceUnion(t.earners[badge.ID]())
		default:
			earners.InPlaceUnion(postings.SetOf(t.Ratings[badge.ID].AtLeast(least)))
		}
	}
	return earners
}
