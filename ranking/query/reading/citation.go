package reading

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"laurel/ranking/query"
)

const year = `(?:(?:1\d|20)\d\d[a-z]?|n\.d\.)`

var (
	// authorDate is APA, Harvard and Chicago's author-date style: "Smith, B. (1943). Title. Harper."
	authorDate = regexp.MustCompile(`^([^()"“]+?)(?: ?\((?:Eds?|Director|Trans)\.?\)\.?)?(?:[.,]? \(` + year + `[^)]*\)[.,:]?|[.,] ` + year + `\.) +(\S.*)$`)
	// footnote is Chicago's note: "Betty Smith, Title (New York: Harper, 1943), 12."
	footnote = regexp.MustCompile(`^(?:\d+\. )?([^,()]+), (.+?) \([^()]*[:,] ?` + year + `\)`)
	// bibliography is how MLA and Chicago's bibliography end: "Smith, Betty. Title. Harper, 1943."
	bibliography = regexp.MustCompile(`[.?!]["”]? .*(?:[,.;] |\()` + year + `(?:[.,)]|$)`)

	sentenceEnd   = regexp.MustCompile(`[.?!]["”*_]? +| [(\[]`)
	abbreviations = setOf("mr mrs ms dr st mt jr sr vs no vol")
)

// span is a stretch of the query's text, in bytes.
type span struct{ from, to int }

func (s span) has(t term) bool { return s.from <= t.start && t.start < s.to }

// markCitation reports whether the text is a citation. If so, it marks all but the surname and the first
// sentence of the title as optional. The rest of a longer title still counts for a record that has it.
func (q *typedQuery) markCitation(text string) bool {
	surname, title, ok := splitCitation(text)
	if !ok || query.HasSyntax(text[surname.from:surname.to]) {
		return false
	}
	for i, t := range q.terms {
		q.terms[i].author = surname.has(t) && len(t.word) > 1
		if !q.terms[i].author && !title.has(t) {
			q.terms[i].role = imprint
		}
	}
	q.class = query.Keyword
	return true
}

func splitCitation(text string) (surname, title span, ok bool) {
	if m := authorDate.FindStringSubmatchIndex(text); m != nil {
		title = firstSentence(text, m[4])
		if !strings.Contains(text[:m[3]], ",") && title.to == len(text) {
			return span{}, span{0, m[3]}, true // a work with no author is cited by its title, and the publisher follows
		}
		return firstSurname(text[:m[3]]), title, true
	}
	if m := footnote.FindStringSubmatchIndex(text); m != nil && firstSentence(text, m[2]).to > m[3] && strings.Contains(text[m[2]:m[3]], " ") {
		return span{strings.LastIndexByte(text[:m[3]], ' ') + 1, m[3]}, firstSentence(text, m[4]), true
	}
	if !bibliography.MatchString(text) {
		return span{}, span{}, false
	}
	start := afterNames(text)
	title = firstSentence(text, start)
	if title.to == len(text) {
		title = firstSentence(text, 0) // there is no author, and the publisher follows
		return span{}, title, title.to < len(text)
	}
	return firstSurname(text[:start]), title, true
}

// firstSurname is all of a name that is not inverted, and the first part of a body's.
func firstSurname(names string) span {
	if comma := strings.IndexByte(names, ','); comma >= 0 {
		names = names[:comma]
	}
	return firstSentence(names, 0)
}

// afterNames is where the title begins in "Lewis, C. S. A Grief Observed." and "Smith, B., and Ann Lee. Title."
func afterNames(text string) int {
	for _, end := range sentenceEnd.FindAllStringIndex(text, -1) {
		next, _, _ := strings.Cut(text[end[1]:], " ")
		names := text[:end[0]]
		first, _ := utf8.DecodeRuneInString(next)
		// An initial ends the names only if the surname came first, and no "de" or "and" follows.
		goesOn := isInitials(next) || endsInAbbreviation(names) && (unicode.IsLower(first) || !strings.Contains(names, ","))
		if text[end[0]] == '.' && !goesOn {
			return end[1]
		}
	}
	return len(text)
}

// firstSentence runs from an offset to the first full stop that does not end an abbreviation, or to a bracket.
func firstSentence(text string, from int) span {
	rest := text[from:]
	for _, end := range sentenceEnd.FindAllStringIndex(rest, -1) {
		if rest[end[0]] != '.' || !endsInAbbreviation(rest[:end[0]]) {
			return span{from, from + end[0]}
		}
	}
	return span{from, len(text)}
}

var isInitials = regexp.MustCompile(`^(?:-?\pL\.)+,?$`).MatchString

// endsInAbbreviation is true of text whose last word is an initial, "Mr" or the like.
func endsInAbbreviation(text string) bool {
	word := strings.ToLower(text[strings.LastIndexAny(text, " .-")+1:])
	return abbreviations[word] || utf8.RuneCountInString(word) == 1 && !hasDigit(word)
}
