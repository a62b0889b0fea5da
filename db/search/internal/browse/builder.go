package browse

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// Builder gathers the entries of one segment. Its zero value is ready to use.
type Builder struct {
	lists map[catalog.BrowseList][]posting
	size  int
}

type posting struct {
	*Entry
	doc    postings.Doc
	prefix uint64 // the key's first bytes, which settle most comparisons without a pointer being followed
}

// Add files a document under its entries.
func (b *Builder) Add(doc postings.Doc, entries []Entry) {
	const overhead = 160 // bytes, for an Entry and its posting
	if b.lists == nil {
		b.lists = map[catalog.BrowseList][]posting{}
	}
	for i := range entries {
		e := &entries[i]
		var prefix [8]byte
		copy(prefix[:], e.key)
		b.lists[e.list] = append(b.lists[e.list], posting{e, doc, binary.BigEndian.Uint64(prefix[:])})
		b.size += overhead + len(e.key) + len(e.text)
	}
}

// Size is roughly the memory that the builder holds, in bytes.
func (b *Builder) Size() int { return b.size }

// Lists are a segment's lists in their stored form.
type Lists []storedList

type storedList struct {
	list                catalog.BrowseList
	directory, headings []byte
}

// Finish gives the segment's lists, and empties the builder.
func (b *Builder) Finish() Lists {
	var lists Lists
	for list, all := range b.lists {
		lists = append(lists, encodeList(list, all))
	}
	*b = Builder{}
	return lists
}

func comparePostings(a, b posting) int {
	switch {
	case a.prefix != b.prefix:
		return cmp.Compare(a.prefix, b.prefix)
	case a.key != b.key:
		return strings.Compare(a.key, b.key)
	case a.heading == b.heading:
		return cmp.Compare(a.doc, b.doc)
	}
	return cmp.Or(cmp.Compare(a.relation, b.relation), strings.Compare(a.target, b.target), strings.Compare(a.text, b.text), a.filedFrom-b.filedFrom)
}

func encodeList(list catalog.BrowseList, all []posting) storedList {
	slices.SortFunc(all, comparePostings)
	dir := directory{docs: make([]postings.Doc, 0, len(all))}
	var headings []byte
	var current *block
	for same := range runs(all, func(a, b posting) bool { return a.heading == b.heading }) {
		h, start := &same[0].heading, len(dir.docs)
		if current == nil || len(headings)-current.bytes.start >= blockBytes && h.key != current.lastKey {
			dir.blocks = append(dir.blocks, block{firstKey: h.key, bytes: span{start: len(headings)}})
			current = &dir.blocks[len(dir.blocks)-1]
		}
		for _, p := range same {
			dir.add(p)
		}
		headings = h.appendTo(headings, len(dir.docs)-start)
		current.lastKey, current.bytes.end, current.postings.end = h.key, len(headings), len(dir.docs)
	}
	return storedList{list, dir.encode(), headings}
}

// add appends a posting. A call number has one for each library.
func (d *directory) add(p posting) {
	if p.list != catalog.BrowseCallNumbers {
		d.docs = append(d.docs, p.doc)
		return
	}
	shelvings := p.shelvings
	if shelvings == nil {
		shelvings = []Shelving{{Library: postings.Everywhere}}
	}
	for _, s := range shelvings {
		index := slices.Index(d.libraries, s.Library)
		if index < 0 {
			index, d.libraries = len(d.libraries), append(d.libraries, s.Library)
		}
		d.docs, d.shelvedAt = append(d.docs, p.doc), append(d.shelvedAt, uint16(index))
	}
}

// Write stores the lists. They are deleted with their segment.
func (lists Lists) Write(ctx context.Context, tx *sqlx.Tx, segment int64) error {
	for _, l := range lists {
		if _, err := tx.ExecContext(ctx, `INSERT INTO browse_lists VALUES ($1, $2, $3, $4)`, segment, l.list, l.directory, l.headings); err != nil {
			return err
		}
	}
	return nil
}
