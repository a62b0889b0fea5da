package query

import (
	"iter"
	"slices"
	"strings"
)

// Term is a folded word, with its stem.
type Term struct{ Word, Stem string }

// Token is one occurrence of a word in a record. A compound such as "spider-man"
// gives three: one for each word, and then one for the two written together.
type Token struct {
	Field      Field
	Line       int // from 0; the notes are all one line
	Start, End int // the positions that it takes up in the line; End is exclusive
	Shape      Shape
	StartsNote bool // so a phrase cannot run on into it

	afterArticle bool // the line begins with an article, or with what a query could take for one
}

// inMainLine is false in a title or name other than the first.
func (t *Token) inMainLine() bool { return t.Line == 0 || t.Field > Authors }

// Shape counts a line's words: in its leading article, up to its subtitle, and in all.
type Shape struct{ Article, Short, Whole int }

func shapeOf(line string) Shape {
	s := Shape{Whole: CountWords(line)}
	s.Short = s.Whole
	if short, _, found := strings.Cut(line, subtitleMark); found {
		s.Short = CountWords(short)
	}
	if strings.HasPrefix(line, articleMark) {
		s.Article = 1
	}
	return s
}

// Tokens yields each word of a field and where it stands, in order of where it ends.
func (d *Document) Tokens(field Field) iter.Seq2[string, Token] {
	return func(yield func(string, Token) bool) {
		text := d[field]
		if field == Notes {
			yieldLine(text, Token{Field: field}, yield)
			return
		}
		number := 0
		for line := range strings.SplitSeq(text, "\n") {
			if !yieldLine(line, Token{Field: field, Line: number}, yield) {
				return
			}
			number++
		}
	}
}

func yieldLine(line string, token Token, yield func(string, Token) bool) bool {
	token.Shape = shapeOf(line)
	token.afterArticle = token.Shape.Article > 0 || beginsWithEnglishArticle(line)
	offset := 0
	if strings.HasPrefix(line, subtitleMark) {
		offset = 1 // a title proper with no words counts as one
	}
	for u := range units(line) {
		token.Start, token.End, token.StartsNote = offset+u.start, offset+u.end, u.startsLine
		if !yield(u.word(), token) {
			return false
		}
	}
	return true
}

func beginsWithEnglishArticle(line string) bool {
	if line == "" || line[0] != 'a' && line[0] != 't' {
		return false
	}
	for u := range units(line) {
		if u.start == 0 && slices.Contains(articles["eng"], u.word()) {
			return true
		}
		if u.end > len("the") { // past "t-h-e"
			break
		}
	}
	return false
}

// unit is a word of a line, or a compound written as one word, and the positions that it takes up.
type unit struct {
	text       string // a compound still has its hyphens
	start, end int    // end is exclusive
	startsLine bool   // it is a word that follows a line break
}

func (u unit) word() string {
	if u.end-u.start > 1 {
		return strings.ReplaceAll(u.text, "-", "")
	}
	return u.text
}

// units yields each word of text, and after the last word of a compound, the compound.
func units(text string) iter.Seq[unit] {
	return func(yield func(unit) bool) {
		position, begin := 0, 0
		compound, compoundBegin := 0, 0
		for i := 0; i <= len(text); i++ {
			if i < len(text) && !isSeparator(rune(text[i])) {
				continue
			}
			if i > begin {
				if !yield(unit{text[begin:i], position, position + 1, begin > 0 && text[begin-1] == '\n'}) {
					return
				}
				position++
			}
			begin = i + 1
			if i < len(text) && text[i] == '-' {
				continue
			}
			whole := text[compoundBegin:i]
			if position-compound > 1 && joinable(whole) && !yield(unit{text: whole, start: compound, end: position}) {
				return
			}
			compound, compoundBegin = position, begin
		}
	}
}

// EachWord yields the words and compounds of folded text.
func EachWord(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for u := range units(text) {
			if !yield(u.word()) {
				return
			}
		}
	}
}

// CountWords counts the words of folded text, which has one separator between each two.
func CountWords(text string) int {
	if text == "" {
		return 0
	}
	return 1 + strings.Count(text, " ") + strings.Count(text, "-") + strings.Count(text, "\n") + strings.Count(text, subtitleMark)
}
