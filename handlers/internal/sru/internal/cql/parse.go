package cql

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
)

// Limits on a query.
const (
	MaxBooleans = 50
	maxNesting  = 50
)

// Parse reads a query. Its error is an *Error.
func Parse(text string) (Query, error) {
	tokens, err := lex(text)
	if err != nil {
		return Query{}, err
	}
	p := parser{tokens: tokens}
	sets, err := p.assignments(nil)
	if err != nil {
		return Query{}, err
	}
	root, err := p.clauses(sets)
	if err != nil {
		return Query{}, err
	}
	q := Query{Root: *root}
	if p.peek(0).is("sortBy") {
		p.take()
		if q.Sort, err = p.sortKeys(sets); err != nil {
			return Query{}, err
		}
	}
	if p.peek(0).kind != end {
		return Query{}, p.expected("and, or, not or the end of the query")
	}
	return q, nil
}

type parser struct {
	tokens            []token
	booleans, nesting int
}

// contextSets are the identifiers that have been assigned to prefixes. The empty prefix has the default set.
type contextSets map[string]string

func (sets contextSets) name(text string) Name {
	prefix, base, qualified := strings.Cut(strings.ToLower(text), ".")
	if !qualified {
		prefix, base = "", prefix
	}
	return Name{Text: text, Prefix: prefix, Base: base, Set: sets[prefix]}
}

func (p *parser) peek(ahead int) token { return p.tokens[min(ahead, len(p.tokens)-1)] }

func (p *parser) take() token {
	t := p.peek(0)
	if t.kind != end {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) takeString(what string) (string, error) {
	if !p.peek(0).isString() {
		return "", p.expected(what)
	}
	return p.take().text, nil
}

func (p *parser) expected(what string) error {
	switch t := p.peek(0); t.kind {
	case end:
		return &Error{Syntax, "the query ends where it needs " + what}
	case opening, closing:
		return &Error{Parentheses, fmt.Sprintf("found %q in place of %s", t.text, what)}
	default:
		return &Error{Syntax, fmt.Sprintf("found %q in place of %s", t.text, what)}
	}
}

// assignments reads any prefix assignments. They hold until the enclosing parenthesis closes.
func (p *parser) assignments(outer contextSets) (contextSets, error) {
	sets := contextSets{}
	maps.Copy(sets, outer)
	for p.peek(0) == (token{comparison, ">"}) {
		p.take()
		var prefix string
		if p.peek(0).isString() && p.peek(1) == (token{comparison, "="}) {
			prefix = strings.ToLower(p.take().text)
			p.take()
		}
		identifier, err := p.takeString("a context set's identifier")
		if err != nil {
			return nil, err
		}
		sets[prefix] = identifier
	}
	return sets, nil
}

// clauses reads clauses joined by booleans, which all have the same precedence and group from the left.
func (p *parser) clauses(sets contextSets) (*Node, error) {
	left, err := p.operand(sets)
	for err == nil && p.peek(0).isBoolean() {
		p.booleans++
		if p.booleans > MaxBooleans {
			return nil, &Error{TooManyBooleans, strconv.Itoa(MaxBooleans)}
		}
		left = &Node{Boolean: strings.ToLower(p.take().text), Left: left}
		if left.Modifiers, err = p.modifiers(sets); err == nil {
			left.Right, err = p.operand(sets)
		}
	}
	return left, err
}

func (p *parser) operand(sets contextSets) (*Node, error) {
	if p.peek(0).kind != opening {
		clause, err := p.clause(sets)
		return &Node{Clause: &clause}, err
	}
	p.take()
	p.nesting++
	if p.nesting > maxNesting {
		return nil, &Error{Parentheses, fmt.Sprintf("more than %d parentheses are open at once", maxNesting)}
	}
	sets, err := p.assignments(sets)
	if err != nil {
		return nil, err
	}
	node, err := p.clauses(sets)
	switch {
	case err != nil:
		return nil, err
	case p.peek(0).kind == end:
		return nil, &Error{Parentheses, "a parenthesis is not closed"}
	case p.peek(0).kind != closing:
		return nil, p.expected("and, or, not or a closing parenthesis")
	}
	p.take()
	p.nesting--
	return node, nil
}

func (p *parser) clause(sets contextSets) (c Clause, err error) {
	if c.Term, err = p.takeString("a search term"); err != nil {
		return c, err
	}
	if next := p.peek(0); next.kind != comparison && (!next.isString() || next.isBoolean() || next.is("sortBy")) {
		return c, nil
	}
	c.Index, c.Relation = sets.name(c.Term), sets.name(p.take().text)
	if c.Modifiers, err = p.modifiers(sets); err != nil {
		return c, err
	}
	c.Term, err = p.takeString(fmt.Sprintf("a search term after the relation %q (several words go in quotes)", c.Relation.Text))
	return c, err
}

func (p *parser) modifiers(sets contextSets) (modifiers []Modifier, err error) {
	for p.peek(0).kind == slash {
		p.take()
		name, err := p.takeString("a modifier")
		if err != nil {
			return nil, err
		}
		modifier := Modifier{Name: sets.name(name)}
		if p.peek(0).kind == comparison {
			modifier.Comparison = p.take().text
			if modifier.Value, err = p.takeString("a modifier's value"); err != nil {
				return nil, err
			}
		}
		modifiers = append(modifiers, modifier)
	}
	return modifiers, nil
}

func (p *parser) sortKeys(sets contextSets) (keys []SortKey, err error) {
	for len(keys) == 0 || p.peek(0).isString() {
		index, err := p.takeString("an index to sort by")
		if err != nil {
			return nil, err
		}
		key := SortKey{Index: sets.name(index)}
		if key.Modifiers, err = p.modifiers(sets); err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// NameOf reads a name that stands outside any query.
func NameOf(text string) Name { return contextSets{}.name(text) }
