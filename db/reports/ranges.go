package reports

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// scheme is a way of making call numbers. Reports list them in this order.
type scheme int

const (
	dewey scheme = iota
	congress
	government
	local
	unclassified
)

// callNumberRange is a main class of Dewey or of the Library of Congress, or the local call numbers that begin with one word.
type callNumberRange struct {
	scheme scheme
	label  string
}

var (
	noCallNumber = callNumberRange{unclassified, "No call number"}
	otherLocal   = callNumberRange{unclassified, "Other call numbers"}

	deweyClasses = [10]string{
		"000–099 General works", "100–199 Philosophy and psychology", "200–299 Religion", "300–399 Social sciences", "400–499 Language",
		"500–599 Science", "600–699 Technology", "700–799 Arts and recreation", "800–899 Literature", "900–999 History and geography",
	}
	congressClasses = [256]string{
		'A': "A General works", 'B': "B Philosophy, psychology and religion", 'C': "C Auxiliary sciences of history", 'D': "D World history",
		'E': "E History of America", 'F': "F Local history of the Americas", 'G': "G Geography, anthropology and recreation",
		'H': "H Social sciences", 'J': "J Political science", 'K': "K Law", 'L': "L Education", 'M': "M Music", 'N': "N Fine arts",
		'P': "P Language and literature", 'Q': "Q Science", 'R': "R Medicine", 'S': "S Agriculture", 'T': "T Technology",
		'U': "U Military science", 'V': "V Naval science", 'Z': "Z Bibliography and library science",
	}
	// shelfPrefixes are the usual marks of a collection, such as J for children's books, that could also be LC classes.
	shelfPrefixes = []string{"B", "C", "CD", "E", "F", "GN", "J", "JB", "JE", "JF", "JR", "LP", "LT", "NF", "PB", "Q", "R", "T"}
)

// rangeOf tells a call number's range from its first number and the letters before that. It
// passes over a collection's prefix, so "J 599.7 SMI" and "REF QA76.73" count with their classes.
func rangeOf(callNumber string) callNumberRange {
	if digitsAtStart(callNumber) == 3 {
		return callNumberRange{dewey, deweyClasses[callNumber[0]-'0']}
	}
	start := strings.IndexFunc(callNumber, isDigit)
	if start < 0 {
		return localRange(callNumber)
	}
	end := start + digitsAtStart(callNumber[start:])
	before, number, after := callNumber[:start], callNumber[start:end], callNumber[end:]
	letters := lastWord(before)
	switch {
	case letters != "" && strings.HasPrefix(after, ".") && strings.Contains(after, ":") && !hasCutter(after):
		return callNumberRange{government, "US government documents"}
	case isCongress(letters, number, after, strings.HasSuffix(before, " ")):
		return callNumberRange{congress, congressClasses[letters[0]]}
	case len(number) == 3 && !strings.HasSuffix(strings.TrimSpace(before), ".") && !endsInCutterLetter(before):
		return callNumberRange{dewey, deweyClasses[number[0]-'0']}
	}
	return localRange(callNumber)
}

// isCongress reports whether a class, its number and the rest make an LC call number. "E 185.97 .K5" does, but "E 398.2 GRI" is Dewey.
func isCongress(letters, number, after string, spaced bool) bool {
	if letters == "" || congressClasses[letters[0]] == "" || len(number) > 4 || number[0] == '0' || letters != strings.ToUpper(letters) {
		return false
	}
	if threeLetters := letters[0] == 'K' || letters == "DAW" || letters == "DJK"; len(letters) > 3 || len(letters) == 3 && !threeLetters {
		return false
	}
	after = strings.TrimPrefix(after, ".")
	dotted := digitsAtStart(after) == 0 && strings.TrimSpace(after) != "" && after[0] != ' '
	if slices.Contains(shelfPrefixes, letters) && len(number) == 3 && spaced {
		return hasCutter(after) && (dotted || strings.Contains(after, "."))
	}
	if hasCutter(after) {
		return true
	}
	// With no Cutter number, "S642" is more likely to be one itself, and "AV 791" to be Dewey.
	return len(letters) > 1 && !slices.Contains(shelfPrefixes, letters) && (!spaced || len(number) != 3)
}

// hasCutter reports whether a capital letter and a digit follow a class number's decimals.
func hasCutter(after string) bool {
	after = strings.TrimLeft(after, ".0123456789 ")
	return len(after) >= 2 && after[0] >= 'A' && after[0] <= 'Z' && isDigit(rune(after[1]))
}

// endsInCutterLetter reports whether the text before a number ends in an author's initial, as in "FIC S642".
func endsInCutterLetter(before string) bool {
	letter := lastWord(before)
	isPrefix := letter == before && slices.Contains(shelfPrefixes, strings.ToUpper(letter))
	return len(letter) == 1 && strings.HasSuffix(before, letter) && !isPrefix
}

func localRange(callNumber string) callNumberRange {
	rest := strings.TrimLeftFunc(callNumber, func(r rune) bool { return !unicode.IsLetter(r) && !isDigit(r) })
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, unicode.IsLetter))]
	switch {
	case rest == "":
		return noCallNumber
	case word == "":
		return otherLocal
	}
	return callNumberRange{local, strings.ToUpper(word)}
}

func lastWord(text string) string {
	text = strings.TrimRight(text, " ")
	return text[len(strings.TrimRightFunc(text, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })):]
}

func digitsAtStart(text string) (n int) {
	for n < len(text) && isDigit(rune(text[n])) {
		n++
	}
	return n
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }
