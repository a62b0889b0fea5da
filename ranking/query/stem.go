package query

import (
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
	const longestEnding = 9
	var roots []string
	for cut := max(1, len(prefix)-longestEnding); cut < len(prefix); cut++ {
		if root := prefix[:cut]; utf8.ValidString(root) {
			roots = append(roots, root+"e", root+"i", root+"y", root+"l", root+"le", root+"ie")
			if cut > 1 {
				roots = append(roots, root)
			}
		}
	}
	return roots
}
