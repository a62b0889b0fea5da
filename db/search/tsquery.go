package search

import (
	"strings"

	"laurel/ranking/query"
)

// tsquery is a condition on a record's terms. The zero value is no condition.
type tsquery struct {
	text string // in PostgreSQL's syntax

	lexeme string // of a leaf
	prefix bool

	operator operator // of anything else
	parts    []tsquery
}

type operator string

const (
	and operator = "&"
	or  operator = "|"
)

// has needs no escaping: folding leaves no quote or backslash in a lexeme.
func has(lexeme string) tsquery { return tsquery{text: "'" + lexeme + "'", lexeme: lexeme} }

func hasPrefix(prefix string) tsquery {
	return tsquery{text: has(prefix).text + ":*", lexeme: prefix, prefix: true}
}

func allOf(parts ...tsquery) tsquery { return joined(parts, and) }

func anyOf(parts ...tsquery) tsquery { return joined(parts, or) }

func joined(parts []tsquery, operator operator) tsquery {
	whole, seen := tsquery{operator: operator}, map[string]bool{"": true}
	var texts []string
	for _, part := range parts {
		if !seen[part.text] {
			seen[part.text], texts, whole.parts = true, append(texts, part.text), append(whole.parts, part)
		}
	}
	switch len(texts) {
	case 0:
		return tsquery{}
	case 1:
		return whole.parts[0]
	}
	whole.text = "(" + strings.Join(texts, string(operator)) + ")"
	return whole
}

// place says where a word is to be looked for: in one field, within a range of grades, or anywhere.
type place struct {
	field    query.Field
	from, to int // to is exclusive; both are 0 for anywhere
}

var anywhere = place{field: query.Notes}

func wholeField(field query.Field) place { return place{field, 0, len(grades[field])} }

func placeOf(class query.Class) place {
	if class == query.Keyword {
		return anywhere
	}
	return wholeField(class.Fields()[0])
}

func (p place) stemmed() bool { return p.field.Stemmed() }

// term asks for a term in this place, by has or hasPrefix.
func (p place) term(term string, ask func(string) tsquery) tsquery {
	if p == anywhere && hasDigit(term) {
		return anyOf(ask(term), wholeField(query.Identifiers).term(term, ask))
	}
	if p == anywhere {
		return ask(term)
	}
	var graded []tsquery
	for grade := p.from; grade < p.to; grade++ {
		graded = append(graded, ask(gradedLexeme(p.field, grade, term)))
	}
	return anyOf(graded...)
}

// hasDigit tells an identifier's numbers, which are many and so are indexed only once, from its words.
func hasDigit(word string) bool { return strings.ContainsAny(word, "0123456789") }

func (p place) word(word string) tsquery {
	if p.stemmed() {
		word = query.Stem(word)
	}
	return p.term(word, has)
}

// leaf asks for a Word or Prefix node in this place. For a prefix of a stemmed
// field it lets a few other words through, which the text must then rule out.
func (p place) leaf(node query.Node) tsquery {
	var parts []tsquery
	if node.Op == query.Prefix {
		parts = append(parts, p.term(node.Words[0], hasPrefix))
		if p.stemmed() {
			for _, root := range query.Roots(node.Words[0]) {
				parts = append(parts, p.term(root, has))
			}
		}
		return anyOf(parts...)
	}
	for _, word := range node.Words {
		parts = append(parts, p.word(word))
	}
	if node.Joined != "" {
		return anyOf(allOf(parts...), p.word(node.Joined))
	}
	return allOf(parts...)
}

// leaves asks for each of the nodes in this place.
func (p place) leaves(nodes []query.Node) []tsquery {
	parts := make([]tsquery, len(nodes))
	for i, node := range nodes {
		parts[i] = p.leaf(node)
	}
	return parts
}

// required is what the index can tell of a node: every match satisfies it. exact
// says that nothing else does.
func required(node query.Node) (terms tsquery, exact bool) {
	switch node.Op {
	case query.Word, query.Prefix:
		p := placeOf(node.Class)
		return p.leaf(node), node.Op == query.Word || !p.stemmed()
	case query.Phrase:
		return allOf(placeOf(node.Class).leaves(node.Children)...), false
	case query.Not:
		// The index could answer a negation only by reading all of itself.
		return tsquery{}, false
	case query.All, query.Any:
	}
	parts, exact := make([]tsquery, len(node.Children)), true
	for i, child := range node.Children {
		var childExact bool
		if parts[i], childExact = required(child); parts[i].text == "" && node.Op == query.Any {
			return tsquery{}, false
		}
		exact = exact && childExact
	}
	if node.Op == query.Any {
		return anyOf(parts...), exact
	}
	return allOf(parts...), exact
}
