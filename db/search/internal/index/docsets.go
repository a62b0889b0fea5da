package index

import (
	"fmt"
	"iter"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"laurel/db/search/internal/postings"
)

// docSets has a set of documents for each segment.
type docSets []*postings.DocSet

// nonEmpty yields the segments that have any, with their sets.
func (sets docSets) nonEmpty() iter.Seq2[int, *postings.DocSet] {
	return func(yield func(int, *postings.DocSet) bool) {
		for seg, docs := range sets {
			if docs.Len() > 0 && !yield(seg, docs) {
				return
			}
		}
	}
}

func (sets docSets) count() (n int) {
	for _, docs := range sets {
		n += docs.Len()
	}
	return n
}

// sharedWork is how many documents make it worth waking a second goroutine.
const sharedWork = 10_000

// each calls work for each segment that has documents. For a large search it calls it from
// two goroutines, which shortens the wait and leaves most of a server to other searches.
func (sets docSets) each(work func(seg int, docs *postings.DocSet)) {
	var next atomic.Int32
	drain := func() {
		for seg := int(next.Add(1)) - 1; seg < len(sets); seg = int(next.Add(1)) - 1 {
			if sets[seg].Len() > 0 {
				work(seg, sets[seg])
			}
		}
	}
	if len(sets) > 1 && sets.count() >= sharedWork {
		panicked := make(chan string, 1)
		go func() {
			defer close(panicked)
			defer func() {
				if cause := recover(); cause != nil {
					panicked <- fmt.Sprintf("%v\n%s", cause, debug.Stack())
				}
			}()
			drain()
		}()
		defer func() {
			if cause, ok := <-panicked; ok {
				panic(cause) // here it fails the request, and not the process
			}
		}()
	}
	drain()
}

// narrow gives the subsets that choose adds to found. An empty set is not offered to it.
func (sets docSets) narrow(choose func(seg int, docs *postings.DocSet, found *postings.Bits)) docSets {
	subsets := slices.Clone(sets)
	for seg, docs := range sets.nonEmpty() {
		subsets[seg] = docs.Subset(func(found *postings.Bits) { choose(seg, docs, found) })
	}
	return subsets
}

// keep gives the documents that pass a test.
func (sets docSets) keep(test func(seg int, doc postings.Doc) bool) docSets {
	return sets.narrow(func(seg int, docs *postings.DocSet, found *postings.Bits) {
		for doc := range docs.All() {
			if test(seg, doc) {
				found.Add(doc)
			}
		}
	})
}

// union takes subsets of the sets.
func (sets docSets) union(subsets []docSets) docSets {
	if len(subsets) == 1 {
		return subsets[0]
	}
	return sets.narrow(func(seg int, _ *postings.DocSet, found *postings.Bits) {
		for _, subset := range subsets {
			found.AddAll(subset[seg])
		}
	})
}
