package lab

import (
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// inferredQuery is a query as a borrower might have typed it.
type inferredQuery struct {
	class query.Class
	text  string
}

// kinds lists the kinds of query, in the order that reports give them.
var kinds = []catalog.QueryKind{catalog.ByPatrons, catalog.BySurname, catalog.BySubject, catalog.BySeries, catalog.ByTitleWord, catalog.ByFullTitle}

// infer makes up a query for a title. It reports false if the record has nothing of that
// kind. The text is folded, so nothing in a heading can be taken for search syntax.
func infer(kind catalog.QueryKind, title catalog.Description) (inferredQuery, bool) {
	var q inferredQuery
	switch {
	case kind == catalog.BySurname:
		surname, _, _ := strings.Cut(title.Author.Heading, ",")
		q = inferredQuery{query.Author, query.Fold(surname)}
	case kind == catalog.BySubject && len(title.Subjects) > 0:
		topic, _, _ := strings.Cut(title.Subjects[0], catalog.SubjectSeparator)
		q = inferredQuery{query.Subject, query.Fold(topic)}
	case kind == catalog.BySeries && len(title.Series) > 0:
		q = inferredQuery{query.Series, query.Fold(title.Series[0].Title)}
	case kind == catalog.ByTitleWord:
		q = inferredQuery{query.Keyword, longestWord(title.Title.Proper)}
	case kind == catalog.ByFullTitle:
		// A keyword search, because a title search's bonus for a full match would hide any harm done by popularity.
		q = inferredQuery{query.Keyword, query.Fold(title.Title.Short())}
	}
	return q, q.text != "" && utf8.RuneCountInString(q.text) <= query.MaxLength
}

// longestWord is taken as the most memorable word. This needs no list of stop words for each language.
func longestWord(title string) (longest string) {
	for word := range strings.FieldsSeq(query.Fold(title)) {
		if utf8.RuneCountInString(word) > utf8.RuneCountInString(longest) {
			longest = word
		}
	}
	return longest
}
