// Package index reads the search index. It finds a query's matches, bounds their
// relevance and scores them, all from postings and without reading a record.
package index

import (
	"context"
	"database/sql"
	"slices"
	"sync"

	"github.com/bits-and-blooms/bitset"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/source"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
)

// termCacheBytes bounds the memory of the look-ups that a snapshot keeps.
const termCacheBytes = 12 << 20

// postingsCacheBytes bounds the memory of the large postings that a process keeps. They get what a server of
// 300 MB has left when its other needs, which grow with the records, are met. Past a million records it must be larger anyway.
func postingsCacheBytes(records int) int { return max(min(152<<20-120*records, 96<<20), 40*records) }

// Cache is what a process remembers of the index. Nothing in it can be out of date: a
// revision's segments and a segment's postings never change. It is safe for any number of goroutines.
type Cache struct {
	snapshots cache.Cache[string, *snapshot] // by revision
	postings  cache.Cache[postingsKey, []byte]
}

// NewCache makes a cache for so many servers, each of which may be at another revision.
func NewCache(servers int) *Cache {
	c := &Cache{}
	c.snapshots.Limit = servers
	c.postings.FavourLarge = true // a common word is both the likeliest to be asked for again, and the longest wait
	return c
}

// snapshot is one revision of the index, but for its postings.
type snapshot struct {
	segments   []Segment
	segmentIDs pq.Int32Array // ascending, as segments are
	live       docSets
	size       int            // in documents
	all        *bitset.BitSet // records

	// By record id:
	locations []location
	years     []int16
	bounds    sync.Pool // of *[]float32

	// Read when first needed:
	terms cache.Cache[patternKey, []*storedTerm]
	ranks cache.Cache[ranking.Sort, []uint32]
	works cache.Cache[struct{}, *topk.Works]
}

// Segment identifies a segment and its documents.
type Segment struct {
	ID      int32
	Token   string             // unique even across restores, so it can key a cache
	Records []catalog.RecordID // by document; 0 for a deleted one
}

// location is where a record's document is.
type location struct {
	segment uint16 // one more than its index in snapshot.segments; 0 if the record has no document
	doc     postings.Doc
}

// Reader is the index as one transaction sees it. It is for one goroutine.
type Reader struct {
	*snapshot
	tx    source.Tx
	cache *Cache
}

// Open reads the revision that the transaction sees.
func (c *Cache) Open(ctx context.Context, tx source.Tx, revision string) (*Reader, error) {
	s, err := c.snapshots.Load(ctx, tx.Server(), revision, func() (*snapshot, int, error) {
		s := &snapshot{}
		s.terms.Limit = termCacheBytes
		err := s.read(ctx, tx)
		c.postings.SetLimit(postingsCacheBytes(s.size))
		return s, 1, err
	})
	return &Reader{s, tx, c}, err
}

func (s *snapshot) read(ctx context.Context, tx source.Tx) error {
	var years [][]int16
	var last catalog.RecordID
	err := tx.Each(ctx, `SELECT id, token::text, records, years FROM search_segments ORDER BY id`, func(rows *sql.Rows) error {
		seg, live := Segment{}, new(postings.Bits)
		var records, packedYears sql.RawBytes
		if err := rows.Scan(&seg.ID, &seg.Token, &records, &packedYears); err != nil {
			return err
		}
		seg.Records = postings.Unpack[catalog.RecordID](records)
		for doc, record := range seg.Records {
			if record != 0 {
				live.Add(postings.Doc(doc))
				last = max(last, record)
			}
		}
		s.segmentIDs, s.live = append(s.segmentIDs, seg.ID), append(s.live, live.Set())
		s.segments, years = append(s.segments, seg), append(years, postings.Unpack[int16](packedYears))
		return nil
	})
	s.locations, s.years = make([]location, last+1), make([]int16, last+1)
	s.bounds.New = func() any { return new(make([]float32, last+1)) }
	s.all = s.newSet()
	for i, seg := range s.segments {
		s.size += s.live[i].Len()
		for doc := range s.live[i].All() {
			record := seg.Records[doc]
			s.all.Set(uint(record))
			s.locations[record], s.years[record] = location{uint16(i + 1), doc}, years[i][doc]
		}
	}
	return err
}

// Segments lists the segments. The caller must not change them.
func (s *snapshot) Segments() []Segment { return s.segments }

// segmentOf is the index of the segment with that id.
func (s *snapshot) segmentOf(id int32) int {
	seg, _ := slices.BinarySearch(s.segmentIDs, id)
	return seg
}

// Has reports whether the record is in the index.
func (s *snapshot) Has(record catalog.RecordID) bool {
	return int(record) < len(s.locations) && s.locations[record].segment != 0
}

// Year is the year of publication of a record in the index; 0 if it is unknown.
func (s *snapshot) Year(record catalog.RecordID) int { return int(s.years[record]) }

// newSet makes an empty set with room for every record.
func (s *snapshot) newSet() *bitset.BitSet { return bitset.New(uint(len(s.locations))) }
