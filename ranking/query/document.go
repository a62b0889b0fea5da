package query

import (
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
	subtitle = Fold(subtitle)
	if subtitle != "" {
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

// joinable is false of a run of ideographs, which is a phrase rather than a word.
func joinable(compound string) bool {
	first, _ := utf8.DecodeRuneInString(compound)
	return !isIdeograph(first) && len(compound) <= longestWord
}
