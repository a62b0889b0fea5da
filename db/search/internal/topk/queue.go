package topk

import (
	"slices"

	"laurel/ranking"
)

// Key places a result. The higher First comes first, then Second and Weight likewise, and then the lower Rank.
type Key struct {
	First, Second float64
	Weight        int32
	Rank          uint32
}

func (k Key) before(other Key) bool {
	switch {
	case k.First != other.First:
		return k.First > other.First
	case k.Second != other.Second:
		return k.Second > other.Second
	case k.Weight != other.Weight:
		return k.Weight > other.Weight
	}
	return k.Rank < other.Rank
}

func (k Key) compare(other Key) int {
	switch {
	case k.before(other):
		return -1
	case other.before(k):
		return 1
	}
	return 0
}

// queue keeps the first k of the records that it is given. It gathers twice that
// many and then drops the later half, which costs no more than a heap.
type queue struct {
	k         int
	items     []item
	threshold *Key // of the kth; nil until there have been so many
}

type item struct {
	key    Key
	record ranking.RecordID
}

func (q *queue) admits(key Key) bool { return q.threshold == nil || key.before(*q.threshold) }

func (q *queue) add(key Key, record ranking.RecordID) {
	if !q.admits(key) {
		return
	}
	q.items = append(q.items, item{key, record})
	if len(q.items) == 2*q.k {
		q.trim()
	}
}

// trim sorts the items, drops those past the kth, and so raises the threshold.
func (q *queue) trim() {
	slices.SortFunc(q.items, func(a, b item) int { return a.key.compare(b.key) })
	if len(q.items) >= q.k {
		q.items = q.items[:q.k]
		q.threshold = new(q.items[q.k-1].key)
	}
}

func (q *queue) sorted() []ranking.RecordID {
	q.trim()
	records := make([]ranking.RecordID, len(q.items))
	for i, item := range q.items {
		records[i] = item.record
	}
	return records
}
