package postings

import (
	"encoding/binary"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
)

// Number is a value of a column: a record id, a year or a work.
type Number interface{ ~int16 | ~int32 | ~int64 }

// Pack writes a column big-endian, as PostgreSQL's int4send does.
func Pack[N Number](values []N) []byte {
	packed := make([]byte, 0, len(values)*binary.Size(N(0)))
	packed, _ = binary.Append(packed, binary.BigEndian, values) // the type has a fixed size
	return packed
}

// Unpack reads what Pack wrote.
func Unpack[N Number](packed []byte) []N {
	size := binary.Size(N(0))
	values := make([]N, len(packed)/size)
	for i := range values {
		for _, b := range packed[i*size : (i+1)*size] {
			values[i] = values[i]<<8 | N(b)
		}
	}
	return values
}

// PackSet writes a set of record ids. Equal sets give equal bytes.
func PackSet(records *bitset.BitSet) []byte {
	words := records.Words()
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	packed, _ := binary.Append([]byte{}, binary.LittleEndian, words) // the type has a fixed size
	return packed
}

// UnpackSet reads what PackSet wrote.
func UnpackSet(packed []byte) *bitset.BitSet {
	words := make([]uint64, len(packed)/8)
	_, _ = binary.Decode(packed, binary.LittleEndian, words) // there are enough bytes
	return bitset.From(words)
}

// SetOf makes a set of record ids.
func SetOf(records []catalog.RecordID) *bitset.BitSet {
	set := bitset.New(0)
	for i := len(records) - 1; i >= 0; i-- { // the last is usually the highest, so the set grows once
		set.Set(uint(records[i]))
	}
	return set
}

// IDsOf lists a set's record ids in ascending order.
func IDsOf(set *bitset.BitSet) []catalog.RecordID {
	ids := make([]catalog.RecordID, 0, set.Count())
	for record := range set.EachSet() {
		ids = append(ids, catalog.RecordID(record))
	}
	return ids
}
