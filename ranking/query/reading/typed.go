package reading

import (
	"regexp"
	"slices"
	"strings"

	"laurel/ranking"
	"laurel/ranking/query"
)

// mostWords is the longest query that is read. Beyond it, the rest of a citation is ignored.
const mostWords = 50

// term is a word of the query, with what the rules made of it.
type term struct {
	token
	role      role
	formats   []ranking.Format // what a filter asks for
	audiences []string
	prefers   query.Class // Author for "books by", and Subject for "books about"
	author    bool        // it follows "by", or is a citation's surname
	subtitle  bool        // it follows a colon

	equivalents []string
	soundAlikes []string
	stem        string
	uses        int // by the catalogue's titles, names and headings
}

// role says why a word is in a query. Any but a plain word may yet turn out to be part of a title.
type role int

const (
	plain     role = iota
	volume         // the number of a book in its series
	filler         // "books about", "by"
	connector      // a filler that is too common in titles to suggest by itself that the query needs reading
	filter         // "dvd", "for kids"
	imprint        // the parts of a citation that are neither title nor surname
)

// optional reports whether a record that lacks the word is still what was asked for.
func (t *term) optional() bool { return t.role > volume }

// typedQuery is a query that may be loosened.
type typedQuery struct {
	terms []term
	class query.Class // where to look
	cued  bool        // a rule has found more in it than plain words
}

// identifier matches a word with enough digits to be a standard number.
var identifier = regexp.MustCompile(`(?:\d[-./]?){7}`)

// parse reports false for a query that must not be loosened: one with syntax or an identifier in it.
func parse(text string, class query.Class) (*typedQuery, bool) {
	if class == query.Identifier || class == query.CallNumber {
		return nil, false
	}
	q := &typedQuery{terms: termsOf(text), class: class}
	if q.markCitation(text) {
		q.terms = q.terms[:min(len(q.terms), mostWords)]
	} else {
		if len(q.terms) > mostWords || query.HasSyntax(text) || identifier.MatchString(yearRange.ReplaceAllString(text, " ")) {
			return nil, false
		}
		q.markWording()
	}
	colon := strings.Index(text, ": ")
	for i, t := range q.terms {
		q.terms[i].subtitle = colon >= 0 && t.start > colon && !t.author
		q.cued = q.cued || t.role != plain && t.role != connector
	}
	return q, len(q.terms) > 0
}

func termsOf(text string) []term {
	var terms []term
	for _, t := range tokenize(text) {
		terms = append(terms, term{token: t, equivalents: query.Equivalents(t.word)})
	}
	return terms
}

// yearRange matches "1914-1918", which is no identifier for all its digits.
var yearRange = regexp.MustCompile(`(?:^|[ (])[12]\d{3}-[12]\d{3}\b`)

// required lists the words that a record must have.
func (q *typedQuery) required() []*term {
	var terms []*term
	for i := range q.terms {
		if !q.terms[i].optional() {
			terms = append(terms, &q.terms[i])
		}
	}
	return terms
}

func (q *typedQuery) has(word token) bool {
	return slices.ContainsFunc(q.terms, func(t term) bool { return t.is(word) })
}

// namesOneBook reports whether the query is worded as a request for a particular title, rather than for a topic.
func (q *typedQuery) namesOneBook() bool {
	return !slices.ContainsFunc(q.terms, func(t term) bool { return t.prefers != "" }) && (len(q.author()) > 0 || articles[q.terms[0].word])
}

// author lists the words that the wording gives as the author's name.
func (q *typedQuery) author() []*term {
	return slices.DeleteFunc(q.required(), func(t *term) bool { return !t.author })
}

// settledBy reports whether the query matches well as it was typed.
func (q *typedQuery) settledBy(found Matches) bool {
	if found.Total > weakMatches && !q.cued || found.Total > 0 && len(q.terms) == 1 {
		return true
	}
	return slices.ContainsFunc(found.Records, q.matchesWell)
}

// matchesWell is true of a record that has the query as a phrase in a title, name or heading.
// For a query of plain words, it is enough that one such line and the names have them all.
func (q *typedQuery) matchesWell(record Record) bool {
	terms := q.terms
	if len(terms) > 1 && articles[terms[0].word] {
		terms = terms[1:]
	}
	names := record.nameTokens()
	for line := range record.lines() {
		for start := 0; start+len(terms) <= len(line.tokens); start++ {
			if slices.EqualFunc(terms, line.tokens[start:start+len(terms)], term.is) {
				return true
			}
		}
		lacks := func(t term) bool { return !slices.ContainsFunc(line.tokens, t.is) && !slices.ContainsFunc(names, t.is) }
		if !q.cued && !slices.ContainsFunc(terms, lacks) {
			return true
		}
	}
	return false
}

// is reports whether the index takes the term for that word of a record, stems aside.
func (t term) is(other token) bool {
	return t.word == other.word || t.word == other.transcribed || t.transcribed == other.word || slices.Contains(t.equivalents, other.word)
}

// filtered adds to a search the filters that the query asks for, and lists their words.
// A word that the alignment, which may be nil, found in the title asks for nothing.
func (q *typedQuery) filtered(search Search, a *alignment) (Search, []string) {
	var words []string
	for i, t := range q.terms {
		if t.role != filter || a != nil && a.outcomes[i] != skipped {
			continue
		}
		words = append(words, t.text)
		// "movie on dvd" asks for the narrower of the two.
		if t.formats != nil && (search.Formats == nil || len(t.formats) < len(search.Formats)) {
			search.Formats = t.formats
		}
		if t.audiences != nil {
			search.Audiences = t.audiences
		}
	}
	return search, words
}
