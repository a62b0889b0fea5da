package marc

import (
	"encoding/binary"
	"errors"
)

// packVersion opens a packed record. After it come the 24 bytes of the leader
// and then, for each field, three bytes of tag, two of indicators, the length
// of the data as an unsigned varint, and the data. Databases hold this form:
// a change needs a new version, and Unpack must go on reading the old one.
const packVersion = 1

const fieldHeadLength = tagLength + 2

var errPacked = errors.New("the stored MARC record is damaged")

// Pack is the record's storage form. Unlike ISO 2709 it has no size limits.
func Pack(r Record) []byte {
	size := 1 + leaderLength
	for _, f := range r.Fields {
		size += fieldHeadLength + 2 + len(f.Data)
	}
	packed := appendFixed(append(make([]byte, 0, size), packVersion), r.Leader, leaderLength)
	for _, f := range r.Fields {
		packed = append(appendFixed(packed, f.Tag, tagLength), f.Ind1, f.Ind2)
		packed = append(binary.AppendUvarint(packed, uint64(len(f.Data))), f.Data...)
	}
	return packed
}

// Unpack reverses Pack. The record shares no memory with packed.
func Unpack(packed []byte) (Record, error) {
	at := 1 + leaderLength
	if len(packed) < at || packed[0] != packVersion {
		return Record{}, errPacked
	}
	text := string(packed)
	r := Record{Leader: text[1:at]}
	for at < len(packed) {
		if len(packed)-at <= fieldHeadLength {
			return Record{}, errPacked
		}
		length, width := binary.Uvarint(packed[at+fieldHeadLength:])
		start := at + fieldHeadLength + width
		if width <= 0 || length > uint64(len(packed)-start) {
			return Record{}, errPacked
		}
		end := start + int(length)
		r.Fields = append(r.Fields, Field{text[at : at+tagLength], text[at+tagLength], text[at+tagLength+1], text[start:end]})
		at = end
	}
	return r, nil
}
