package postings

import (
	"encoding/binary"

	"laurel/ranking/query"
)

// A token is stored as its start, shifted left to make room for these flags.
const (
	startsNote = 1 << iota
	isCompound // its width follows
	newLine    // it is the term's first in its line, whose number and shape follow
	flagBits   = iota
)

// hasTitles reports whether the field's lines can have an article and a subtitle.
func hasTitles(field query.Field) bool { return field == query.Titles || field == query.SeriesTitles }

func appendNumber(to []byte, n int) []byte { return binary.AppendUvarint(to, uint64(n)) }

func appendTokens(to []byte, tokens []query.Token) []byte {
	for i := range tokens {
		t := &tokens[i]
		head := t.Start << flagBits
		if t.StartsNote {
			head |= startsNote
		}
		if t.End-t.Start > 1 {
			head |= isCompound
		}
		if i == 0 || t.Line != tokens[i-1].Line {
			head |= newLine
		}
		to = appendNumber(to, head)
		if head&isCompound != 0 {
			to = appendNumber(to, t.End-t.Start)
		}
		if head&newLine == 0 {
			continue
		}
		if t.Field != query.Notes {
			to = appendNumber(to, t.Line)
		}
		to = appendNumber(to, t.Shape.Whole)
		if hasTitles(t.Field) {
			to = appendNumber(to, (t.Shape.Whole-t.Shape.Short)<<1|t.Shape.Article)
		}
	}
	return to
}

// Cursor reads a list's tokens, going only forwards.
type Cursor struct {
	list      *List
	next      int    // the index of the document whose positions come next
	positions reader // from that document on
}

// Cursor begins at the list's first document.
func (l *List) Cursor() Cursor { return Cursor{list: l, positions: l.positions} }

// tokens gives the stored tokens of the document at an index, which must be past any that was read before.
func (c *Cursor) tokens(index int) reader {
	r, next := c.positions, c.next
	if block := index / skipInterval; block > next/skipInterval {
		next, r = block*skipInterval, c.list.positions[binary.LittleEndian.Uint32(c.list.skips[4*(block-1):]):]
	}
	for ; next < index; next++ {
		if length := int(r[0]); length < 0x80 { // nearly always, and a phrase of common words skips millions
			r = r[1+length:]
		} else {
			r.take(r.number())
		}
	}
	tokens := r.take(r.number())
	c.positions, c.next = r, index+1
	return tokens
}

// AppendTokens appends the tokens of the document at an index, which must be past any that was read before.
func (c *Cursor) AppendTokens(tokens []query.Token, index int) []query.Token {
	r := c.tokens(index)
	t := query.Token{Field: c.list.Field}
	for len(r) > 0 {
		head := r.number()
		t.Start, t.End, t.StartsNote = head>>flagBits, head>>flagBits+1, head&startsNote != 0
		if head&isCompound != 0 {
			t.End = t.Start + r.number()
		}
		if head&newLine != 0 {
			if t.Field != query.Notes {
				t.Line = r.number()
			}
			t.Shape.Whole = r.number()
			t.Shape.Short = t.Shape.Whole
			if hasTitles(t.Field) {
				title := r.number()
				t.Shape.Short, t.Shape.Article = t.Shape.Whole-title>>1, title&1
			}
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// Position is where a word stands in a field: its document, its line, its start, and in the lowest bit whether it starts a note.
type Position uint64

const docShift, lineShift = 48, 32

// Doc is the document that the position is in.
func (p Position) Doc() Doc { return Doc(p >> docShift) }

// Next is the position of a word that carries on a phrase from this one. It never starts a note.
func (p Position) Next() Position { return (p | startsNote) + 1 }

// AppendPositions appends, in order, where the term stands in the set's documents, other than as a compound.
// It is for phrases, which need far less of each token than scoring does.
func (l *List) AppendPositions(positions []Position, set *DocSet) []Position {
	cursor, numbered, titled := l.Cursor(), l.Field != query.Notes, hasTitles(l.Field)
	for doc, index := range l.Within(set) {
		line := 0
		for r := cursor.tokens(index); len(r) > 0; {
			head := r.number()
			if head&isCompound != 0 {
				r.number()
			}
			if head&newLine != 0 {
				if numbered {
					line = r.number()
				}
				r.number()
				if titled {
					r.number()
				}
			}
			if head&isCompound == 0 {
				positions = append(positions, Position(doc)<<docShift|Position(line)<<lineShift|Position(head>>flagBits<<1|head&startsNote))
			}
		}
	}
	return positions
}
