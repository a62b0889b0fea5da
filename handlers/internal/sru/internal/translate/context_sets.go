package translate

import (
	"regexp"

	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
)

// ContextSet is a vocabulary of indexes, relations or modifiers.
type ContextSet struct {
	Prefix, Identifier string

	identifiers *regexp.Regexp // those of all its versions
}

// ContextSets lists the sets that Laurel knows.
func ContextSets() []ContextSet { return contextSets }

var contextSets = []ContextSet{
	{"cql", "info:srw/cql-context-set/1/cql-v1.2", regexp.MustCompile(`^info:srw/cql-context-set/1/cql-v(1\.[12]|2\.0)$`)},
	{"dc", "info:srw/cql-context-set/1/dc-v1.1", regexp.MustCompile(
		`^(info:srw/(cql-)?context-sets?/1/dc-v1\.1|http://purl\.org/dc/elements/1\.1/?|http://www\.loc\.gov/zing/cql/dc-indexes/(v1\.0/?)?)$`)},
	{"bath", "http://zing.z3950.org/cql/bath/2.0/", regexp.MustCompile(`^http://zing\.z3950\.org/cql/bath/2\.0/?$`)},
	{"rec", "info:srw/cql-context-set/2/rec-1.1", regexp.MustCompile(`^info:srw/cql-context-set/2/rec-1\.[01]$`)},
	{"sort", "info:srw/cql-context-set/1/sort-v1.0", regexp.MustCompile(`^info:srw/cql-context-set/1/sort-v1\.0$`)},
	{"laurel", "urn:x-laurel:cql-context-set:1", regexp.MustCompile(`^urn:x-laurel:cql-context-set:1$`)},
}

// setOf is Laurel's prefix for the context set of a name. It is empty if the name has no prefix, and the query no default set.
func setOf(name cql.Name) (string, error) {
	if name.Set == "" && name.Prefix == "" {
		return "", nil
	}
	for _, set := range contextSets {
		if name.Set == "" && name.Prefix == set.Prefix || set.identifiers.MatchString(name.Set) {
			return set.Prefix, nil
		}
	}
	switch {
	case name.Set != "":
		return "", diagnostic.UnsupportedContextSet.With(name.Set)
	case name.Prefix == "srw": // the cql set's prefix in version 1.0, which some clients still send
		return "cql", nil
	}
	return "", diagnostic.UnsupportedContextSet.With(name.Prefix)
}

// baseIn is the name of a relation or modifier within a context set, or empty if it is from another.
// A query's default set is only for indexes.
func baseIn(set string, name cql.Name) string {
	if found, _ := setOf(name); name.Prefix == "" || found == set {
		return name.Base
	}
	return ""
}
