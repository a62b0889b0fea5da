package main

import "strings"

type queryKind string

const (
	oneWord    queryKind = "Words"
	wordPair   queryKind = "Word pairs"
	exactTitle queryKind = "Whole titles"
	phrase     queryKind = "Quoted phrases"
	prefix     queryKind = "Prefixes"
)

var queryKinds = []queryKind{oneWord, wordPair, exactTitle, phrase, prefix}

// hardestQueries match most of any English catalogue.
var hardestQueries = map[queryKind]string{oneWord: "the", wordPair: "of the", phrase: `"of the"`, prefix: "co*"}

// typedQuery is a query as a patron would type it.
type typedQuery struct {
	kind queryKind
	text string
}

// typedQueries draws up to count queries of each kind, with the kinds in turn. No call repeats
// a query of an earlier one, and the first includes the hardest.
func (s *sample) typedQueries(count int) (queries []typedQuery) {
	const attempts = 100 // a small sample runs out of new queries
	for range count {
		for _, kind := range queryKinds {
			text := hardestQueries[kind]
			for range attempts {
				if text != "" && !s.drawn[text] {
					s.drawn[text] = true
					queries = append(queries, typedQuery{kind, text})
					break
				}
				text = s.drawQuery(kind)
			}
		}
	}
	return queries
}

// drawQuery is empty if what it drew does not suit the kind.
func (s *sample) drawQuery(kind queryKind) string {
	switch kind {
	case oneWord:
		return strings.Join(s.draw(1), " ")
	case wordPair:
		return strings.Join(s.draw(2), " ")
	case phrase:
		if words := s.draw(2 + s.random.IntN(2)); words != nil {
			return `"` + strings.Join(words, " ") + `"`
		}
	case prefix:
		word, length := []rune(strings.Join(s.draw(1), "")), 3+s.random.IntN(3)
		if len(word) > length {
			return string(word[:length]) + "*"
		}
	case exactTitle:
		return asTyped(wholeTitle(s.records[s.random.IntN(len(s.records))]))
	}
	return ""
}

// asTyped is a title without the capitals and outer punctuation that a search would read as syntax.
// It keeps the first 40 words, since a query's length is limited.
func asTyped(title string) string {
	var kept []string
	for word := range strings.FieldsSeq(strings.ToLower(title)) {
		word = strings.TrimFunc(word, isSeparator)
		if word != "" && len(kept) < 40 {
			kept = append(kept, word)
		}
	}
	return strings.Join(kept, " ")
}
