package link

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

const maxYear = 9999

var yearOrRange = regexp.MustCompile(`^\d{1,4}(-\d{1,4})?$`)

// Problem is a parameter that Parse left out because it made no sense.
type Problem struct {
	Param
	Want string // what it should have been, in English
}

// Err is the problem as an Invalid error.
func (p Problem) Err() error {
	return catalog.Errorf(catalog.Invalid, "the parameter %s must be %s, not %.100q", p.Name, p.Want, p.Value)
}

// Parse reads a search from an address's parameters. Only public libraries can be chosen.
func Parse(values url.Values, libraries catalog.Tree) (Search, []Problem) {
	r := reader{values: values}
	s := Search{WithFacets: r.flag("facets")}
	s.Text, s.AsTyped = r.text("q"), r.turnedOff("forgive")
	s.Class = query.Class(r.valid("class", catalog.OneOf(query.Classes()), func(v string) bool { return query.Class(v).Valid() }))
	s.Sort = ranking.Sort(r.valid("sort", catalog.OneOf(ranking.Sorts()), func(v string) bool { return ranking.Sort(v).Valid() }))
	s.Group, s.Available = r.flag("group"), r.flag("available")
	s.YearFrom, s.YearTo = r.year("year_from"), r.year("year_to")
	if s.YearTo != 0 && s.YearFrom > s.YearTo {
		s.YearFrom, s.YearTo = s.YearTo, s.YearFrom
	}
	s = s.At(r.library(libraries))
	for _, filter := range r.filters() {
		s = s.With(filter.Facet, filter.Value)
	}
	s.Page, s.PerPage = r.count("page"), min(r.count("per_page"), catalog.MaxPerPage)
	return s, r.problems
}

// ParseWithFlags is Parse for the public pages, where the flags say whether results are grouped by default.
func ParseWithFlags(values url.Values, libraries catalog.Tree, flags catalog.Flags) (Search, []Problem) {
	s, problems := Parse(values, libraries)
	s.groupByDefault = flags.GroupByDefault
	if _, err := strconv.ParseBool(Clean(values.Get("group"))); err != nil {
		s.Group = flags.GroupByDefault
	}
	return s, problems
}

// Clean makes text from an address fit to search for and to show: valid UTF-8, on one line.
func Clean(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == unicode.ReplacementChar {
			return ' '
		}
		return r
	}, text))
}

type reader struct {
	values   url.Values
	problems []Problem
}

func (r *reader) text(name string) string { return Clean(r.values.Get(name)) }

// valid gives the parameter if it passes the test, and otherwise notes the problem and gives nothing.
func (r *reader) valid(name, want string, ok func(string) bool) string {
	value := r.text(name)
	if value != "" && !ok(value) {
		r.problems = append(r.problems, Problem{Param{name, value}, want})
		return ""
	}
	return value
}

func (r *reader) flag(name string) (on bool) {
	r.valid(name, "1 or 0", func(value string) bool {
		var err error
		on, err = strconv.ParseBool(value)
		return err == nil
	})
	return on
}

// turnedOff reports whether a flag that is on by default is given as 0.
func (r *reader) turnedOff(name string) bool {
	problems := len(r.problems)
	return !r.flag(name) && r.text(name) != "" && len(r.problems) == problems
}

func (r *reader) count(name string) int { return r.number(name, "a whole number from 1", 1<<30) }

func (r *reader) year(name string) int { return r.number(name, "a year", maxYear) }

func (r *reader) number(name, want string, highest int) int {
	n, _ := strconv.Atoi(r.valid(name, want, func(value string) bool {
		n, err := strconv.Atoi(value)
		return err == nil && n >= 1 && n <= highest
	}))
	return n
}

// library is the zero value, which a search takes for the top, if there are no libraries to choose from.
func (r *reader) library(libraries catalog.Tree) (chosen catalog.Library) {
	if len(libraries) > 0 {
		chosen = libraries.Top()
	}
	r.valid("library", "the code of a library", func(code string) bool {
		library, ok := libraries.Public().ByCode(code)
		if ok {
			chosen = library
		}
		return ok
	})
	return chosen
}

// FilterFacets lists the filters that an address may have several values of.
func FilterFacets() []catalog.Facet {
	return append(catalog.RepeatableFacets(), catalog.FacetBadgeID, catalog.FacetSubjectHeading, catalog.FacetTitle, catalog.FacetCallNumber)
}

// filters stops one past the limit: enough for the search to be refused, and no more work than that.
func (r *reader) filters() []catalog.Filter {
	var filters []catalog.Filter
	for _, facet := range FilterFacets() {
		for _, value := range r.values[string(facet)] {
			value = Clean(value)
			_, isBadgeID := BadgeID(value)
			switch {
			case value == "" || len(filters) > catalog.MaxFilters:
			case facet == catalog.FacetYear && !yearOrRange.MatchString(value):
				r.problems = append(r.problems, Problem{Param{string(facet), value}, "a year, or a range such as 1990-1999"})
			case facet == catalog.FacetBadgeID && !isBadgeID:
				r.problems = append(r.problems, Problem{Param{string(facet), value}, "the id of a badge"})
			default:
				filters = append(filters, catalog.Filter{Facet: facet, Value: value})
			}
		}
	}
	least := r.valid(string(catalog.FacetMinPopularity), "a number from 0 to 5", func(value string) bool {
		n, err := strconv.ParseFloat(value, 64)
		return err == nil && n >= 0 && n <= ranking.MaxRating
	})
	rating := r.number(string(catalog.FacetMinRating), "a whole number from 1 to 5", ranking.MaxRating)
	return append(filters, catalog.Filter{Facet: catalog.FacetMinRating, Value: strconv.Itoa(rating)}, catalog.Filter{Facet: catalog.FacetMinPopularity, Value: least})
}
