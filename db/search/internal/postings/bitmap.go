package postings

import (
	"encoding/binary"
	"math/bits"
)

// A list of more documents than longList keeps them as a bitmap, which is then about as small and far quicker to intersect.
const longList = 4096

// bitmap has ten bytes for every 64 documents: a bit for each, and how many are set before them.
type bitmap [10 * MaxDocs / 64]byte

// appendBitmap takes documents as a short list has them.
func appendBitmap(to, docs []byte) []byte {
	var set Bits
	for ; len(docs) > 0; docs = docs[2:] {
		set.Add(binary.LittleEndian.Uint16(docs))
	}
	before := 0
	for _, word := range &set {
		to = binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint64(to, word), uint16(before))
		before += bits.OnesCount64(word)
	}
	return to
}

func (b *bitmap) word(i int) uint64 { return binary.LittleEndian.Uint64(b[10*i:]) }

func (b *bitmap) before(i int) int { return int(binary.LittleEndian.Uint16(b[10*i+8:])) }

// find counts the documents before the given one, and reports whether that is there too.
func (b *bitmap) find(doc Doc) (index int, found bool) {
	i, bit := int(doc/64), uint64(1)<<(doc%64)
	word := b.word(i)
	return b.before(i) + bits.OnesCount64(word&(bit-1)), word&bit != 0
}
