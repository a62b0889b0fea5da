package groups

import (
	"context"

	"laurel/db/catalog"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/settings"
	"laurel/db/search/internal/source"
)

// cacheBytes bounds the memory of the sets that a process keeps.
const cacheBytes = 8 << 20

// Cache keeps the sets of the groups that have been searched. It is safe for any number of goroutines.
type Cache struct{ sets cache.Cache[cacheKey, Sets] }

type cacheKey struct {
	revision               string
	generation, definition int64
}

// NewCache makes an empty cache.
func NewCache() *Cache {
	c := &Cache{}
	c.sets.Limit = cacheBytes
	return c
}

// Sets gives a group's records as the transaction sees them. The caller must not change them.
func (c *Cache) Sets(ctx context.Context, tx source.Tx, state *settings.State, group catalog.LocationGroup) (Sets, error) {
	key := cacheKey{state.Revision, state.Generation, definition(state.Tree, group)}
	return c.sets.Load(ctx, tx.Server(), key, func() (Sets, int, error) {
		sets, current, err := readStored(ctx, tx.Tx, state.Tree, group)
		if err == nil && !current {
			sets, err = collectNow(ctx, tx, state.Tree, group)
		}
		if err != nil {
			return Sets{}, 0, err
		}
		const overhead = 1024
		return sets, sets.Held.BinaryStorageSize() + sets.Available.BinaryStorageSize() + overhead, nil
	})
}

// collectNow reads every item, which a search's transaction is otherwise set never to do.
func collectNow(ctx context.Context, tx source.Tx, tree catalog.Tree, group catalog.LocationGroup) (Sets, error) {
	if _, err := tx.ExecContext(ctx, `SET LOCAL enable_seqscan = on`); err != nil {
		return Sets{}, err
	}
	sets, err := collect(ctx, tx.Tx, allCopies, tree, []catalog.LocationGroup{group})
	if err != nil {
		return Sets{}, err
	}
	_, err = tx.ExecContext(ctx, `SET LOCAL enable_seqscan = off`)
	return sets[group.ID], err
}
