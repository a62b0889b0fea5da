package index

import (
	"iter"

	"laurel/db/search/internal/postings"
)

// docSets has a set of documents for each segment.
type docSets []*postings.DocSet

// nonEmpty yields the segments that have any, with their sets.
func (sets docSets) nonEmpty() iter.Seq2[int, *postings.DocSet] {
	return func(yield func(int, *postings.DocSet) bool) {
		for seg, docs := range sets {
			if len(docs.Docs) > 0 && !yield(seg, docs) {
				return
			}
		}
	}
}

func (sets docSets) count() (n int) {
	for _, docs := range sets {
		n += len(docs.Docs)
	}
	return n
}

// narrow gives the subsets that choose adds to found. An empty set is not offered to it.
func (sets docSets) narrow(choose func(seg int, docs *postings.DocSet, found *postings.Bits)) docSets {
	subsets := append(docSets(nil), sets...)
	var found *postings.Bits
	for seg, docs := range sets.nonEmpty() {
		if found == nil {
			found = postings.BorrowBits()
			defer found.Release()
		}
		choose(seg, docs, found)
		subsets[seg] = docs.Subset(found)
	}
	return subsets
}

// keep gives the documents that pass a test, which is put to them in order.
func (sets docSets) keep(test func(seg int, doc postings.Doc) bool) docSets {
	return sets.narrow(func(seg int, docs *postings.DocSet, found *postings.Bits) {
		for _, doc := range docs.Docs {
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
