package search

import (
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"pgregory.net/rapid"
)

func TestABandGivesEachRecordOnceAndInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		records, stride := roaring.New(), rapid.Uint64Range(1, 10_006).Draw(t, "stride")
		records.AddRange(0, rapid.Uint64Range(0, 5000).Draw(t, "size"))
		keyOf := func(record uint32) uint64 { return uint64(record) * stride % 10_007 }
		var got, want []uint64
		for record := range roaring.Values(records) {
			want = append(want, keyOf(record))
		}
		slices.Sort(want)
		q := newBandQueue(records, 1, 100)
		for key, ok := q.pop(keyOf); ok; key, ok = q.pop(keyOf) {
			got = append(got, key)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %d keys, want %d in order", len(got), len(want))
		}
	})
}
