package browse

import (
	"context"
	"slices"
	"sort"
	"strings"
)

// Direction is the way in which a list is read.
type Direction int

// The directions.
const (
	Forwards  Direction = 1
	Backwards Direction = -1
)

// compare orders two keys as they are met.
func (d Direction) compare(a, b string) int { return int(d) * strings.Compare(a, b) }

// Scan gives up to n headings, the nearest first: those from a key onwards, or those before it.
//
// It reads blocks in the order in which they begin, leaving out those with no record that passes the filter.
// A heading is complete once every block that is still unread begins beyond it.
func (r *Reader) Scan(ctx context.Context, from string, direction Direction, n int) ([]Heading, error) {
	cursors := make([]*cursor, len(r.parts))
	for i, p := range r.parts {
		cursors[i] = p.seek(from, direction)
	}
	wanted := func(key string) bool { return key >= from == (direction == Forwards) }
	var all []found
	for batch := len(cursors) + n; ; batch *= 2 {
		var blocks []blockRef
		next := nearest(cursors)
		for ; next != nil && len(blocks) < batch; next = nearest(cursors) {
			blocks = append(blocks, blockRef{next.part, &next.part.blocks[next.at]})
			next.moveTo(next.at + int(direction))
		}
		more, err := r.readBlocks(ctx, blocks, wanted)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
		slices.SortFunc(all, func(a, b found) int { return direction.compare(a.key, b.key) })
		complete := len(all)
		if next != nil {
			complete = sort.Search(len(all), func(i int) bool { return direction.compare(all[i].key, next.key()) >= 0 })
		}
		if groups := groupByKey(all[:complete], n); len(groups) == n || next == nil {
			return merge(groups), nil
		}
	}
}

// Find gives the headings that have the keys, in order. A key that has none is left out.
func (r *Reader) Find(ctx context.Context, keys ...string) ([]Heading, error) {
	keys = slices.Sorted(slices.Values(keys))
	var blocks []blockRef
	for _, p := range r.parts {
		previous := -1
		for _, key := range keys {
			if at := p.blockOf(key); at != previous && at < len(p.blocks) && p.blocks[at].firstKey <= key {
				blocks, previous = append(blocks, blockRef{p, &p.blocks[at]}), at
			}
		}
	}
	all, err := r.readBlocks(ctx, blocks, func(key string) bool {
		_, wanted := slices.BinarySearch(keys, key)
		return wanted
	})
	slices.SortFunc(all, func(a, b found) int { return strings.Compare(a.key, b.key) })
	return merge(groupByKey(all, len(keys))), err
}

// blockOf is the index of the first block that does not end before a key.
func (d *directory) blockOf(key string) int {
	return sort.Search(len(d.blocks), func(i int) bool { return d.blocks[i].lastKey >= key })
}

// cursor is at the next block of a part that has a record which passes the filter.
type cursor struct {
	part      *part
	direction Direction
	at        int
}

func (p *part) seek(from string, direction Direction) *cursor {
	at := p.blockOf(from)
	if direction == Backwards && (at == len(p.blocks) || p.blocks[at].firstKey >= from) {
		at--
	}
	c := &cursor{part: p, direction: direction}
	c.moveTo(at)
	return c
}

func (c *cursor) moveTo(at int) {
	c.at = at
	for !c.done() && !c.part.hasRecord(c.part.blocks[c.at].postings) {
		c.at += int(c.direction)
	}
}

func (c *cursor) done() bool { return c.at < 0 || c.at >= len(c.part.blocks) }

// key is where the cursor's block begins, in its direction.
func (c *cursor) key() string {
	if c.direction == Backwards {
		return c.part.blocks[c.at].lastKey
	}
	return c.part.blocks[c.at].firstKey
}

// nearest is the cursor whose block begins first, or nil if all are done.
func nearest(cursors []*cursor) (best *cursor) {
	for _, c := range cursors {
		if !c.done() && (best == nil || c.direction.compare(c.key(), best.key()) < 0) {
			best = c
		}
	}
	return best
}

// groupByKey gives the first n runs of one key.
func groupByKey(sorted []found, n int) (groups [][]found) {
	for group := range runs(sorted, func(a, b found) bool { return a.key == b.key }) {
		if len(groups) == n {
			break
		}
		groups = append(groups, group)
	}
	return groups
}
