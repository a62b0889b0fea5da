package query

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// Field is a part of a record that is searched and weighed by itself.
type Field int

// The fields.
const (
	Titles Field = iota
	Authors
	Subjects
	SeriesTitles
	Identifiers
	Notes // every other descriptive field
	CallNumbers
	fieldCount
)

// Fields lists where a class looks, the weightiest first.
func (c Class) Fields() []Field {
	switch c {
	case Title:
		return []Field{Titles}
	case Author:
		return []Field{Authors}
	case Subject:
		return []Field{Subjects}
	case Series:
		return []Field{SeriesTitles}
	case Identifier:
		return []Field{Identifiers}
	case CallNumber:
		return []Field{CallNumbers}
	case Keyword:
	}
	return []Field{Titles, Authors, Subjects, SeriesTitles, Identifiers, Notes}
}

// Stemmed is false of names and codes, where Williams is not William.
func (f Field) Stemmed() bool { return f != Authors && f != Identifiers && f != CallNumbers }

// Document is a record's searchable text, by field: folded values, one to a
// line. Titles come from TitleLine. The first title and author are the main ones.
type Document [fieldCount]string

// The marks in a title's line.
const (
	articleMark  = ">" // at the start: the first word is an article
	subtitleMark = "|"
)

// Separators are the characters that stand between the words of a line.
const Separators = " >|-"

func isSeparator(r rune) bool { return r == ' ' || r == '-' || r == '\n' || r == '|' || r == '>' }

// articles has the leading articles of each language, by MARC code. The entry
// for no language leaves out those that also begin English titles.
var articles = map[string][]string{
	"eng": {"the", "a", "an"},
	"fre": {"le", "la", "les", "l", "un", "une"},
	"spa": {"el", "la", "los", "las", "un", "una"},
	"ger": {"der", "die", "das", "ein", "eine"},
	"ita": {"il", "lo", "la", "l", "gli", "le", "un", "una"},
	"":    {"le", "la", "les", "l", "el", "der", "das", "il"},
}

func isArticle(word string) bool {
	for _, list := range articles {
		if slices.Contains(list, word) {
			return true
		}
	}
	return false
}

// TitleLine folds a title for a Document. The record may say how many characters
// to skip in filing; many do not, so the articles of its language and of English count too.
func TitleLine(title, subtitle string, skip int, language string) string {
	line := Fold(title)
	if cut := strings.IndexFunc(line, isSeparator); cut > 0 {
		first, rest := line[:cut], line[cut+1:]
		declared := skip > 0 && skip < utf8.RuneCountInString(title) && Fold(string([]rune(title)[:skip])) == first
		usual := slices.Contains(articles["eng"], first) || slices.Contains(articles[language], first)
		// "A is for alibi" and "A.B.C." begin with a letter, and "L'étranger" with an article.
		letter := first == "a" && strings.HasPrefix(rest, "is ") || line[cut] == '-' && !strings.ContainsAny(title, "'’")
		if declared || usual && !letter {
			line = articleMark + line
		}
	}
	if subtitle = Fold(subtitle); subtitle != "" {
		line += subtitleMark + subtitle
	}
	return line
}

func withoutArticle(line string) string {
	if rest, marked := strings.CutPrefix(line, articleMark); marked {
		return rest[strings.IndexFunc(rest, isSeparator)+1:]
	}
	return line
}

// Filing is a line as it is put in alphabetical order: plain words, without a leading article.
func Filing(line string) string {
	return strings.Join(strings.FieldsFunc(withoutArticle(line), isSeparator), " ")
}

// squash removes the separators, so that "spider-man" equals "spiderman".
func squash(line string) string {
	return strings.Map(func(r rune) rune {
		if isSeparator(r) {
			return -1
		}
		return r
	}, line)
}

// BareForms spells a title's line with and without its subtitle, with no article
// and no separators. A query that matches it in full has one of them among its FullForms.
func BareForms(line string) []string { return formsOf(withoutArticle(line)) }

func formsOf(line string) []string {
	short, _, _ := strings.Cut(line, subtitleMark)
	return slices.Compact([]string{squash(line), squash(short)})
}

// unit is a word of a line, or a compound written as one word, and the positions that it takes up.
type unit struct {
	text       string // a compound still has its hyphens
	start, end int    // end is exclusive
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
				if position++; !yield(unit{text[begin:i], position - 1, position}) {
					return
				}
			}
			if begin = i + 1; i < len(text) && text[i] == '-' {
				continue
			}
			if whole := text[compoundBegin:i]; position-compound > 1 && joinable(whole) && !yield(unit{whole, compound, position}) {
				return
			}
			compound, compoundBegin = position, begin
		}
	}
}

// joinable is false of a run of ideographs, which is a phrase rather than a word.
func joinable(compound string) bool {
	first, _ := utf8.DecodeRuneInString(compound)
	return !isIdeograph(first) && len(compound) <= longestWord
}

// Occurrence is a word of a line, for the index.
type Occurrence struct {
	Word  string
	First bool // it begins the line, leading article aside
	// Spread is how many words the line has for each that this one takes up. It
	// bounds how dense a match on the word can be: see Query.Ceiling.
	Spread float64
}

// Occurrences lists the words and compounds of a line.
func Occurrences(line string) []Occurrence {
	shape := shapeOf(line)
	all := slices.Collect(units(line))
	occurrences := make([]Occurrence, len(all))
	for i, u := range all {
		var inShort, inWhole int
		for _, other := range all[:min(len(all), 64)] {
			if other.text == u.text {
				inWhole += other.end - other.start
				if other.end <= shape.short {
					inShort += other.end - other.start
				}
			}
		}
		article := shape.article
		if u.text == all[0].text {
			article = 0 // an article counts in the length where it is matched
		}
		spread := float64(shape.whole-article) / float64(max(inWhole, 1))
		if inShort > 0 {
			spread = min(spread, float64(shape.short-article)/float64(inShort))
		}
		occurrences[i] = Occurrence{u.word(), u.start == shape.article, spread}
	}
	return occurrences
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

// shape counts a line's words: in its article, up to its subtitle, and in all.
type shape struct{ article, short, whole int }

func shapeOf(line string) shape {
	s := shape{whole: CountWords(line)}
	s.short = s.whole
	if short, _, found := strings.Cut(line, subtitleMark); found {
		s.short = CountWords(short)
	}
	if strings.HasPrefix(line, articleMark) {
		s.article = 1
	}
	return s
}

// CountWords counts the words of folded text, which has one separator between each two.
func CountWords(text string) int {
	if text == "" {
		return 0
	}
	return 1 + countGaps(text)
}

func countGaps(text string) int {
	return strings.Count(text, " ") + strings.Count(text, "-") + strings.Count(text, "\n") + strings.Count(text, subtitleMark)
}
