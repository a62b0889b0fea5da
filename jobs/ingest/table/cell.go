package table

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Trim removes what the author of a cell cannot see: surrounding spaces of
// every kind, and control characters. It composes accents.
func Trim(cell string) string {
	cell = strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t':
			return r
		case r == '\v' || r == '\f':
			return ' '
		case r < ' ' || r == '\ufeff':
			return -1
		}
		return r
	}, cell)
	return norm.NFC.String(unwrapFormula(strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\u200b' || r == '\u200e' || r == '\u200f' || r == '\u2060'
	})))
}

func trimASCII(cell string) string { return unwrapFormula(strings.TrimSpace(cell)) }

// unwrapFormula undoes ="0123", which exports write to make Excel keep a number as text.
func unwrapFormula(cell string) string {
	if len(cell) >= 3 && cell[0] == '=' && cell[1] == '"' && strings.IndexByte(cell[2:], '"') == len(cell)-3 {
		return strings.TrimSpace(cell[2 : len(cell)-1])
	}
	return cell
}

// isNull reports whether a cell is empty or spells a missing value as
// databases, spreadsheets and people do. "NA" does not: it may be a branch.
func isNull(cell string) bool {
	switch cell {
	case "", `\N`, "NULL", "null", "Null", "(null)", "<null>", "[NULL]", "None", "NaN", "nan", "NaT",
		"N/A", "n/a", "#N/A", "-", "--", "–", "—", "00/00/0000":
		return true
	}
	return strings.HasPrefix(cell, "0000-00-00") || cell[0] == '-' && strings.Trim(cell, "- ") == "" // the second is Sierra's empty date
}

// Bool reads yes or no in the usual spellings.
func Bool(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "yes", "y", "true", "t", "1", "1.0", "-1", "on", "x", "✓", "✔",
		"oui", "vrai", "ja", "wahr", "sí", "si", "verdadero":
		return true, nil
	case "no", "n", "false", "f", "0", "0.0", "off", "non", "faux", "nein", "falsch", "falso":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither yes nor no", quote(cell))
}

var scientific = regexp.MustCompile(`^\d([.,]\d+)?[Ee]\+\d+$`)

// Identifier reads a barcode, ISBN or id. It drops the apostrophe that marks
// digits as text and the ".0" of a whole number that has been a float, and
// refuses one whose digits a spreadsheet has rounded away.
func Identifier(cell string) (string, error) {
	if strings.IndexByte(cell, '+') > 0 && scientific.MatchString(cell) {
		return "", fmt.Errorf("%s is a number that a spreadsheet has shortened to scientific notation, losing its digits: "+
			"export the file again with that column formatted as text", quote(cell))
	}
	if digits, ok := strings.CutPrefix(cell, "'"); ok && allDigits(digits) {
		return digits, nil
	}
	if digits, ok := strings.CutSuffix(cell, ".0"); ok && allDigits(digits) {
		return digits, nil
	}
	return cell, nil
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// quote shows a value in a message, cut to a readable length.
func quote(cell string) string {
	const longest = 40
	if runes := []rune(cell); len(runes) > longest {
		cell = string(runes[:longest]) + "…"
	}
	return fmt.Sprintf("%q", cell)
}
