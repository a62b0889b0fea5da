// Package cache keeps values that never change, and drops those that have gone unused.
package cache

import (
	"container/heap"
	"context"
	"sync"
)

// Cache is safe for any number of goroutines. The zero value has no limit.
type Cache[K comparable, V any] struct {
	// Limit is the most that the values' sizes may add up to. The newest value is kept whatever its size.
	Limit int
	// FavourLarge keeps an unused value for a time in proportion to its size, by the GreedyDual rule.
	FavourLarge bool

	mutex   sync.Mutex
	items   map[K]*item[K, V]
	queue   evictionQueue[K, V]
	size    int
	uses    int
	floor   int                       // the priority of the last value to be dropped
	loading map[load[K]]chan struct{} // closed when the load ends
}

type load[K comparable] struct {
	server int
	key    K
}

// SetLimit changes the Limit of a cache that is in use, from the next value on.
func (c *Cache[K, V]) SetLimit(limit int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.Limit = limit
}

// Get finds a value.
func (c *Cache[K, V]) Get(key K) (V, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.get(key)
}

func (c *Cache[K, V]) get(key K) (value V, found bool) {
	it, found := c.items[key]
	if !found {
		return value, false
	}
	c.use(it)
	return it.value, true
}

func (c *Cache[K, V]) use(it *item[K, V]) {
	c.uses++
	it.lastUse = c.uses
	if c.FavourLarge {
		it.priority = c.floor + it.size
	}
	heap.Fix(&c.queue, it.index)
}

// Put adds a value, unless the key has one.
func (c *Cache[K, V]) Put(key K, value V, size int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, found := c.get(key); found {
		return
	}
	if c.items == nil {
		c.items = map[K]*item[K, V]{}
	}
	c.size += size
	for c.Limit > 0 && c.size > c.Limit && len(c.queue) > 0 {
		dropped := heap.Pop(&c.queue).(*item[K, V])
		delete(c.items, dropped.key)
		c.size, c.floor = c.size-dropped.size, dropped.priority
	}
	it := &item[K, V]{key: key, value: value, size: size}
	c.items[key] = it
	heap.Push(&c.queue, it)
	c.use(it)
}

// Load finds a value, or else reads and adds it. Callers that would read it from the same server
// wait for the first of them. Those of another server do not, so a frozen replica holds up no other.
func (c *Cache[K, V]) Load(ctx context.Context, server int, key K, read func() (value V, size int, err error)) (V, error) {
	this := load[K]{server, key}
	for {
		value, found, other := c.getOrStart(this)
		if found {
			return value, nil
		}
		if other == nil {
			break
		}
		select {
		case <-other:
		case <-ctx.Done():
			return value, ctx.Err()
		}
	}
	defer c.end(this)
	value, size, err := read()
	if err == nil {
		c.Put(key, value, size)
	}
	return value, err
}

// getOrStart gives the value, or else another caller's load to wait for. With neither, the caller must load it.
func (c *Cache[K, V]) getOrStart(this load[K]) (value V, found bool, other <-chan struct{}) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	value, found = c.get(this.key)
	if found || c.loading[this] != nil {
		return value, found, c.loading[this]
	}
	if c.loading == nil {
		c.loading = map[load[K]]chan struct{}{}
	}
	c.loading[this] = make(chan struct{})
	return value, false, nil
}

func (c *Cache[K, V]) end(this load[K]) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	close(c.loading[this])
	delete(c.loading, this)
}
