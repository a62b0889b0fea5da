package query

import (
	"regexp"
	"strings"
)

// decimalClass matches a class number with a decimal part, such as "641.59" or the "76.73" of "QA76.73".
var decimalClass = regexp.MustCompile(`(\d+)\.(\d+)`)

// BroaderClasses folds the classes that a call number's decimal class lies in: "641 5" and "641 59" for
// "641.594 SMI". A record is indexed under them too, so that a class number finds all that begin with it.
func BroaderClasses(callNumber string) []string {
	const mostDecimals = 8
	m := decimalClass.FindStringSubmatch(callNumber)
	if m == nil {
		return nil
	}
	var classes []string
	for n := 1; n < min(len(m[2]), mostDecimals); n++ {
		classes = append(classes, m[1]+" "+m[2][:n])
	}
	return classes
}

// callNumberNode reads a call number, or the beginning of one. The two parts of a decimal class must stand together.
// The last part may be the beginning of a name or of a cutter's digits: "FIC SMI", "PR6005 .O43".
func callNumberNode(text string) Node {
	var nodes []Node
	rest := text
	if place := decimalClass.FindStringIndex(text); place != nil {
		class := Node{Op: Phrase, Class: CallNumber, Children: wordNodes(text[place[0]:place[1]], CallNumber)}
		nodes, rest = append(wordNodes(text[:place[0]], CallNumber), class), text[place[1]:]
	}
	if parts := wordNodes(rest, CallNumber); len(parts) > 0 {
		last := &parts[len(parts)-1]
		word, before := last.Words[0], len(nodes)+len(parts)-1
		isName, isCutter := word[0] > '9' && len(word) >= 3 && before > 0, word[0] <= '9' && before > 2 && len(word) < len("1999")
		if len(word) > 1 && (isName || isCutter || strings.HasSuffix(text, "*")) {
			last.Op = Prefix
		}
		nodes = append(nodes, parts...)
	}
	return combine(All, nodes)
}
