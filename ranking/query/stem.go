package query

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/english"
)

// Stem is the English stem of a folded word. Anything but a plain word is its own stem.
func Stem(word string) string {
	if len(word) < 3 || strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return word
	}
	env := snowballstem.NewEnv(word)
	english.Stem(env)
	return env.Current()
}

// mostStemsKept bounds the memory of a Stemmer.
const mostStemsKept = 200_000

// Stemmer remembers the stems that it has worked out. It is for one goroutine; make it with Stemmer{}.
type Stemmer map[string]string

// Stem is the stem of a folded word.
func (s Stemmer) Stem(word string) string {
	stem, ok := s[word]
	if !ok {
		if len(s) >= mostStemsKept {
			clear(s)
		}
		word = strings.Clone(word)
		stem = Stem(word)
		s[word] = stem
	}
	return stem
}

// Roots lists the stems that a word beginning with prefix might have, other than
// those that begin with prefix themselves: "gardening" begins with "gardeni", but its stem does not.
func Roots(prefix string) []string {
	const longestEnding = 12
	var roots []string
	for cut := max(1, len(prefix)-longestEnding); cut < len(prefix); cut++ {
		root, rest := prefix[:cut], prefix[cut:]
		switch {
		case cut == 1 && rest[0] == 'y': // dying
			roots = append(roots, root+"ie")
		case cut > 1 && utf8.ValidString(root) && couldEnd(root, rest):
			roots = append(roots, root, root+"i", root+"y", root+"l", root+"le")
			if rest[0] != 'e' || couldBegin(rest, "ed") || couldBegin(rest, "es") || couldBegin(rest, "ely") { // hoping, hoped
				roots = append(roots, root+"e")
			}
		}
	}
	return roots
}

func couldBegin(text, start string) bool {
	return strings.HasPrefix(text, start) || strings.HasPrefix(start, text)
}

// endings are how the endings that stemming removes or rewrites begin.
var endings = strings.Fields(`ab al an at bil bl eab eal ean eat ed ee ef eic ein eis eit el em en eou er es ful ib ic ie if ily ili ine ing ion ism it iv iz
	ly li ment ness or ous tio y`)

// couldEnd reports whether rest could be the start of an ending on root. Without
// it, "includ*" would have to look through every record with the word "in".
func couldEnd(root, rest string) bool {
	if len(root) > 1 && rest[0] == root[len(root)-1] && couldEnd("", rest[1:]) { // hop, hopping
		return true
	}
	return rest == "s" || slices.ContainsFunc(endings, func(ending string) bool { return couldBegin(rest, ending) })
}
