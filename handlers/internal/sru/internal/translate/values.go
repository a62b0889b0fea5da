package translate

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/handlers/internal/metadata"
	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/jobs/ingest/bib"
	"laurel/ranking"
	"laurel/ranking/query"
)

// lookup is the condition that a record has one value of an index whose values are codes.
type lookup func(value string, tree catalog.Tree) catalog.Condition

// valuesOf searches such an index. Under "any" and "all" the term is a list, and otherwise one value.
func valuesOf(find lookup) func(search) (catalog.Condition, error) {
	return func(s search) (c catalog.Condition, err error) {
		values, err := s.term.literals()
		switch {
		case err != nil:
			return c, err
		case s.stem:
			return c, diagnostic.UnsupportedModifier.With("stem")
		case s.relation != "any" && s.relation != "all":
			values = []string{strings.Join(values, " ")}
		case len(values) > cql.MaxBooleans+1:
			return c, diagnostic.TooManyBooleans.With(strconv.Itoa(cql.MaxBooleans))
		}
		var parts []catalog.Condition
		for _, value := range values {
			parts = append(parts, find(value, s.tree))
		}
		switch s.relation {
		case "any":
			c.Any = parts
		case "<>":
			c.None = parts
		default:
			c.All = parts
		}
		return c, nil
	}
}

// numbersOf is valuesOf for standard numbers, which may also be cut short with a star.
func numbersOf(find lookup) func(search) (catalog.Condition, error) {
	return func(s search) (c catalog.Condition, err error) {
		first := s.term.chunks[0]
		if s.relation != "=" || len(s.term.chunks) > 1 || !first.truncated() || first.atStart || first.atEnd {
			return valuesOf(find)(s)
		}
		first.literals = []string{strings.ReplaceAll(first.literals[0], "-", ""), ""}
		text, complete := first.sought()
		if !complete {
			return c, diagnostic.MaskedWordTooShort.With(strconv.Itoa(shortestPrefix))
		}
		return compose(query.Identifier, query.AllWords, text)
	}
}

var numberScheme = regexp.MustCompile(`(?i)^((urn:)?is[bs]n:?|(info:)?doi[:/]|https?://(dx\.)?doi\.org/)\s*`)

func standardNumber(value string, _ catalog.Tree) catalog.Condition {
	value = numberScheme.ReplaceAllString(value, "")
	if long, ok := query.ISBN13(withoutSeparators(value)); ok {
		value = long
	}
	c, _ := compose(query.Identifier, query.AllWords, strings.ReplaceAll(value, "*", " ")) // no record has a number that is too long
	return c
}

// withoutSeparators is a number without its scheme, hyphens and spaces.
func withoutSeparators(value string) string {
	return strings.NewReplacer("-", "", " ", "").Replace(strings.ToUpper(numberScheme.ReplaceAllString(value, "")))
}

var (
	isbnForm = regexp.MustCompile(`^(\d{13}|\d{9}[\dX])(\(.*\))?$`)
	issnForm = regexp.MustCompile(`^(\d{4})(\d{3}[\dX])$`)
)

func isbn(value string, tree catalog.Tree) catalog.Condition {
	match := isbnForm.FindStringSubmatch(withoutSeparators(value))
	if match == nil {
		return nothing()
	}
	return standardNumber(match[1], tree)
}

// issn checks what it finds, because other numbers have eight digits too.
func issn(value string, tree catalog.Tree) catalog.Condition {
	match := issnForm.FindStringSubmatch(withoutSeparators(value))
	if match == nil {
		return nothing()
	}
	number := match[1] + "-" + match[2]
	c := standardNumber(number, tree)
	c.Check = func(d *catalog.Description) bool { return slices.Contains(d.ISSNs, number) }
	return c
}

func lccn(value string, tree catalog.Tree) catalog.Condition {
	return standardNumber(strings.ReplaceAll(value, " ", ""), tree)
}

func recordID(value string, _ catalog.Tree) catalog.Condition {
	return catalog.Condition{Codes: []string{value}}
}

func heldAt(code string, tree catalog.Tree) catalog.Condition {
	library, known := tree.Public().ByCode(code)
	if !known {
		return nothing()
	}
	return catalog.Condition{HeldAt: library.ID}
}

func language(name string, _ catalog.Tree) catalog.Condition {
	code, known := bib.LanguageCode(name)
	if !known {
		return nothing()
	}
	return having(catalog.FacetLanguage, code)
}

// format takes a format's code or name, or a DCMI type.
func format(name string, _ catalog.Tree) catalog.Condition {
	var codes []string
	for _, attribute := range ranking.Attributes() {
		for _, value := range attribute.Values {
			names := []string{value.Code, value.Label, metadata.Type(ranking.Format(value.Code))}
			if attribute.Name == ranking.AttrFormat && slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) }) {
				codes = append(codes, value.Code)
			}
		}
	}
	if codes == nil {
		return nothing()
	}
	return having(catalog.FacetFormat, strings.Join(codes, ","))
}

func having(facet catalog.Facet, value string) catalog.Condition {
	return catalog.Condition{Filters: []catalog.Filter{{Facet: facet, Value: value}}}
}

const lastYear = 9999

// years compares the year of publication. A record without one meets no relation.
func years(s search) (c catalog.Condition, err error) {
	texts, err := s.term.literals()
	if err != nil {
		return c, err
	}
	var given []int
	for _, text := range texts {
		year, err := strconv.Atoi(text)
		if err != nil || year < 0 || year > lastYear {
			return c, diagnostic.InvalidTerm.With(s.term.text)
		}
		given = append(given, year)
	}
	wanted := map[string]int{"within": 2, "any": min(len(given), cql.MaxBooleans+1)}[s.relation]
	if len(given) != cmp.Or(wanted, 1) {
		return c, diagnostic.InvalidTerm.With(s.term.text)
	}
	switch year := given[0]; s.relation {
	case "<":
		return between(1, year-1), nil
	case "<=":
		return between(1, year), nil
	case ">":
		return between(year+1, lastYear), nil
	case ">=":
		return between(year, lastYear), nil
	case "within":
		return between(year, given[1]), nil
	case "<>":
		return catalog.Condition{Any: []catalog.Condition{between(1, year-1), between(year+1, lastYear)}}, nil
	}
	for _, year := range given {
		c.Any = append(c.Any, between(year, year))
	}
	return c, nil
}

func between(from, to int) catalog.Condition {
	if from > to {
		return nothing()
	}
	return having(catalog.FacetYear, fmt.Sprintf("%d-%d", from, to))
}
