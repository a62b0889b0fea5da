package sortkey

import (
	"regexp"
	"strings"
	"unicode"

	"laurel/ranking/query"
)

// superintendent matches the stem of a US government document number, "A 13.2:", whose numbers are all whole.
var superintendent = regexp.MustCompile(`^[A-Za-z]{1,4} ?\d+\.[^:]*:`)

// CallNumber is the key of a Dewey, Library of Congress, government document or local call number.
// It is empty if the call number has no letters or digits.
//
// The first number is the class, a whole number with decimals: QK9 comes before QK76, and 641.59 before
// 641.6. Digits joined to the letters of a Cutter number are decimals too: .B35 comes before .B4. All
// others, such as years and volumes, are whole numbers. A prefix such as REF files like any other word.
func CallNumber(callNumber string) string {
	tokens := tokenise(withoutSegmentation(callNumber))
	allWhole := strings.Contains(callNumber, ":") && superintendent.MatchString(callNumber)
	var key strings.Builder
	class := -1 // the position of the class number
	for i, t := range tokens {
		if i == class+1 && class >= 0 && !allWhole && t.isNumber() && t.before == "." {
			key.WriteString("." + t.text)
			continue
		}
		if allWhole && strings.Contains(t.before, ":") {
			key.WriteString(divider) // all of one stem come before the stems that extend it
		} else if i > 0 {
			key.WriteByte(' ')
		}
		switch {
		case !t.isNumber():
			key.WriteString(withoutAccents(t.text))
		case class < 0:
			class = i
			key.WriteString(integer(t.text))
		case !allWhole && t.before == "" && !isCaption(tokens[i-1]):
			key.WriteString(t.text)
		default:
			key.WriteString(integer(t.text))
		}
	}
	return key.String()
}

// segmentedDewey matches a Dewey number with the marks that show where it may be shortened: "823/.914", "641.5'944".
var segmentedDewey = regexp.MustCompile(`\b\d{3}[/']?\.\d+(?:[/']\d+)*`)

// withoutSegmentation also drops apostrophes, so that "FIC O'BRIEN" files as "FIC OBRIEN".
func withoutSegmentation(callNumber string) string {
	if !strings.ContainsAny(callNumber, "/'’") {
		return callNumber
	}
	if !superintendent.MatchString(callNumber) {
		callNumber = segmentedDewey.ReplaceAllStringFunc(callNumber, func(class string) string { return strings.ReplaceAll(class, "/", "") })
	}
	return strings.NewReplacer("'", "", "’", "").Replace(callNumber)
}

func withoutAccents(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII }) {
		return word
	}
	return strings.ToUpper(strings.Join(query.Words(word), ""))
}

// isCaption reports a word such as "vol" in "vol10". A single letter is more likely to begin a Cutter number.
func isCaption(t token) bool { return len(t.text) > 1 && captions[t.text] }
