package indexer

import (
	"slices"
	"strings"
	"unicode"

	"laurel/ranking/query"
)

// maxStatedNames bounds what a long list of credits adds to a record's authors.
const maxStatedNames = 20

// statedNames gives, folded, the names in a statement of responsibility that the folded headings lack:
// "ruth rendell" for "Ruth Rendell writing as Barbara Vine" under Vine, Barbara.
func statedNames(statement string, headings []string) []string {
	var names []string
	for _, name := range splitStatement(statement) {
		folded := query.Fold(name)
		covers := func(heading string) bool {
			known := slices.Collect(query.EachWord(heading))
			return !slices.ContainsFunc(slices.Collect(query.EachWord(folded)), func(word string) bool { return !slices.Contains(known, word) })
		}
		if len(folded) > 1 && len(names) < maxStatedNames && !slices.ContainsFunc(headings, covers) {
			names = append(names, folded)
		}
	}
	return names
}

// particles are the words in lower case that may stand inside a name.
var particles = []string{"de", "del", "der", "den", "da", "di", "du", "la", "le", "van", "von", "bin", "ibn", "of", "on", "for", "the"}

// splitStatement cuts a statement at its punctuation and at the words for roles, which in any language are in lower case.
func splitStatement(statement string) []string {
	if statement == strings.ToLower(statement) {
		return strings.Split(strings.TrimPrefix(statement, "by "), ";")
	}
	var names []string
	for clause := range strings.FieldsFuncSeq(statement, func(r rune) bool { return strings.ContainsRune(",;:=&[]()", r) }) {
		words := strings.Fields(clause)
		begin, end := -1, 0
		for i, word := range append(words, "by") {
			isRole := i+1 < len(words) && words[i+1] == "by" && i == 0 || word == "By" // "Edited by"
			switch {
			case !isRole && !isLowerCase(word):
				end = i + 1
				if begin < 0 {
					begin = i
				}
			case begin >= 0 && !slices.Contains(particles, word):
				names, begin = append(names, strings.Join(words[begin:end], " ")), -1
			}
		}
	}
	return names
}

func isLowerCase(word string) bool {
	return strings.ContainsFunc(word, unicode.IsLower) && !strings.ContainsFunc(word, unicode.IsUpper)
}
