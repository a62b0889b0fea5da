package index

import (
	"cmp"
	"context"
	"math"
	"slices"

	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// clause is a condition that the postings can decide.
type clause interface {
	// appendPatterns appends what must be looked up.
	appendPatterns([]query.Pattern) []query.Pattern
	// cost orders the clauses that must all hold: the cheapest narrows the search for the rest.
	cost(d *dictionary) int
	// match gives the documents of the sets for which the clause holds.
	match(ctx context.Context, d *dictionary, within docSets) (docSets, error)
}

func compile(node query.Node) clause {
	if node.Op == query.Word || node.Op == query.Prefix {
		return spellings(node, node.Class.Fields(), node.Pattern)
	}
	if node.Op == query.Phrase {
		return phrase{node}
	}
	children := make([]clause, len(node.Children))
	for i, child := range node.Children {
		children[i] = compile(child)
	}
	switch node.Op {
	case query.Any:
		return anyOf(children)
	case query.Not:
		return not{children[0]}
	default:
		return allOf(children)
	}
}

// spellings holds for all of a node's words, or else for its joined spelling.
func spellings(node query.Node, fields []query.Field, patternOf func(word string) query.Pattern) clause {
	var words allOf
	for _, word := range node.Words {
		words = append(words, &term{patternOf(word), fields})
	}
	if node.Joined == "" {
		return words
	}
	return anyOf{words, &term{patternOf(node.Joined), fields}}
}

// term holds where a pattern is found in one of the fields.
type term struct {
	pattern query.Pattern
	fields  []query.Field
}

func filterTerm(word string) *term {
	return &term{query.Pattern{Word: word}, []query.Field{postings.FilterField}}
}

func (t *term) appendPatterns(to []query.Pattern) []query.Pattern { return append(to, t.pattern) }

func (t *term) cost(d *dictionary) int { return min(d.postingsSize(&t.pattern), last) }

func (t *term) lists(ctx context.Context, d *dictionary, within docSets) ([][]*postings.List, error) {
	return d.lists(ctx, &t.pattern, within, func(l *postings.List) bool { return slices.Contains(t.fields, l.Field) })
}

func (t *term) match(ctx context.Context, d *dictionary, within docSets) (docSets, error) {
	lists, err := t.lists(ctx, d, within)
	if err != nil {
		return nil, err
	}
	return within.narrow(func(seg int, docs *postings.DocSet, found *postings.Bits) {
		for _, list := range lists[seg] {
			list.AddTo(found, docs)
		}
	}), nil
}

// last is the cost of a clause that is best left until the others have narrowed the search.
const last = math.MaxInt32

type allOf []clause

func (all allOf) appendPatterns(to []query.Pattern) []query.Pattern {
	for _, c := range all {
		to = c.appendPatterns(to)
	}
	return to
}

func (all allOf) cost(d *dictionary) int {
	least := last
	for _, c := range all {
		least = min(least, c.cost(d))
	}
	return least
}

func (all allOf) match(ctx context.Context, d *dictionary, within docSets) (_ docSets, err error) {
	type costed struct {
		clause
		cost int
	}
	ordered := make([]costed, len(all))
	for i, c := range all {
		ordered[i] = costed{c, c.cost(d)}
	}
	slices.SortFunc(ordered, func(a, b costed) int { return cmp.Compare(a.cost, b.cost) })
	for i := 0; i < len(ordered) && err == nil && within.count() > 0; i++ {
		within, err = ordered[i].match(ctx, d, within)
	}
	return within, err
}

type anyOf []clause

func (options anyOf) appendPatterns(to []query.Pattern) []query.Pattern {
	return allOf(options).appendPatterns(to)
}

func (options anyOf) cost(d *dictionary) (sum int) {
	for _, c := range options {
		sum = min(sum+c.cost(d), last)
	}
	return sum
}

func (options anyOf) match(ctx context.Context, d *dictionary, within docSets) (_ docSets, err error) {
	matches := make([]docSets, len(options))
	for i, c := range options {
		if matches[i], err = c.match(ctx, d, within); err != nil {
			return nil, err
		}
	}
	return within.union(matches), nil
}

type not struct{ clause }

func (not) cost(*dictionary) int { return last }

func (n not) match(ctx context.Context, d *dictionary, within docSets) (docSets, error) {
	unwanted, err := n.clause.match(ctx, d, within)
	if err != nil || unwanted.count() == 0 {
		return within, err
	}
	return within.keep(func(seg int, doc postings.Doc) bool { return !unwanted[seg].Has(doc) }), nil
}
