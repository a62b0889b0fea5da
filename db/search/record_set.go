package search

import (
	"context"
	"database/sql"
	"encoding/binary"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// longestIDList is the largest set that is sent as a list of ids, which PostgreSQL
// can look up. A larger one goes as a bitmap, and only filters rows that are found some other way.
const longestIDList = 10_000

func bitmapOf(ids []catalog.RecordID) *roaring.Bitmap {
	var last catalog.RecordID
	for _, id := range ids {
		last = max(last, id)
	}
	if len(ids) < int(last)/64 {
		set := roaring.New()
		for _, id := range ids {
			set.Add(uint32(id))
		}
		return set
	}
	// Adding many ids out of order is far slower than this.
	words := make([]uint64, last/64+1)
	for _, id := range ids {
		words[id/64] |= 1 << (id % 64)
	}
	return roaring.FromDense(words, true)
}

// inSet is the condition that a row's record is in the set.
func inSet(set *roaring.Bitmap, args *bind.Args) string {
	if set.GetCardinality() <= longestIDList {
		return "record_id = ANY(" + bind.IDs(args, idsOf(set)) + ")"
	}
	var bits []byte
	for _, word := range append(set.ToDense(), 0) { // ends in a spare zero, for ids beyond the last
		bits = binary.LittleEndian.AppendUint64(bits, word)
	}
	return "get_bit(" + args.Bytes(bits) + ", least(record_id, " + args.Int(8*len(bits)-1) + ")) = 1"
}

func idsOf(set *roaring.Bitmap) []catalog.RecordID {
	ids := make([]catalog.RecordID, 0, set.GetCardinality())
	for record := range roaring.Values(set) {
		ids = append(ids, catalog.RecordID(record))
	}
	return ids
}

// thin takes at most n of the records, evenly spaced.
func thin(set *roaring.Bitmap, n int) *roaring.Bitmap {
	size := set.GetCardinality()
	kept, count := roaring.New(), min(size, uint64(n))
	for i := range count {
		record, _ := set.Select(uint32(i * size / count)) // it is within the set
		kept.Add(record)
	}
	return kept
}

// packedIDsSQL aggregates record_id into what unpackIDs reads, which is far quicker to receive than a row each.
const packedIDsSQL = `coalesce(string_agg(int4send(record_id), ''), '')`

func unpackIDs(packed []byte) []catalog.RecordID {
	ids := make([]catalog.RecordID, len(packed)/4)
	for i := range ids {
		ids[i] = catalog.RecordID(binary.BigEndian.Uint32(packed[4*i:]))
	}
	return ids
}

// recordsFrom reads the ids of some rows. The statement is what follows FROM.
func (r *reader) recordsFrom(ctx context.Context, st *statement) (*roaring.Bitmap, error) {
	var packed []byte
	st.text = "SELECT " + packedIDsSQL + " FROM " + st.text
	err := r.each(ctx, st, func(rows *sql.Rows) error { return rows.Scan(&packed) })
	return bitmapOf(unpackIDs(packed)), err
}
