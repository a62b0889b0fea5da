package ranking

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The attributes whose values are typed, not chosen from codes.
const (
	AttrSubject    AttributeName = "subject"
	AttrGenre      AttributeName = "genre"
	AttrAuthor     AttributeName = "author"
	AttrSeries     AttributeName = "series"
	AttrCallNumber AttributeName = "call_number"
	AttrYear       AttributeName = "year"
	AttrMARC       AttributeName = "marc"
)

const maxFilterText = 200

// TextAttribute describes an attribute whose values are typed.
type TextAttribute struct {
	Name         AttributeName
	Label        string
	Verb, Denial string // as in "Subject has" and "Subject lacks"
	Example      string
}

// TextAttributes lists the attributes that a filter may test besides Attributes.
func TextAttributes() []TextAttribute {
	return []TextAttribute{
		{AttrSubject, "Subject", "has", "lacks", "Local history"},
		{AttrGenre, "Genre", "has", "lacks", "Detective"},
		{AttrAuthor, "Author", "has", "lacks", "Austen, Jane"},
		{AttrSeries, "Series", "has", "lacks", "Discworld"},
		{AttrCallNumber, "Call number", "is", "is not", "940 to 949"},
		{AttrYear, "Year", "is", "is not", "1990 to 1999"},
		{AttrMARC, "MARC record", "has", "lacks", "526$a Curriculum"},
	}
}

// Text describes the attribute. It reports false for a coded or unknown one.
func (n AttributeName) Text() (TextAttribute, bool) {
	for _, text := range TextAttributes() {
		if text.Name == n {
			return text, true
		}
	}
	return TextAttribute{}, false
}

// Tests reports whether any condition is on one of the attributes.
func (f Filter) Tests(names ...AttributeName) bool {
	return slices.Contains(names, f.Attr) || f.Not != nil && f.Not.Tests(names...) ||
		slices.ContainsFunc(slices.Concat(f.All, f.Any), func(child Filter) bool { return child.Tests(names...) })
}

// Coded reports whether every condition is on a coded attribute.
func (f Filter) Coded() bool {
	return !slices.ContainsFunc(TextAttributes(), func(text TextAttribute) bool { return f.Tests(text.Name) })
}

var (
	rangeWord  = regexp.MustCompile(`(?i)\.\.|–|(?:^|\s)(?:to|-)(?:\s|$)`)
	plainRange = regexp.MustCompile(`^\pL*[\d.]*-\pL*[\d.]*$`)
	marcTest   = regexp.MustCompile(`^([0-9A-Za-z]{3})(?:\s*[$‡|]([0-9a-z]+))?(?:(?:\s*[=:]\s*|\s+)(.*))?$`)
)

// SplitRange reads "940 to 949", "940-949", "2020 to" or "to 1950". A single value is both ends.
func SplitRange(value string) (low, high string) {
	value = strings.TrimSpace(value)
	ends := rangeWord.Split(value, 2)
	if len(ends) == 1 && plainRange.MatchString(value) {
		ends = strings.Split(value, "-")
	}
	return strings.TrimSpace(ends[0]), strings.TrimSpace(ends[len(ends)-1])
}

// YearRange reads a condition on the year. An open end is 0 or 9999.
func YearRange(value string) (low, high int, ok bool) {
	lowText, highText := SplitRange(value)
	year := func(text string, open int) (int, bool) {
		if text == "" {
			return open, true
		}
		n, err := strconv.Atoi(text)
		return n, err == nil && len(text) == 4
	}
	low, lowOK := year(lowText, 0)
	high, highOK := year(highText, 9999)
	return low, high, lowOK && highOK && low <= high && lowText+highText != ""
}

// MARCTest is a condition on any field of a MARC record.
type MARCTest struct {
	Tag       string // X stands for any character, as in 6XX
	Subfields string // their codes; empty for all
	Words     string // that one of them must have; empty if it need only be there
}

// ParseMARCTest reads "586", "526$a" or "526$a Accelerated Reader".
func ParseMARCTest(value string) (MARCTest, bool) {
	m := marcTest.FindStringSubmatch(strings.TrimSpace(value))
	if m == nil || !strings.ContainsAny(m[1], "0123456789") {
		return MARCTest{}, false
	}
	return MARCTest{strings.ToUpper(m[1]), m[2], m[3]}, true
}

func (t TextAttribute) validate(value string) error {
	ok := printable(value) && strings.ContainsFunc(value, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
	switch {
	case strings.TrimSpace(value) == "":
		return fmt.Errorf("the condition on %s has no value", t.Name)
	case utf8.RuneCountInString(value) > maxFilterText:
		return fmt.Errorf("the condition on %s may have %d characters at most", t.Name, maxFilterText)
	case t.Name == AttrYear:
		_, _, ok = YearRange(value)
	case t.Name == AttrCallNumber:
		low, high := SplitRange(value)
		ok = ok && low+high != ""
	case ok && t.Name == AttrMARC:
		_, ok = ParseMARCTest(value)
	}
	if !ok {
		return fmt.Errorf("%q is not a condition on %s: write it like %q", value, t.Name, t.Example)
	}
	return nil
}
