package postings

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"
	"strings"

	"laurel/ranking/query"
)

// Builder inverts the documents of one segment, which it must be given in order. The zero value is ready.
// It logs postings as they come and sorts them at the end, since a buffer for each word would cost a cache miss for each posting.
type Builder struct {
	numbers map[string]map[string]int32 // by language and then word: its index in words
	words   []word
	// log has, for each posting, the word's number and then the posting: field, document, impact, and the positions' length and bytes.
	log []byte

	// Of the field being added:
	seen   []int32
	tokens [][]query.Token // of each of those words
	packed []byte
}

// postingHead is the bytes of a logged posting's field, document and impact.
const postingHead = 5

// word is a word in one language.
type word struct {
	text, language string
	slot           int32 // one more than its index in Builder.seen; 0 if it is not there
	size           int32 // of its postings in the log
	uses           int32
	fields         uint8 // a bit for each that it occurs in
}

// wordOverhead is roughly the memory that a word takes beyond its postings.
const wordOverhead = 120

// Size is roughly the memory in use, in bytes.
func (b *Builder) Size() int { return len(b.log) + wordOverhead*len(b.words) }

func (b *Builder) numbersIn(language string) map[string]int32 {
	if b.numbers == nil {
		b.numbers = map[string]map[string]int32{}
	}
	if b.numbers[language] == nil {
		b.numbers[language] = map[string]int32{}
	}
	return b.numbers[language]
}

func (b *Builder) number(numbers map[string]int32, text, language string) int32 {
	number, known := numbers[text]
	if !known {
		number, text = int32(len(b.words)), strings.Clone(text) // or it would keep its whole document alive
		numbers[text], b.words = number, append(b.words, word{text: text, language: language})
	}
	return number
}

// AddField adds the tokens of one field, to be stemmed in a language. counted says whether they add to Row.Uses.
func (b *Builder) AddField(doc Doc, tokens iter.Seq2[string, query.Token], language string, counted bool) {
	numbers := b.numbersIn(language)
	for text, token := range tokens {
		number := b.number(numbers, text, language)
		w := &b.words[number]
		if w.slot == 0 {
			if len(b.seen) == len(b.tokens) {
				b.tokens = append(b.tokens, nil)
			}
			b.seen = append(b.seen, number)
			w.slot = int32(len(b.seen))
		}
		b.tokens[w.slot-1] = append(b.tokens[w.slot-1], token)
	}
	for i, number := range b.seen {
		own := b.tokens[i]
		b.packed = appendTokens(b.packed[:0], own)
		b.post(number, own[0].Field, doc, query.ImpactOf(own), b.packed)
		b.words[number].slot, b.tokens[i] = 0, own[:0]
		if counted {
			b.words[number].uses += int32(len(own))
		}
	}
	b.seen = b.seen[:0]
}

// AddFilter gives a document a filter's word, at most once. Only the first label is kept.
func (b *Builder) AddFilter(doc Doc, text, label string) {
	number := b.number(b.numbersIn(""), text, "")
	if b.words[number].size > 0 {
		label = ""
	}
	b.post(number, FilterField, doc, query.Impact{}, []byte(label))
}

func (b *Builder) post(number int32, field query.Field, doc Doc, impact query.Impact, positions []byte) {
	b.log = binary.LittleEndian.AppendUint32(b.log, uint32(number))
	begin := len(b.log)
	b.log = append(b.log, byte(field), byte(doc), byte(doc>>8), impact.Density, impact.Coverage)
	b.log = append(appendNumber(b.log, len(positions)), positions...)
	b.words[number].fields |= 1 << field
	b.words[number].size += int32(len(b.log) - begin)
}

// Row is a row of search_postings.
type Row struct {
	Term     query.Term
	Postings []byte
	Uses     int

	fields uint8
}

// Rows gives the postings in order of word, and empties the builder.
func (b *Builder) Rows() []Row {
	rows, rowOf := b.emptyRows()
	for log := reader(b.log); len(log) > 0; {
		row, posting := &rows[rowOf[binary.LittleEndian.Uint32(log.take(4))]], log
		log.take(postingHead)
		log.take(log.number())
		row.Postings = append(row.Postings, posting[:len(posting)-len(log)]...)
	}
	var list List
	encoded := make([]byte, 0, len(b.log))
	for i := range rows {
		begin := len(encoded)
		for field := range FilterField + 1 {
			if rows[i].fields&(1<<field) != 0 {
				list.gather(rows[i].Postings, field)
				encoded = list.appendTo(encoded)
			}
		}
		rows[i].Postings = encoded[begin:]
	}
	*b = Builder{log: b.log[:0], words: b.words[:0]}
	return rows
}

// emptyRows makes a row for each term, in order and with room for its postings, and gives each word's row.
// A word is one term in all the languages that stem it alike.
func (b *Builder) emptyRows() (rows []Row, rowOf []int32) {
	type keyed struct {
		prefix uint64 // the first bytes, which settle most comparisons without following a pointer
		term   query.Term
		number int32
	}
	sorted := make([]keyed, len(b.words))
	for i, w := range b.words {
		var prefix [8]byte
		copy(prefix[:], w.text)
		sorted[i] = keyed{binary.BigEndian.Uint64(prefix[:]), query.Term{Word: w.text, Stem: query.StemIn(w.language, w.text)}, int32(i)}
	}
	slices.SortFunc(sorted, func(a, b keyed) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return cmp.Or(strings.Compare(a.term.Word, b.term.Word), strings.Compare(a.term.Stem, b.term.Stem))
	})
	rows, rowOf = make([]Row, 0, len(sorted)), make([]int32, len(sorted))
	room := make([]byte, len(b.log))
	for i, k := range sorted {
		if i == 0 || k.term != sorted[i-1].term {
			rows = append(rows, Row{Term: k.term, Postings: room[:0]})
		}
		row, w := &rows[len(rows)-1], &b.words[k.number]
		row.Uses += int(w.uses)
		row.fields |= w.fields
		rowOf[k.number], room = int32(len(rows)-1), room[w.size:]
	}
	return rows, rowOf
}

// gather makes the list of one field from a term's postings, as the log has them.
func (l *List) gather(postings reader, field query.Field) {
	*l = List{Field: field, docs: l.docs[:0], impacts: l.impacts[:0], skips: l.skips[:0], positions: l.positions[:0]}
	for len(postings) > 0 {
		head := postings.take(postingHead)
		positions := postings.take(postings.number())
		if query.Field(head[0]) != field {
			continue
		}
		if field != FilterField {
			if n := l.Len(); n > 0 && n%skipInterval == 0 {
				l.skips = binary.LittleEndian.AppendUint32(l.skips, uint32(len(l.positions)))
			}
			l.impacts, l.positions = append(l.impacts, head[3:3+impactSize(field)]...), appendNumber(l.positions, len(positions))
		}
		l.docs, l.positions = append(l.docs, head[1:3]...), append(l.positions, positions...)
		l.count++
	}
}

func (l *List) appendTo(row []byte) []byte {
	row = appendNumber(appendNumber(append(row, byte(l.Field)), l.Len()), len(l.positions))
	if l.count > longList {
		row = appendBitmap(row, l.docs)
	} else {
		row = append(row, l.docs...)
	}
	return append(append(append(row, l.impacts...), l.skips...), l.positions...)
}
