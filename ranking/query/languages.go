package query

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/turkish"
)

// Languages are the MARC codes of the languages that a record is written in. An empty one stands for English.
type Languages struct {
	Titles      string // of the work, and so of its titles and series
	Cataloguing string // of its subjects and notes
}

// Of is the language that a field is stemmed in.
func (l Languages) Of(field Field) string {
	switch field {
	case Titles, SeriesTitles:
		return l.Titles
	case Subjects, Notes:
		return l.Cataloguing
	default:
		return ""
	}
}

// language is a language other than English that has a stemmer.
type language struct {
	codes  []string // the first marks its stems, so that they match in no other language
	script *unicode.RangeTable
	stem   func(*snowballstem.Env) bool
	// endings are pairs of an ending and what replaces it before stemming; the first that fits is used.
	// They make up for the accents that folding has dropped, and for plurals that Snowball leaves apart.
	endings []string
}

var languages = []language{
	{[]string{"fre"}, unicode.Latin, french.Stem, strings.Fields("ees er ee er oux ou eux eu")},
	{[]string{"spa"}, unicode.Latin, spanish.Stem, strings.Fields("ciones ción cion ción ces z ce z")},
	{[]string{"por"}, unicode.Latin, portuguese.Stem, strings.Fields("oes ao aes ao ns m ais al eis el ois ol")},
	{[]string{"ita"}, unicode.Latin, italian.Stem, nil},
	{[]string{"ger"}, unicode.Latin, german.Stem, nil},
	{[]string{"dut"}, unicode.Latin, dutch.Stem, nil},
	{[]string{"swe"}, unicode.Latin, swedish.Stem, nil},
	{[]string{"dan"}, unicode.Latin, danish.Stem, nil},
	{[]string{"nor", "nob", "nno"}, unicode.Latin, norwegian.Stem, nil},
	{[]string{"fin"}, unicode.Latin, finnish.Stem, nil},
	{[]string{"hun"}, unicode.Latin, hungarian.Stem, nil},
	{[]string{"rum"}, unicode.Latin, romanian.Stem, nil},
	{[]string{"tur"}, unicode.Latin, turkish.Stem, nil},
	{[]string{"rus"}, unicode.Cyrillic, russian.Stem, strings.Fields("ыи ый ои ой еи ей ии ий")},
	{[]string{"ara"}, unicode.Arabic, arabic.Stem, nil},
}

func languageOf(code string) *language {
	if code == "" || code == "eng" {
		return nil
	}
	for i := range languages {
		if slices.Contains(languages[i].codes, code) {
			return &languages[i]
		}
	}
	return nil
}

// stems reports whether the word is all letters of the language's script, and long enough to have an ending.
func (l *language) stems(word string) bool {
	return utf8.RuneCountInString(word) >= 3 && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.Is(l.script, r) })
}

func (l *language) stemOf(word string) string {
	for pair := range slices.Chunk(l.endings, 2) {
		if root, ok := strings.CutSuffix(word, pair[0]); ok && root != "" {
			word = root + pair[1]
			break
		}
	}
	env := snowballstem.NewEnv(word)
	l.stem(env)
	return l.codes[0] + ":" + env.Current()
}

// IsForeignStem is true of a stem in any language but English. It is marked with its language, and so is never a word.
func IsForeignStem(stem string) bool { return strings.Contains(stem, ":") }

// StemIn is the stem of a folded word in a language, given by its MARC code. It is
// the English stem if there is no stemmer for the language, or the word is in another script.
func StemIn(code, word string) string {
	if l := languageOf(code); l != nil && l.stems(word) {
		return l.stemOf(word)
	}
	return Stem(word)
}

// Stems lists the stem of a folded word in English, and then in each other language of its script. A query does not say which it is in.
func Stems(word string) []string {
	stems := []string{Stem(word)}
	for i := range languages {
		if l := &languages[i]; l.stems(word) {
			stems = append(stems, l.stemOf(word))
		}
	}
	return stems
}

// StemIn is Stem for a word of a language.
func (s Stemmer) StemIn(code, word string) string {
	if languageOf(code) == nil {
		return s.Stem(word)
	}
	key := code + ":" + word
	stem, ok := s[key]
	if !ok {
		if len(s) >= mostStemsKept {
			clear(s)
		}
		stem = StemIn(code, key[len(code)+1:])
		s[key] = stem
	}
	return stem
}
