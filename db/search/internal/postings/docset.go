package postings

import (
	"iter"
	"math/bits"
	"slices"
	"sync"
)

// Bits is a set of documents in the making.
type Bits [MaxDocs / 64]uint64

// spareBits are all empty.
var spareBits = sync.Pool{New: func() any { return new(Bits) }}

// NewBits gives an empty set, which may be one that was released.
func NewBits() *Bits { return spareBits.Get().(*Bits) }

func (b *Bits) release() {
	clear(b[:])
	spareBits.Put(b)
}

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

// All yields the documents in ascending order.
func (b *Bits) All() iter.Seq[Doc] {
	return func(yield func(Doc) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(Doc(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Set finishes the set, which takes the bits over. Nil is the empty set.
func (b *Bits) Set() *DocSet {
	if b == nil {
		return noDocs
	}
	return b.setOf(b.count())
}

func (b *Bits) setOf(count int) *DocSet {
	s := &DocSet{bits: b, count: count}
	if count <= longList/seekCost {
		s.few = slices.AppendSeq(make([]Doc, 0, count), b.All())
	}
	return s
}

// DocSet is a set of one segment's documents. It never changes.
type DocSet struct {
	bits  *Bits
	count int
	few   []Doc // ascending; nil unless they are few enough to be sought one by one
}

var noDocs = new(Bits).setOf(0)

// Len counts the documents.
func (s *DocSet) Len() int { return s.count }

// All yields the documents in ascending order.
func (s *DocSet) All() iter.Seq[Doc] { return s.bits.All() }

// Has reports whether the document is in the set.
func (s *DocSet) Has(doc Doc) bool { return s.bits.Has(doc) }

// HasAll reports whether all the other's documents are in the set.
func (s *DocSet) HasAll(other *DocSet) bool {
	for i := 0; s != other && i < len(s.bits); i++ {
		if other.bits[i]&^s.bits[i] != 0 {
			return false
		}
	}
	return true
}

// Subset is those of the set's documents that choose adds to found.
func (s *DocSet) Subset(choose func(found *Bits)) *DocSet {
	found := NewBits()
	choose(found)
	switch count := found.count(); count {
	case 0:
		spareBits.Put(found)
		return noDocs
	case s.count:
		found.release()
		return s
	default:
		return found.setOf(count)
	}
}

// Release lets the memory of a set that nothing refers to be used again.
func (s *DocSet) Release() {
	if s != noDocs {
		s.bits.release()
	}
}
