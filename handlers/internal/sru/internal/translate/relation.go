package translate

import (
	"slices"

	"laurel/db/catalog"
	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
)

// search is a clause whose relation and modifiers have been checked.
type search struct {
	index    string // as it was written
	relation string // "exact" has become "==", and "scr" "="
	term     term
	stem     bool // the words must match by their stems too
	tree     catalog.Tree
}

func newSearch(c *cql.Clause, index Index) (s search, err error) {
	s.index, s.relation = c.Index.Text, baseIn("cql", c.Relation)
	if c.Relation.Text == "" || s.relation == "scr" {
		s.relation = "="
	}
	switch {
	case index.search == nil:
		return s, diagnostic.UnsupportedIndex.With(c.Index.Text)
	case index.Names[0] == "cql.allRecords": // it matches whatever its relation and term are
		return s, nil
	case !slices.Contains(wordRelations, s.relation) && !slices.Contains(yearRelations, s.relation):
		return s, diagnostic.UnsupportedRelation.With(c.Relation.Text)
	case !slices.Contains(index.Relations, s.relation):
		return s, diagnostic.RelationAndIndex.With(c.Index.Text + " " + c.Relation.Text)
	case s.relation == "exact":
		s.relation = "=="
	}
	masked := true
	for _, modifier := range c.Modifiers {
		switch name := baseIn("cql", modifier.Name); {
		case modifier.Comparison != "":
			return s, diagnostic.UnsupportedModifier.With(modifier.Name.Text)
		case name == "masked", name == "unmasked":
			masked = name == "masked"
		case name == "stem":
			s.stem = true
		case name == "string" && s.relation == "=":
			s.relation = "=="
		case name == "string" && s.relation == "==", name == "word" && s.relation != "==":
		case (name == "number" || name == "isodate") && slices.Contains(index.Relations, "<"):
		case name == "ignorecase", name == "ignoreaccents", name == "relevant":
		default:
			return s, diagnostic.UnsupportedModifier.With(modifier.Name.Text)
		}
	}
	s.term, err = parseTerm(c.Term, masked)
	return s, err
}
