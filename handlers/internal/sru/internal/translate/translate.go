// Package translate turns a CQL query into a retrieval from the catalogue. Whatever
// it cannot translate faithfully is refused with a diagnostic.
package translate

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/ranking/query"
)

// maxLength is the longest query, in characters. It has room for a batch of standard numbers joined by "or".
const maxLength = 4000

var faults = map[cql.Fault]diagnostic.Condition{
	cql.Syntax: diagnostic.QuerySyntax, cql.Parentheses: diagnostic.Parentheses,
	cql.Quotes: diagnostic.Quotes, cql.TooManyBooleans: diagnostic.TooManyBooleans,
}

// Query translates a CQL query, and the sortKeys parameter if there is one.
func Query(text, sortKeys string, tree catalog.Tree) (wanted catalog.Retrieval, err error) {
	if utf8.RuneCountInString(text) > maxLength {
		return wanted, diagnostic.QueryTooLong.With(strconv.Itoa(maxLength))
	}
	parsed, err := cql.Parse(text)
	if fault, ok := errors.AsType[*cql.Error](err); ok {
		return wanted, faults[fault.Fault].With(fault.Message)
	}
	t := translator{tree: tree}
	if wanted.Condition, err = t.node(&parsed.Root); err != nil {
		return wanted, err
	}
	wanted.RankBy = rankBy(wanted.Condition)
	if sortKeys != "" {
		if parsed.Sort != nil {
			return wanted, diagnostic.SortGivenTwice.With("")
		}
		if parsed.Sort, err = parseSortKeys(sortKeys); err != nil {
			return wanted, err
		}
	}
	wanted.Sort, err = sortBy(parsed.Sort)
	return wanted, err
}

// SearchTerms writes the query of type searchTerms, which is a list of words, as CQL.
func SearchTerms(text string) string {
	return `cql.serverChoice all/unmasked "` + strings.NewReplacer(`"`, " ", `\`, " ").Replace(text) + `"`
}

type translator struct {
	tree catalog.Tree
}

func (t translator) node(n *cql.Node) (c catalog.Condition, err error) {
	switch {
	case n.Clause != nil:
		return t.clause(n.Clause)
	case n.Boolean == "prox":
		return c, diagnostic.Proximity.With("")
	case len(n.Modifiers) > 0:
		return c, diagnostic.BooleanModifier.With(n.Modifiers[0].Name.Text)
	}
	left, err := t.node(n.Left)
	if err != nil {
		return c, err
	}
	right, err := t.node(n.Right)
	switch n.Boolean {
	case "or":
		c.Any = []catalog.Condition{left, right}
	case "not":
		c.All, c.None = []catalog.Condition{left}, []catalog.Condition{right}
	default:
		c.All = []catalog.Condition{left, right}
	}
	return c, err
}

func (t translator) clause(c *cql.Clause) (catalog.Condition, error) {
	index, err := findIndex(c.Index)
	if err != nil {
		return catalog.Condition{}, err
	}
	s, err := newSearch(c, index)
	if err != nil {
		return catalog.Condition{}, err
	}
	s.tree = t.tree
	return index.search(s)
}

// rankBy joins the words that a condition asks for, as many as a query has room for.
func rankBy(c catalog.Condition) string {
	if c.Text != "" {
		return c.Text
	}
	var text string
	for _, part := range slices.Concat(c.All, c.Any) {
		if longer := strings.TrimSpace(text + " " + rankBy(part)); utf8.RuneCountInString(longer) <= query.MaxLength {
			text = longer
		}
	}
	return text
}
