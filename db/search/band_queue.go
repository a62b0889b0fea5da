package search

import (
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/ranking"
)

const (
	// hair is added to a ceiling, so that rounding never puts it below a record that reaches it.
	hair = 1 + 1e-9
	// firstSorted is how many of a band's records are put in order at first.
	firstSorted = 256
)

// bandQueue hands out a band's records in order, and learns from those that are read how well the rest can score.
type bandQueue struct {
	head    ranking.Candidate // the next record, as it would stand if it reached the ceiling
	ceiling float64

	records *roaring.Bitmap
	sorted  []uint64 // the keys of the next few
	popped  int
	from    uint64 // the keys below this are popped

	seen  []float64 // the relevance of those read
	small int
}

// newBandQueue takes nothing on trust in a band of up to small records.
func newBandQueue(records *roaring.Bitmap, ceiling float64, small int) *bandQueue {
	return &bandQueue{records: records, ceiling: ceiling * hair, small: small}
}

// pop gives the lowest key that it has not given yet. No two records may have the same key.
func (q *bandQueue) pop(keyOf func(record uint32) uint64) (key uint64, ok bool) {
	if len(q.sorted) == 0 && q.popped < int(q.records.GetCardinality()) {
		q.sortMore(max(firstSorted, 3*q.popped), keyOf)
	}
	if len(q.sorted) == 0 {
		return 0, false
	}
	key, q.sorted = q.sorted[0], q.sorted[1:]
	q.popped, q.from = q.popped+1, key+1
	return key, true
}

// sortMore finds the next n keys in one pass, holding no more than twice that many.
func (q *bandQueue) sortMore(n int, keyOf func(record uint32) uint64) {
	below := uint64(math.MaxUint64)
	for all, some := q.records.ManyIterator(), make([]uint32, 512); len(some) > 0; {
		some = some[:all.NextMany(some)]
		for _, record := range some {
			if key := keyOf(record); q.from <= key && key < below {
				if q.sorted = append(q.sorted, key); len(q.sorted) == 2*n {
					slices.Sort(q.sorted)
					below, q.sorted = q.sorted[n], q.sorted[:n]
				}
			}
		}
	}
	slices.Sort(q.sorted)
}

// reconsider sets the ceiling by what has been read. A large band is mostly ties, so
// the rest are supposed to score no more, and the sooner if a twentieth tie for the lead.
// A share that grows with the number read is taken for flukes, or a few of them would
// have the whole band read in search of more.
func (q *bandQueue) reconsider() {
	n := len(q.seen)
	if n == 0 {
		return
	}
	slices.Sort(q.seen)
	top := max(0, n-1-n*n/(100*q.small))
	large, tiedAtTop := int(q.records.GetCardinality()) > q.small, q.seen[top] == q.seen[max(0, top-n/20)]
	if large && (n >= q.small || n >= q.small/10 && tiedAtTop) {
		q.ceiling = q.seen[top]
	} else if best := q.seen[n-1]; best <= q.ceiling && q.ceiling <= best*hair*hair {
		q.ceiling = best // it is reached, and the rest can at most tie
	}
	q.head.Relevance = q.ceiling
}
