// Package filter tests records against a badge's attribute filter.
package filter

import (
	"slices"
	"strings"
	"unicode"

	"laurel/ranking"
	"laurel/ranking/query"
	"laurel/ranking/sortkey"
)

// Record is what a filter can ask of a record. Parts that it does not ask about may be left empty.
type Record struct {
	Attributes                             []string // as ranking.Attribute writes them
	Year                                   int      // 0 if unknown
	Subjects, Authors, Series, CallNumbers []string
	Subfields                              []Subfield
}

// Subfield is a subfield of the MARC record. A control field is one with no Code.
type Subfield struct {
	Tag   string
	Code  byte
	Value string
}

// Test reports whether a record passes.
type Test func(*Record) bool

// Compile makes the test of a valid filter.
func Compile(f ranking.Filter) Test {
	var children []Test
	for _, child := range slices.Concat(f.All, f.Any) {
		children = append(children, Compile(child))
	}
	switch {
	case len(f.All) > 0:
		return func(r *Record) bool { return !slices.ContainsFunc(children, func(t Test) bool { return !t(r) }) }
	case len(f.Any) > 0:
		return func(r *Record) bool { return slices.ContainsFunc(children, func(t Test) bool { return t(r) }) }
	case f.Not != nil:
		inner := Compile(*f.Not)
		return func(r *Record) bool { return !inner(r) }
	}
	return condition(f.Attr, f.Value)
}

// Unmet is the narrowest part of the filter that keeps the record out, or nil if it passes.
func Unmet(f ranking.Filter, r *Record) *ranking.Filter {
	for _, child := range f.All {
		if part := Unmet(child, r); part != nil {
			return part
		}
	}
	if Compile(f)(r) {
		return nil
	}
	return &f
}

func condition(name ranking.AttributeName, value string) Test {
	switch name {
	case ranking.AttrSubject:
		has := hasPhrase(value)
		return func(r *Record) bool { return slices.ContainsFunc(r.Subjects, has) }
	case ranking.AttrSeries:
		has := hasPhrase(value)
		return func(r *Record) bool { return slices.ContainsFunc(r.Series, has) }
	case ranking.AttrAuthor:
		has := hasWords(value)
		return func(r *Record) bool { return slices.ContainsFunc(r.Authors, has) }
	case ranking.AttrGenre:
		term := marcField(ranking.MARCTest{Tag: "655", Subfields: "a", Words: value})
		form := marcField(ranking.MARCTest{Tag: "6XX", Subfields: "v", Words: value})
		return func(r *Record) bool { return term(r) || form(r) }
	case ranking.AttrCallNumber:
		within := callNumbers(ranking.SplitRange(value))
		return func(r *Record) bool { return slices.ContainsFunc(r.CallNumbers, within) }
	case ranking.AttrYear:
		low, high, _ := ranking.YearRange(value)
		return func(r *Record) bool { return r.Year != 0 && r.Year >= low && r.Year <= high }
	case ranking.AttrMARC:
		test, _ := ranking.ParseMARCTest(value)
		return marcField(test)
	default:
		coded := ranking.Attribute{Name: name, Value: value}.String()
		return func(r *Record) bool { return slices.Contains(r.Attributes, coded) }
	}
}

// hasPhrase matches whole words in their order, whatever their case, accents and punctuation.
func hasPhrase(phrase string) func(string) bool {
	wanted := " " + query.Fold(phrase) + " "
	return func(text string) bool { return strings.Contains(" "+query.Fold(text)+" ", wanted) }
}

// hasWords matches them in any order, so that "Jane Austen" finds "Austen, Jane".
func hasWords(words string) func(string) bool {
	wanted := strings.Fields(query.Fold(words))
	return func(text string) bool {
		found := strings.Fields(query.Fold(text))
		return !slices.ContainsFunc(wanted, func(word string) bool { return !slices.Contains(found, word) })
	}
}

func marcField(test ranking.MARCTest) Test {
	has := hasPhrase(test.Words)
	matches := func(s Subfield) bool {
		for i := range len(test.Tag) {
			if test.Tag[i] != 'X' && test.Tag[i] != s.Tag[i] {
				return false
			}
		}
		return (test.Subfields == "" || strings.IndexByte(test.Subfields, s.Code) >= 0) && (test.Words == "" || has(s.Value))
	}
	return func(r *Record) bool { return slices.ContainsFunc(r.Subfields, matches) }
}

// callNumbers matches in shelf order. The high end takes in all that is filed under it: 949 includes 949.7 and 949 SMI.
// An open end keeps to numbers, or to letters, as the other end does.
func callNumbers(low, high string) func(string) bool {
	lowKey, highKey := sortkey.CallNumber(low), sortkey.CallNumber(high)
	numeric := func(s string) bool { return strings.IndexFunc(s, unicode.IsDigit) == 0 }
	return func(callNumber string) bool {
		key := sortkey.CallNumber(callNumber)
		if key == "" || key < lowKey {
			return false
		}
		if low == "" || high == "" {
			if numeric(low+high) != numeric(callNumber) {
				return false
			}
		}
		return high == "" || key <= highKey || filedUnder(key, highKey)
	}
}

// filedUnder reports whether a key extends another by more than further letters of its last word.
func filedUnder(key, outer string) bool {
	rest, extends := strings.CutPrefix(key, outer)
	return extends && (rest == "" || !unicode.IsLetter(rune(rest[0])))
}
