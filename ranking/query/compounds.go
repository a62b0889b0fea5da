package query

import (
	"slices"
	"strings"
)

// compoundHints are parts of the only texts that joinCompounds can change.
var compoundHints = []string{"enty ", "irty ", "orty ", "ifty ", "ixty ", "ighty ", "inety ", "teen ", "hundred", "thousand", " flat", " sharp"}

// joinCompounds hyphenates the words of a number or a musical key in folded text: "twenty-one", "e-flat".
// A compound is indexed as one word too, which can then be the equivalent of "21" or "e♭".
func joinCompounds(folded string) string {
	if !slices.ContainsFunc(compoundHints, func(hint string) bool { return strings.Contains(folded, hint) }) {
		return folded
	}
	words := strings.FieldsFunc(folded, isSeparator)
	joined, end := []byte(folded), -1
	for i := 1; i < len(words); i++ {
		left, right := words[i-1], words[i]
		end += len(left) + 1
		andFollows := right == "and" && i+1 < len(words) && isScale(left) && continuesNumber(left, words[i+1])
		andPrecedes := left == "and" && i > 1 && isScale(words[i-2]) && continuesNumber(words[i-2], right)
		// "A flat" begins more titles as a home than as a key.
		key := (right == "flat" || right == "sharp") && len(left) == 1 && left >= "a" && left <= "g" && (left != "a" || i > 1 && words[i-2] == "in")
		if key || andFollows || andPrecedes || continuesNumber(left, right) {
			joined[end] = '-'
		}
	}
	return string(joined)
}
