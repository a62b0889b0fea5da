package opac

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// coverLine is the room for a line of a drawn cover's title, as a percentage of the cover's width.
const coverLine = 80

// coverTypes are the type sizes in covers.css, largest first, without the smallest.
var coverTypes = []struct {
	class   string
	size    float64 // as a percentage of the cover's width
	letters int     // in the longest title that suits it
}{{"type-large", 20, 12}, {"type-medium", 14.5, 24}, {"type-small", 11.8, 42}}

// coverType picks the largest type size in which the title fits without breaking a word.
func coverType(title string) string {
	var widest float64
	for word := range strings.FieldsSeq(strings.ReplaceAll(title, "-", "- ")) {
		widest = max(widest, ems(word))
	}
	for _, t := range coverTypes {
		if utf8.RuneCountInString(title) <= t.letters && widest*t.size <= coverLine {
			return t.class
		}
	}
	return "type-tiny"
}

// ems estimates a word's width in DejaVu Serif Bold, the widest face that a system is likely to supply.
func ems(word string) (width float64) {
	for _, letter := range word {
		switch {
		case strings.ContainsRune("ijl'’.,:;!-", letter):
			width += 0.38
		case strings.ContainsRune("frstIJ", letter):
			width += 0.5
		case strings.ContainsRune("mwMW", letter):
			width += 1.05
		case unicode.IsUpper(letter):
			width += 0.83
		default:
			width += 0.68
		}
	}
	return width
}
