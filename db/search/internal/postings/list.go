// Package postings is the stored form of the search index: what the indexer writes and a search reads.
//
// A row of search_postings has one list for each field in which its term occurs. A list is:
//
//	field            one byte
//	count, length    varints: of the documents, and of the positions in bytes
//	documents        two bytes each, ascending
//	impacts          one byte each
//	skips            four bytes for every 16th document after the first: where its positions begin
//	positions        for each document, their length and then its tokens
//
// A filter's list has no impacts or skips, and in place of positions it may have a label.
package postings

import (
	"encoding/binary"
	"iter"
	"slices"

	"laurel/ranking/query"
)

// Version is raised whenever the same record would be indexed differently: after any change to this
// package's forms, to the indexer's documents, or to folding or stemming. An index of another version is rebuilt.
const Version = 2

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

	docs, impacts, skips, positions []byte
}

// Decode finds the lists in a row, which they then refer to.
func Decode(term query.Term, row []byte) []List {
	var lists []List
	for len(row) > 0 {
		list := List{Term: term, Field: query.Field(row[0])}
		r := reader(row[1:])
		count, length := r.number(), r.number()
		list.docs = r.take(2 * count)
		if list.Field != FilterField {
			list.impacts, list.skips = r.take(count), r.take(4*((count-1)/skipInterval))
		}
		list.positions = r.take(length)
		lists, row = append(lists, list), r
	}
	return lists
}

// Len counts the documents.
func (l *List) Len() int { return len(l.docs) / 2 }

// Label is a filter's value as a record spelt it, if that was kept.
func (l *List) Label() string { return string(l.positions) }

func (l *List) doc(i int) Doc { return binary.LittleEndian.Uint16(l.docs[2*i:]) }

// seekCost is how many documents can be tested in the time that seeking one takes.
const seekCost = 16

func (l *List) quickerToSeek(set *DocSet) bool { return len(set.Docs)*seekCost < l.Len() }

// Within yields the list's documents that are in the set, each with its index in the list.
func (l *List) Within(set *DocSet) iter.Seq2[Doc, int] {
	return func(yield func(Doc, int) bool) {
		n := l.Len()
		if !l.quickerToSeek(set) {
			for i := range n {
				if doc := l.doc(i); set.Has(doc) && !yield(doc, i) {
					return
				}
			}
			return
		}
		i := 0
		for _, doc := range set.Docs {
			i = l.seek(i, doc)
			if i == n || l.doc(i) == doc && !yield(doc, i) {
				return
			}
		}
	}
}

// Among yields the list's documents that are among a few ascending ones: the index of each there, and in the list.
func (l *List) Among(docs []Doc) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for slot, i := 0, 0; slot < len(docs); {
			i = l.seek(i, docs[slot])
			if i == l.Len() {
				return
			}
			skipped, found := slices.BinarySearch(docs[slot:], l.doc(i))
			slot += skipped
			if found {
				if !yield(slot, i) {
					return
				}
				slot++
			}
		}
	}
}

// AddTo, Count and Impacts are Within for the loops that see every posting of a common word.
// Their scans have no branch for the processor to mispredict.

// AddTo adds to found the list's documents that are in the set.
func (l *List) AddTo(found *Bits, set *DocSet) {
	if l.quickerToSeek(set) {
		for doc := range l.Within(set) {
			found.Add(doc)
		}
		return
	}
	for docs := l.docs; len(docs) >= 2; docs = docs[2:] {
		doc := binary.LittleEndian.Uint16(docs)
		found[doc/64] |= set.bits[doc/64] & (1 << (doc % 64))
	}
}

// Count counts the list's documents that are in the set.
func (l *List) Count(set *DocSet) (n int) {
	if l.quickerToSeek(set) {
		for range l.Within(set) {
			n++
		}
		return n
	}
	for i := range l.Len() {
		doc := l.doc(i)
		n += int(set.bits[doc/64] >> (doc % 64) & 1)
	}
	return n
}

// Impacts gives the list's documents that are in the set, each with its impact.
func (l *List) Impacts(set *DocSet) query.Impacts {
	return query.Impacts{Term: l.Term, Field: l.Field, Read: func(into []query.Posting) (n int) {
		if l.quickerToSeek(set) {
			for doc, i := range l.Within(set) {
				into[n] = query.Posting{Document: doc, Impact: query.Impact(l.impacts[i])}
				n++
			}
			return n
		}
		for i, impact := range l.impacts {
			doc := l.doc(i)
			into[n] = query.Posting{Document: doc, Impact: query.Impact(impact)}
			n += int(set.bits[doc/64] >> (doc % 64) & 1)
		}
		return n
	}}
}

// seek gallops from an index to the first document that is not before the given one.
func (l *List) seek(from int, doc Doc) int {
	n, to := l.Len(), from
	for step := 1; to < n && l.doc(to) < doc; step *= 2 {
		from, to = to+1, to+step
	}
	for to = min(to, n); from < to; {
		if middle := (from + to) / 2; l.doc(middle) < doc {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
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
