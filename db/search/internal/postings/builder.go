package postings

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"laurel/ranking/query"
)

// Builder inverts the documents of one segment, which it must be given in order. The zero value is ready.
type Builder struct {
	terms map[query.Term]*termBuffer
	size  int

	// Of the field being added:
	seen   []*termBuffer
	tokens [][]query.Token // of each of those terms
	packed []byte
}

// termBuffer has a term's postings in the order that they came: for each, its field,
// document, impact, and the length and bytes of its positions.
type termBuffer struct {
	postings []byte
	slot     int32 // one more than its index in Builder.seen; 0 if it is not there
	fields   uint8 // a bit for each that it occurs in
}

// termOverhead is roughly the memory that a term takes beyond its postings.
const termOverhead = 150

// Size is roughly the memory in use, in bytes.
func (b *Builder) Size() int { return b.size + termOverhead*len(b.terms) }

func (b *Builder) buffer(term query.Term) *termBuffer {
	buffer := b.terms[term]
	if buffer == nil {
		if b.terms == nil {
			b.terms = map[query.Term]*termBuffer{}
		}
		buffer = &termBuffer{}
		term.Word = strings.Clone(term.Word) // or it would keep the whole document alive
		b.terms[term] = buffer
	}
	return buffer
}

// AddToken adds a token of the current field.
func (b *Builder) AddToken(term query.Term, token query.Token) {
	buffer := b.buffer(term)
	if buffer.slot == 0 {
		if len(b.seen) == len(b.tokens) {
			b.tokens = append(b.tokens, nil)
		}
		b.seen = append(b.seen, buffer)
		buffer.slot = int32(len(b.seen))
	}
	b.tokens[buffer.slot-1] = append(b.tokens[buffer.slot-1], token)
}

// EndField says which document the tokens since the last call belong to.
func (b *Builder) EndField(doc Doc) {
	for i, buffer := range b.seen {
		tokens := b.tokens[i]
		b.packed = appendTokens(b.packed[:0], tokens)
		b.post(buffer, tokens[0].Field, doc, query.ImpactOf(tokens), b.packed)
		buffer.slot, b.tokens[i] = 0, tokens[:0]
	}
	b.seen = b.seen[:0]
}

// AddFilter gives a document a filter's word, at most once. Only the first label is kept.
func (b *Builder) AddFilter(doc Doc, word, label string) {
	buffer := b.buffer(query.Term{Word: word, Stem: word})
	if len(buffer.postings) > 0 {
		label = ""
	}
	b.post(buffer, FilterField, doc, 0, []byte(label))
}

func (b *Builder) post(buffer *termBuffer, field query.Field, doc Doc, impact query.Impact, positions []byte) {
	before := len(buffer.postings)
	buffer.postings = append(buffer.postings, byte(field), byte(doc), byte(doc>>8), byte(impact))
	buffer.postings = append(appendNumber(buffer.postings, len(positions)), positions...)
	buffer.fields |= 1 << field
	b.size += len(buffer.postings) - before
}

// Row is a row of search_postings.
type Row struct {
	Term     query.Term
	Postings []byte
}

// Rows gives the postings in order of word, and empties the builder.
func (b *Builder) Rows() []Row {
	terms := slices.SortedFunc(maps.Keys(b.terms), func(a, b query.Term) int {
		return cmp.Or(strings.Compare(a.Word, b.Word), strings.Compare(a.Stem, b.Stem))
	})
	rows := make([]Row, len(terms))
	var list List
	for i, term := range terms {
		buffer := b.terms[term]
		b.packed = b.packed[:0]
		for field := range FilterField + 1 {
			if buffer.fields&(1<<field) != 0 {
				list.gather(buffer.postings, field)
				b.packed = list.appendTo(b.packed)
			}
		}
		rows[i], buffer.postings = Row{term, slices.Clone(b.packed)}, nil
	}
	*b = Builder{}
	return rows
}

// gather makes the list of one field from a termBuffer's postings.
func (l *List) gather(postings reader, field query.Field) {
	l.Field, l.docs, l.impacts, l.skips, l.positions = field, l.docs[:0], l.impacts[:0], l.skips[:0], l.positions[:0]
	for len(postings) > 0 {
		head := postings.take(4)
		positions := postings.take(postings.number())
		if query.Field(head[0]) != field {
			continue
		}
		if field != FilterField {
			if n := l.Len(); n > 0 && n%skipInterval == 0 {
				l.skips = binary.LittleEndian.AppendUint32(l.skips, uint32(len(l.positions)))
			}
			l.impacts, l.positions = append(l.impacts, head[3]), appendNumber(l.positions, len(positions))
		}
		l.docs, l.positions = append(l.docs, head[1:3]...), append(l.positions, positions...)
	}
}

func (l *List) appendTo(row []byte) []byte {
	row = appendNumber(appendNumber(append(row, byte(l.Field)), l.Len()), len(l.positions))
	return append(append(append(append(row, l.docs...), l.impacts...), l.skips...), l.positions...)
}
