package cache

type item[K comparable, V any] struct {
	key   K
	value V
	size  int

	priority, lastUse int
	index             int // in the queue
}

// evictionQueue is a heap.Interface. Its first item has the lowest priority, and of those has gone unused the longest.
type evictionQueue[K comparable, V any] []*item[K, V]

func (q *evictionQueue[K, V]) Len() int { return len(*q) }

func (q *evictionQueue[K, V]) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.priority < b.priority || a.priority == b.priority && a.lastUse < b.lastUse
}

func (q *evictionQueue[K, V]) Swap(i, j int) {
	items := *q
	items[i], items[j] = items[j], items[i]
	items[i].index, items[j].index = i, j
}

func (q *evictionQueue[K, V]) Push(added any) {
	it := added.(*item[K, V])
	it.index, *q = len(*q), append(*q, it)
}

func (q *evictionQueue[K, V]) Pop() any {
	items, last := *q, len(*q)-1
	it := items[last]
	items[last], *q = nil, items[:last]
	return it
}
