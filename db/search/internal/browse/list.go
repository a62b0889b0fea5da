package browse

import (
	"encoding/binary"
	"math"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/search/internal/postings"
)

// A segment's list is a row of browse_lists, in two parts.
//
// Its headings are in blocks, which are read from PostgreSQL as a page needs them. Each heading is its key,
// its text, how many bytes of that filing skips, its relation and target, and the number of its postings.
//
// Its directory is kept in memory. It has each block's first and last key, and every posting in the order of the headings:
// a document, and in the list of call numbers a library too. So the blocks in which no record passes a filter are never read.

// blockBytes is the size at which a block ends, unless the next heading has the same key.
const blockBytes = 2000

// span is a range of bytes or of postings.
type span struct{ start, end int }

type block struct {
	firstKey, lastKey string
	bytes, postings   span
}

type directory struct {
	blocks    []block
	libraries []catalog.LibraryID
	docs      []postings.Doc
	shelvedAt []uint16 // for each of docs, an index of libraries; empty if there are none
}

// A document is stored in two bytes.
const _ = uint(math.MaxUint16 + 1 - postings.MaxDocs)

func appendNumber(to []byte, n int) []byte { return binary.AppendUvarint(to, uint64(n)) }

func appendText(to []byte, text string) []byte { return append(appendNumber(to, len(text)), text...) }

func appendColumn[N ~uint16](to []byte, values []N) []byte {
	to = appendNumber(to, len(values))
	for _, value := range values {
		to = binary.LittleEndian.AppendUint16(to, uint16(value))
	}
	return to
}

func (h *heading) appendTo(to []byte, postingCount int) []byte {
	to = appendNumber(appendText(appendText(to, h.key), h.text), h.filedFrom)
	return appendNumber(appendText(appendNumber(to, int(h.relation)), h.target), postingCount)
}

func (d *directory) encode() []byte {
	to := appendNumber(appendColumn(appendColumn(nil, d.docs), d.shelvedAt), len(d.libraries))
	for _, library := range d.libraries {
		to = appendNumber(to, int(library))
	}
	for _, b := range d.blocks {
		to = appendNumber(appendNumber(appendText(appendText(to, b.firstKey), b.lastKey), b.bytes.end), b.postings.end)
	}
	return to
}

// decoder reads what the append functions wrote. What it returns does not refer to its bytes.
type decoder []byte

func (d *decoder) take(n int) []byte {
	taken := (*d)[:n]
	*d = (*d)[n:]
	return taken
}

func (d *decoder) number() int {
	n, size := binary.Uvarint(*d)
	d.take(size)
	return int(n)
}

func (d *decoder) text() string { return string(d.take(d.number())) }

func decodeColumn[N ~uint16](d *decoder) []N {
	values := make([]N, d.number())
	packed := d.take(2 * len(values))
	for i := range values {
		values[i] = N(binary.LittleEndian.Uint16(packed[2*i:]))
	}
	return values
}

func (d *decoder) heading() (h heading, postingCount int) {
	h = heading{key: d.text(), text: d.text(), filedFrom: d.number(), relation: authority.Relation(d.number()), target: d.text()}
	return h, d.number()
}

func decodeDirectory(d decoder) *directory {
	dir := &directory{docs: decodeColumn[postings.Doc](&d), shelvedAt: decodeColumn[uint16](&d)}
	for range d.number() {
		dir.libraries = append(dir.libraries, catalog.LibraryID(d.number()))
	}
	var b block
	for len(d) > 0 {
		b = block{d.text(), d.text(), span{b.bytes.end, d.number()}, span{b.postings.end, d.number()}}
		dir.blocks = append(dir.blocks, b)
	}
	return dir
}
