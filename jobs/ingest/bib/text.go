package bib

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"laurel/jobs/ingest/marc"
)

const digits = "0123456789"

// maxEntries bounds each list in a description, and with it the cost of finding repeats.
const maxEntries = 1000

func has(codes string, code byte) bool { return strings.IndexByte(codes, code) >= 0 }

// hasOnly reports whether all the field's subfields have one of the codes.
func hasOnly(f marc.Field, codes string) bool {
	for code := range f.Subfields() {
		if !has(codes, code) {
			return false
		}
	}
	return true
}

// appendNew appends a value that is neither empty nor in the list already.
func appendNew[T comparable](list []T, value T) []T {
	var empty T
	if value == empty || len(list) >= maxEntries || slices.Contains(list, value) {
		return list
	}
	return append(list, value)
}

// join is the subfields with the given codes, punctuation and all.
func join(f marc.Field, codes string) string {
	var first string
	var all strings.Builder
	for code, value := range f.Subfields() {
		if !has(codes, code) {
			continue
		}
		value = tidy(value)
		switch {
		case value == "":
		case first == "":
			first = value
		default:
			if all.Len() == 0 {
				all.Grow(len(f.Data))
				all.WriteString(first)
			}
			all.WriteByte(' ')
			all.WriteString(value)
		}
	}
	if all.Len() == 0 {
		return first
	}
	return all.String()
}

// extend joins two pieces of text, either of which may be empty.
func extend(text, separator, more string) string {
	if text == "" || more == "" {
		return text + more
	}
	return text + separator + more
}

// halfMarks joins the two halves of a mark that spans two letters. Converters
// from MARC-8 differ on this, and fonts draw the whole mark better.
var halfMarks = strings.NewReplacer("\ufe20", "\u0361", "\ufe21", "", "\ufe22", "\u0360", "\ufe23", "")

// tidy removes spare spaces, and the invisible marks for direction and filing.
func tidy(text string) string {
	if strings.IndexByte(text, 0xef) >= 0 {
		text = norm.NFC.String(halfMarks.Replace(text))
	}
	if strings.IndexByte(text, 0xc2) >= 0 || strings.IndexByte(text, 0xe2) >= 0 {
		text = strings.Map(func(r rune) rune {
			if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
				return -1
			}
			return r
		}, text)
	}
	if strings.Contains(text, "  ") {
		return strings.Join(strings.Fields(text), " ")
	}
	return strings.TrimSpace(text)
}

// phrase is the subfields with the given codes, trimmed.
func (d *describer) phrase(f marc.Field, codes string) string { return d.trim(join(f, codes)) }

// trim removes the punctuation that cataloguers put between one element and the next.
func (d *describer) trim(text string) string {
	if d.verbatim {
		return text
	}
	text = strings.TrimRight(text, " /:;,=،؛，：；／")
	text = strings.TrimSuffix(strings.TrimSuffix(text, " +"), " --")
	if rest, ok := strings.CutSuffix(text, "."); ok && !keepsFullStop(rest) {
		return strings.TrimRight(rest, " /:;,=")
	}
	return text
}

// keepsFullStop reports whether a full stop after text belongs to an initial, an abbreviation or an ellipsis.
func keepsFullStop(text string) bool {
	if strings.HasSuffix(text, "..") {
		return true
	}
	before := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) })
	word := text[len(before):]
	if first, size := utf8.DecodeRuneInString(word); size == len(word) && word != "" {
		return strings.HasSuffix(before, ".") || word == "p" || word == "v" ||
			unicode.IsUpper(first) && !strings.HasSuffix(before, "'") && !strings.HasSuffix(before, "War ")
	}
	switch word {
	case "Jr", "Sr", "Dr", "Mr", "Mrs", "St", "Inc", "Ltd", "Co", "Corp", "Bros", "Dept", "Pub", "Univ", "Assn", "Off",
		"Calif", "Mass", "Conn", "Fla", "Ill", "Md", "Mich", "Minn", "Pa", "Va", "Vt", "Wash", "Wis",
		"etc", "ed", "eds", "rev", "enl", "ill", "col", "vol", "vols", "in", "min", "al", "cent", "Aufl", "éd":
		return true
	}
	return false
}

// unbracket removes the brackets around what a cataloguer supplied, which may span subfields.
func (d *describer) unbracket(text string) string {
	opens, closes := strings.Count(text, "["), strings.Count(text, "]")
	whole := opens == 1 && strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]")
	if d.verbatim || (opens == closes && !whole) {
		return text
	}
	return d.trim(strings.ReplaceAll(strings.ReplaceAll(text, "[", ""), "]", ""))
}

// mentions reports whether text has any of the lower-case phrases, in any case.
func mentions(text string, phrases ...string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(text, phrase) })
}
