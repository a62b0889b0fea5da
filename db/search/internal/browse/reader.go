package browse

import (
	"context"
	"database/sql"
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/source"
)

// cacheBytes bounds the memory of the directories that a process keeps.
const cacheBytes = 64 << 20

// Cache keeps directories, which never change. It is safe for any number of goroutines.
type Cache struct {
	directories cache.Cache[directoryKey, *directory]
}

type directoryKey struct {
	token string // of the segment
	list  catalog.BrowseList
}

// NewCache makes an empty cache.
func NewCache() *Cache {
	c := &Cache{}
	c.directories.Limit = cacheBytes
	return c
}

// Filter says which entries count.
type Filter struct {
	Records   *bitset.BitSet      // nil for all
	Libraries []catalog.LibraryID // whose call numbers are listed
}

// Reader is one list as one transaction sees it, through a filter. It is for one goroutine.
type Reader struct {
	tx    source.Tx
	list  catalog.BrowseList
	parts []*part
}

// part is one segment's share of the list.
type part struct {
	*directory
	segment index.Segment
	wanted  *bitset.BitSet
	listed  []bool // for each of directory.libraries
}

// Open reads any of the list's directories that are not cached.
func (c *Cache) Open(ctx context.Context, tx source.Tx, segments []index.Segment, list catalog.BrowseList, filter Filter) (*Reader, error) {
	r := &Reader{tx: tx, list: list}
	for _, segment := range segments {
		dir, err := c.directories.Load(ctx, tx.Server(), directoryKey{segment.Token, list}, func() (*directory, int, error) {
			return readDirectory(ctx, tx, segment.ID, list)
		})
		if err != nil {
			return nil, err
		}
		p := &part{directory: dir, segment: segment, wanted: filter.Records}
		for _, library := range dir.libraries {
			p.listed = append(p.listed, library == postings.Everywhere || slices.Contains(filter.Libraries, library))
		}
		r.parts = append(r.parts, p)
	}
	return r, nil
}

// readDirectory gives an empty directory if the segment has nothing in the list.
func readDirectory(ctx context.Context, tx source.Tx, segment int32, list catalog.BrowseList) (dir *directory, size int, err error) {
	const blockOverhead, directoryOverhead = 64, 1024 // bytes
	dir = &directory{}
	err = tx.Each(ctx, `SELECT directory FROM browse_lists WHERE segment_id = $1 AND list = $2`, func(rows *sql.Rows) error {
		var stored sql.RawBytes
		if err := rows.Scan(&stored); err != nil {
			return err
		}
		dir, size = decodeDirectory(decoder(stored)), len(stored)
		return nil
	}, segment, string(list))
	return dir, size + blockOverhead*len(dir.blocks) + directoryOverhead, err
}

// record gives the record of a posting, or 0 if it is deleted or does not pass the filter.
func (p *part) record(posting int) catalog.RecordID {
	record := p.segment.Records[p.docs[posting]]
	if p.wanted != nil && !p.wanted.Test(uint(record)) || len(p.listed) > 0 && !p.listed[p.shelvedAt[posting]] {
		return 0
	}
	return record
}

// hasRecord may be run over a whole list, so it first rules out as many postings as it can without a call.
func (p *part) hasRecord(postings span) bool {
	records, wanted := p.segment.Records, p.wanted
	for i, doc := range p.docs[postings.start:postings.end] {
		if (wanted == nil || wanted.Test(uint(records[doc]))) && p.record(postings.start+i) != 0 {
			return true
		}
	}
	return false
}

// blockRef is one block of one part.
type blockRef struct {
	part *part
	*block
}

// found is a heading in one segment, with at least one record that passes the filter.
type found struct {
	heading
	part     *part
	postings span
}

// readBlocks reads, in one query, those of the blocks' headings whose keys are wanted.
func (r *Reader) readBlocks(ctx context.Context, blocks []blockRef, wanted func(key string) bool) (all []found, err error) {
	if len(blocks) == 0 {
		return nil, nil
	}
	var segments, starts, lengths pq.Int32Array
	for _, b := range blocks {
		segments = append(segments, b.part.segment.ID)
		starts, lengths = append(starts, int32(b.bytes.start)), append(lengths, int32(b.bytes.end-b.bytes.start))
	}
	// The column is stored uncompressed, so PostgreSQL reads only the slice that is asked for.
	const blocksSQL = `
		SELECT n, (SELECT substring(headings FROM start + 1 FOR length) FROM browse_lists WHERE segment_id = segment AND list = $1)
		FROM unnest($2::integer[], $3::integer[], $4::integer[]) WITH ORDINALITY wanted (segment, start, length, n)`
	err = r.tx.Each(ctx, blocksSQL, func(rows *sql.Rows) error {
		var n int
		var stored sql.RawBytes
		if err := rows.Scan(&n, &stored); err != nil {
			return err
		}
		b := blocks[n-1]
		postings := span{end: b.postings.start}
		for d := decoder(stored); len(d) > 0; {
			h, count := d.heading()
			postings = span{postings.end, postings.end + count}
			if wanted(h.key) && b.part.hasRecord(postings) {
				all = append(all, found{h, b.part, postings})
			}
		}
		return nil
	}, string(r.list), bind.Array(segments), bind.Array(starts), bind.Array(lengths))
	return all, err
}
