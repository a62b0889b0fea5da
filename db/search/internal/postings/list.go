// Package postings is the stored form of the search index: what the indexer writes and a search reads.
//
// A row of search_postings has one list for each field in which its term occurs. A list is:
//
//	field            one byte
//	count, length    varints: of the documents, and of the positions in bytes
//	documents        two bytes each, ascending; or for more than 4,096 a bitmap, and for each 64 bits the count before them
//	impacts          one byte each, or two in a field of titles
//	skips            four bytes for every 16th document after the first: where its positions begin
//	positions        for each document, their length and then its tokens
//
// A filter's list has no impacts or skips, and in place of positions it may have a label.
package postings

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"

	"laurel/ranking/query"
)

// Version is raised whenever the same record would be indexed differently: after any change to this
// package's forms, to the indexer's documents, or to folding or stemming. An index of another version is rebuilt.
const Version = 4

// Doc numbers a document within its segment.
type Doc = uint16

// MaxDocs is the size of a full segment.
const MaxDocs = 1 << 16

// FilterField is the field of a filter's list.
const FilterField = query.Field(len(query.Document{}))

const skipInterval = 16

// List is the documents of one segment that have a term in one field.
type List struct {
	Term  query.Term
	Field query.Field

	count int
	docs  []byte  // unless there is a bitmap
	bits  *bitmap // nil for a short list

	impacts, skips, positions []byte
}

// Decode finds the lists in a row, which they then refer to.
func Decode(term query.Term, row []byte) []List {
	var found [FilterField + 1]List
	lists := found[:0]
	for len(row) > 0 {
		list := List{Term: term, Field: query.Field(row[0])}
		r := reader(row[1:])
		count, length := r.number(), r.number()
		list.count = count
		if count > longList {
			list.bits = (*bitmap)(r.take(len(bitmap{})))
		} else {
			list.docs = r.take(2 * count)
		}
		if list.Field != FilterField {
			list.impacts, list.skips = r.take(count*impactSize(list.Field)), r.take(4*((count-1)/skipInterval))
		}
		list.positions = r.take(length)
		lists, row = append(lists, list), r
	}
	return append([]List(nil), lists...)
}

// impactSize is in bytes. Only a title's coverage is ever asked for.
func impactSize(field query.Field) int {
	if hasTitles(field) {
		return 2
	}
	return 1
}

// Len counts the documents.
func (l *List) Len() int { return l.count }

// Label is a filter's value as a record spelt it, if that was kept.
func (l *List) Label() string { return string(l.positions) }

// seekCost is how many documents of a short list, or words of a bitmap, can be scanned in the time that seeking one takes.
const seekCost = 8

func (l *List) quickerToSeek(set *DocSet) bool {
	if l.bits != nil {
		return set.count*seekCost < len(Bits{})
	}
	return set.count*seekCost < l.count
}

// Within yields the list's documents that are in the set, each with its index in the list.
func (l *List) Within(set *DocSet) iter.Seq2[Doc, int] {
	return func(yield func(Doc, int) bool) {
		switch {
		case l.quickerToSeek(set):
			for slot, index := range l.Among(set.few) {
				if !yield(set.few[slot], index) {
					return
				}
			}
		case l.bits != nil:
			for i, wanted := range set.bits {
				word, before := l.bits.word(i), l.bits.before(i)
				for found := word & wanted; found != 0; found &= found - 1 {
					if !yield(Doc(64*i+bits.TrailingZeros64(found)), before+bits.OnesCount64(word&(found&-found-1))) {
						return
					}
				}
			}
		default:
			for i := range l.count {
				if doc := l.doc(i); set.Has(doc) && !yield(doc, i) {
					return
				}
			}
		}
	}
}

// Among yields the list's documents that are among a few ascending ones: the index of each there, and in the list.
func (l *List) Among(docs []Doc) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for slot, index := 0, 0; slot < len(docs) && index < l.count; {
			var found bool
			index, found = l.seek(index, docs[slot])
			if found && !yield(slot, index) {
				return
			}
			slot++
			if !found && l.bits == nil && index < l.count { // the list may be far the shorter
				skipped, _ := slices.BinarySearch(docs[slot:], l.doc(index))
				slot += skipped
			}
		}
	}
}

