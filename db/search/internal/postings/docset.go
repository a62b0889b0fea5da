package postings

import "math/bits"

// Bits is a set of documents in the making.
type Bits [MaxDocs / 64]uint64

// Add puts a document in the set.
func (b *Bits) Add(doc Doc) { b[doc/64] |= 1 << (doc % 64) }

// AddAll puts another set's documents in the set.
func (b *Bits) AddAll(other *DocSet) {
	for i, word := range other.bits {
		b[i] |= word
	}
}

// Has reports whether the document is in the set.
func (b *Bits) Has(doc Doc) bool { return b[doc/64]&(1<<(doc%64)) != 0 }

// Set finishes the set, which takes the bits over.
func (b *Bits) Set() *DocSet {
	count := 0
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	set := &DocSet{b, make([]Doc, 0, count)}
	for i := 0; len(set.Docs) < count; i++ {
		for word := b[i]; word != 0; word &= word - 1 {
			set.Docs = append(set.Docs, Doc(64*i+bits.TrailingZeros64(word)))
		}
	}
	return set
}

// DocSet is a set of one segment's documents, as bits for testing and as a list for iterating. It never changes.
type DocSet struct {
	bits *Bits
	Docs []Doc // ascending
}

// Has reports whether the document is in the set.
func (s *DocSet) Has(doc Doc) bool { return s.bits.Has(doc) }

// Keep is the documents of the set that pass a test, which is put to them in order.
func (s *DocSet) Keep(test func(Doc) bool) *DocSet {
	kept := new(Bits)
	for _, doc := range s.Docs {
		if test(doc) {
			kept.Add(doc)
		}
	}
	return kept.Set()
}
