package postings

import (
	"math/bits"
	"slices"
	"sync"
)

// Bits is a set of documents in the making.
type Bits [MaxDocs / 64]uint64

// spareBits are all empty.
var spareBits = sync.Pool{New: func() any { return new(Bits) }}

// Add puts a document in the set.
func (b *Bits) Add(doc Doc) { b[doc/64] |= 1 << (doc % 64) }

// AddAll puts another set's documents in the set.
func (b *Bits) AddAll(other *DocSet) {
	for i, word := range other.bits {
		b[i] |= word
	}
}

// RemoveAll takes another set's documents out of the set.
func (b *Bits) RemoveAll(other *Bits) {
	for i, word := range other {
		b[i] &^= word
	}
}

// Has reports whether the document is in the set.
func (b *Bits) Has(doc Doc) bool { return b[doc/64]&(1<<(doc%64)) != 0 }

func (b *Bits) count() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}

// Set finishes the set, which takes the bits over.
func (b *Bits) Set() *DocSet {
	docs, n := make([]Doc, b.count()), 0
	for i := 0; n < len(docs); i++ {
		for word := b[i]; word != 0; word &= word - 1 {
			docs[n] = Doc(64*i + bits.TrailingZeros64(word))
			n++
		}
	}
	return &DocSet{b, docs}
}

// DocSet is a set of one segment's documents, as bits for testing and as a list for iterating. It never changes.
type DocSet struct {
	bits *Bits
	Docs []Doc // ascending
}

var noDocs = new(Bits).Set()

// Has reports whether the document is in the set.
func (s *DocSet) Has(doc Doc) bool { return s.bits.Has(doc) }

// HasAll reports whether all the other's documents are in the set.
func (s *DocSet) HasAll(other *DocSet) bool {
	return s == other || !slices.ContainsFunc(other.Docs, func(doc Doc) bool { return !s.Has(doc) })
}

// Subset is those of the set's documents that choose adds to found.
func (s *DocSet) Subset(choose func(found *Bits)) *DocSet {
	found := spareBits.Get().(*Bits)
	choose(found)
	subset := s
	switch found.count() {
	case 0:
		subset = noDocs
	case len(s.Docs):
	default:
		return found.Set()
	}
	clear(found[:])
	spareBits.Put(found)
	return subset
}
