package sortkey

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"laurel/ranking/query"
)

// Headings file word by word, so "New York" comes before "Newark". Case, accents and punctuation are ignored,
// numbers come first and in numerical order, and other scripts follow the Latin in the order of Unicode.

// divider comes before the space in bytewise order, so what follows it files before any longer heading.
const divider = "\x01"

// Title is the key of a title from which any initial article has been removed.
func Title(title string) string { return withLengths(fold(withoutInnerMarks(title))) }

// Subject is the key of a subject heading. Its subdivisions follow a long dash or two hyphens,
// and file before longer headings: "Cats — Fiction" comes before "Cats in art".
func Subject(heading string) string {
	var parts []string
	for part := range strings.SplitSeq(strings.ReplaceAll(heading, "--", "—"), "—") {
		if key := Title(part); key != "" {
			parts = append(parts, key)
		}
	}
	return strings.Join(parts, divider)
}

// Name is the key of a person's or a body's name. Two names have one key exactly
// if query.Words gives the same for both, as it does for one value of the author facet.
func Name(heading string) string {
	words := fold(heading)
	// O'Brien files as Obrien, but "D H Lawrence" stays as it is.
	if first, rest, _ := strings.Cut(words, " "); (first == "o" || first == "d" || first == "l") && len(rest) > 1 && rest[1] != ' ' {
		return first + withLengths(rest) + divider + first
	}
	return withLengths(words)
}

// Series is the key of a series' title, which files without an initial article. As with Name, the words decide which titles share a key.
func Series(title string) string {
	words := fold(title)
	if first, rest, _ := strings.Cut(words, " "); len(first) <= longestArticle && hasArticle(words, "") {
		return withLengths(rest) + divider + first
	}
	return withLengths(words)
}

// Stem is what a key of Name or Series shares with the headings that file at the same place.
func Stem(key string) string {
	stem, _, _ := strings.Cut(key, divider)
	return stem
}

// aIsPreposition lists the languages in which "a" or "an" begins a title as a preposition: "À la recherche", "An die Musik".
var aIsPreposition = []string{"cat", "fre", "ger", "ita", "lat", "spa"}

// WithoutArticle is the end of a title from where it is filed. The record may say how many characters to skip.
// If it does not, the articles of English and of the title's language, a MARC code, are skipped.
func WithoutArticle(title string, skip int, language string) string {
	if language == "zxx" || language == "und" || language == "mul" { // music, say, whose title may be in any language
		language = ""
	}
	rest := title
	if runes := []rune(title); 0 < skip && skip < len(runes) {
		rest = title[len(string(runes[:skip])):]
	} else {
		start := strings.TrimLeftFunc(title, func(r rune) bool { return !isLetterOrDigit(r) })
		after := strings.TrimLeftFunc(start, isLetterOrDigit)
		first := start[:len(start)-len(after)]
		isPreposition := slices.Contains(aIsPreposition, language) && slices.Contains([]string{"a", "an"}, query.Fold(first))
		if len(first) <= longestArticle && !isPreposition && hasArticle(start, language) {
			rest = after
		}
	}
	if !strings.ContainsFunc(rest, isLetterOrDigit) {
		return title
	}
	if rest != title {
		rest = strings.TrimLeft(rest, " '’-")
	}
	return rest
}

const longestArticle = len("eine")

func hasArticle(title, language string) bool {
	const enough = 16 // bytes, for an article and the word after it
	line := query.TitleLine(title[:min(len(title), enough)], "", 0, language)
	return len(query.Filing(line)) < len(line)
}

func isLetterOrDigit(r rune) bool { return isLetter(r) || unicode.IsDigit(r) }

// innerMarks matches what does not divide a word or a number: the apostrophe of "O'Keeffe", and the comma of "20,000".
var innerMarks = regexp.MustCompile(`['’]|,(\d{3})\b`)

func withoutInnerMarks(text string) string {
	if strings.ContainsAny(text, "'’") || strings.Contains(text, ",") && strings.ContainsFunc(text, isDigit) {
		return innerMarks.ReplaceAllString(text, "$1")
	}
	return text
}

// fold gives the words of query.Words, joined by spaces.
func fold(text string) string { return strings.ReplaceAll(query.Fold(text), "-", " ") }

// withLengths puts the length of each run of digits in front of it.
func withLengths(text string) string {
	var key strings.Builder
	for {
		start := strings.IndexFunc(text, isDigit)
		if start < 0 {
			return key.String() + text
		}
		rest := strings.TrimLeftFunc(text[start:], isDigit)
		digits := text[start : len(text)-len(rest)]
		key.WriteString(text[:start] + lengthOf(digits) + digits)
		text = rest
	}
}
