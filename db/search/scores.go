package search

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

// scoreCacheBytes bounds the memory of the popularity tables, at four bytes a record each.
const scoreCacheBytes = 64 << 20

// scope is the badges in force at a search location, and the popularity that they give.
type scope struct {
	*ranking.Popularity
	ratings map[catalog.BadgeID]ranking.Ratings

	top      ranking.Standing       // the best that any record has
	topRated func() *roaring.Bitmap // the records that are as popular as that
	lastUsed int64
}

// scoreCache keeps ratings in memory, so that popularity costs a search no join.
// A run's ratings never change, so nothing in it can be out of date.
type scoreCache struct {
	mutex   sync.Mutex
	ratings atomic.Pointer[map[int64]ranking.Ratings] // by run; replaced whole, never changed
	scopes  map[string]*scope                         // by the runs and weights combined
	clock   int64
}

func (r *reader) scope(ctx context.Context, library catalog.LibraryID) (*scope, error) {
	badges, cache := r.InForce(library), &r.engine.scores
	var key []byte
	for _, badge := range badges {
		key = fmt.Appendf(key, "%d×%d ", badge.Run, badge.Weight)
	}
	if s := cache.get(string(key)); s != nil {
		return s, nil
	}
	r.from.loading.Lock()
	defer r.from.loading.Unlock()
	if s := cache.get(string(key)); s != nil {
		return s, nil
	}

	current := map[int64]ranking.Ratings{}
	if known := cache.ratings.Load(); known != nil {
		for _, badge := range r.Badges {
			if ratings, ok := (*known)[badge.Run]; ok {
				current[badge.Run] = ratings
			}
		}
	}
	s := &scope{ratings: map[catalog.BadgeID]ranking.Ratings{}}
	var weighted []ranking.Weighted
	for _, badge := range badges {
		ratings, ok := current[badge.Run]
		if !ok && badge.Run != 0 {
			var err error
			if ratings, err = db.ReadRatings(ctx, r.tx, badge.ID); err != nil {
				return nil, err
			}
			current[badge.Run] = ratings
		}
		s.ratings[badge.ID] = ratings
		weighted = append(weighted, ranking.Weighted{Ratings: ratings, Weight: badge.Weight})
	}
	cache.ratings.Store(&current)
	s.Popularity = ranking.Combine(weighted)
	if levels := s.Levels(); len(levels) > 0 {
		s.top = levels[0].Standing
	}
	s.topRated = sync.OnceValue(func() *roaring.Bitmap {
		return bitmapOf(s.Records(func(other ranking.Standing) bool { return other.Popularity() == s.top.Popularity() }))
	})
	cache.put(string(key), s)
	return s, nil
}

func (c *scoreCache) get(key string) *scope {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	s := c.scopes[key]
	if s != nil {
		c.clock++
		s.lastUsed = c.clock
	}
	return s
}

// put keeps the most recently used scopes that fit.
func (c *scoreCache) put(key string, s *scope) {
	const overhead = 256 << 10 // for a scope's top-rated set and the ratings that it keeps alive, so that small ones cannot pile up
	c.mutex.Lock()
	defer c.mutex.Unlock()
	kept, size := map[string]*scope{key: s}, s.Size()
	for _, other := range slices.SortedFunc(maps.Keys(c.scopes), func(a, b string) int {
		return cmp.Compare(c.scopes[b].lastUsed, c.scopes[a].lastUsed)
	}) {
		if size += c.scopes[other].Size() + overhead; size <= scoreCacheBytes {
			kept[other] = c.scopes[other]
		}
	}
	c.clock++
	c.scopes, s.lastUsed = kept, c.clock
}

// earned lists the record's badges, the highest rating first.
func (s *scope) earned(badges []catalog.Badge, record catalog.RecordID) []catalog.Earned {
	var earned []catalog.Earned
	for _, badge := range badges {
		if rating := s.ratings[badge.ID].Of(record); rating > 0 {
			earned = append(earned, catalog.Earned{Badge: badge, Rating: rating})
		}
	}
	slices.SortStableFunc(earned, func(a, b catalog.Earned) int { return cmp.Compare(b.Rating, a.Rating) })
	return earned
}