// AddTo, Count and Impacts are Within for the loops that see every posting of a common word.

// AddTo adds to found the list's documents that are in the set.
func (l *List) AddTo(found *Bits, set *DocSet) {
	switch {
	case l.quickerToSeek(set):
		for slot := range l.Among(set.few) {
			found.Add(set.few[slot])
		}
	case l.bits != nil:
		for i, wanted := range set.bits {
			found[i] |= wanted & l.bits.word(i)
		}
	default:
		for docs := l.docs; len(docs) >= 2; docs = docs[2:] {
			doc := binary.LittleEndian.Uint16(docs)
			found[doc/64] |= set.bits[doc/64] & (1 << (doc % 64))
		}
	}
}

// Count counts the list's documents that are in the set.
func (l *List) Count(set *DocSet) (n int) {
	if l.bits != nil {
		for i, wanted := range set.bits {
			n += bits.OnesCount64(wanted & l.bits.word(i))
		}
		return n
	}
	for range l.Within(set) {
		n++
	}
	return n
}

// Impacts gives the list's documents that are in the set, each with its impact.
func (l *List) Impacts(set *DocSet) query.Impacts {
	return query.Impacts{Term: l.Term, Field: l.Field, Most: l.count, Read: func(into []query.Posting) int { return l.readImpacts(set, into) }}
}

func (l *List) readImpacts(set *DocSet, into []query.Posting) (n int) {
	impacts, size := l.impacts, impactSize(l.Field)
	impact := func(index int) query.Impact {
		return query.Impact{Density: impacts[index*size], Coverage: impacts[index*size+size-1]}
	}
	switch {
	case l.quickerToSeek(set):
		for slot, index := range l.Among(set.few) {
			into[n] = query.Posting{Document: set.few[slot], Impact: impact(index)}
			n++
		}
	case l.bits != nil:
		for i, wanted := range set.bits {
			word, before := l.bits.word(i), l.bits.before(i)
			for found := word & wanted; found != 0; found &= found - 1 {
				index := before + bits.OnesCount64(word&(found&-found-1))
				into[n] = query.Posting{Document: Doc(64*i + bits.TrailingZeros64(found)), Impact: impact(index)}
				n++
			}
		}
	default:
		docs, wanted := l.docs, set.bits
		for i := 0; len(docs) >= 2; i, docs = i+1, docs[2:] {
			doc := binary.LittleEndian.Uint16(docs)
			into[n] = query.Posting{Document: doc, Impact: impact(i)}
			n += int(wanted[doc/64] >> (doc % 64) & 1) // no branch for the processor to mispredict
		}
	}
	return n
}

// doc is for a short list.
func (l *List) doc(i int) Doc { return binary.LittleEndian.Uint16(l.docs[2*i:]) }

// seek finds the index of the first document that is not before the given one. That must be at least from.
func (l *List) seek(from int, doc Doc) (index int, found bool) {
	if l.bits != nil {
		return l.bits.find(doc)
	}
	to := from
	for step := 1; to < l.count && l.doc(to) < doc; step *= 2 { // galloping
		from, to = to+1, to+step
	}
	for to = min(to, l.count); from < to; {
		if middle := (from + to) / 2; l.doc(middle) < doc {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from, from < l.count && l.doc(from) == doc
}

// reader takes values from the front of a row.
type reader []byte

func (r *reader) number() int {
	n := 0
	for i, b := range *r { // as binary.Uvarint does, but small enough to inline
		n |= int(b&0x7f) << (7 * i)
		if b < 0x80 {
			*r = (*r)[i+1:]
			break
		}
	}
	return n
}

func (r *reader) take(n int) []byte {
	taken := (*r)[:n]
	*r = (*r)[n:]
	return taken
}
