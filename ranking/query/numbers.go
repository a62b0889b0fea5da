package query

import (
	"slices"
	"strconv"
	"strings"
	"sync"
)

// largestRoman keeps roman numerals to i, v and x. Larger ones spell words: "mix", "di", "li".
const largestRoman = 39

var (
	cardinals = strings.Fields(`zero one two three four five six seven eight nine ten
		eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen`)
	tens              = strings.Fields("twenty thirty forty fifty sixty seventy eighty ninety")
	irregularOrdinals = map[string]string{
		"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth", "nine": "ninth", "twelve": "twelfth",
	}
)

// numberNames lists the ways of saying a number below a million in English, each without spaces, as a compound is indexed.
func numberNames(n int) []string {
	scaled := func(unit int, name string) (names []string) {
		heads := []string{numberNames(n / unit)[0] + name}
		if n/unit == 1 {
			heads = append(heads, name)
		}
		if n%unit == 0 {
			return heads
		}
		rest := numberNames(n % unit)[0]
		for _, head := range heads {
			names = append(names, head+"and"+rest, head+rest)
		}
		return names
	}
	switch {
	case n < 20:
		return []string{cardinals[n]}
	case n < 100 && n%10 == 0:
		return []string{tens[n/10-2]}
	case n < 100:
		return []string{tens[n/10-2] + cardinals[n%10]}
	case n < 1000:
		return scaled(100, "hundred")
	case n > 1100 && n < 2100 && n%100 >= 10: // a year
		return append(scaled(1000, "thousand"), numberNames(n / 100)[0]+numberNames(n % 100)[0])
	}
	return scaled(1000, "thousand")
}

func ordinalName(n int) string {
	name := numberNames(n)[0]
	for cardinal, ordinal := range irregularOrdinals {
		if head, ok := strings.CutSuffix(name, cardinal); ok {
			return head + ordinal
		}
	}
	if head, ok := strings.CutSuffix(name, "y"); ok {
		return head + "ieth"
	}
	return name + "th"
}

func ordinalFigure(n int) string {
	if last := n % 10; last >= 1 && last <= 3 && n/10%10 != 1 {
		return strconv.Itoa(n) + []string{"st", "nd", "rd"}[last-1]
	}
	return strconv.Itoa(n) + "th"
}

func roman(n int) string {
	return strings.Repeat("x", n/10) + []string{"", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"}[n%10]
}

// numeral is a number in all its forms.
type numeral struct {
	value             int
	cardinal, ordinal []string
	roman             string
}

// numerals finds a number by any of its forms. It has every number up to 2,100, and whole thousands up to a million.
var numerals = sync.OnceValue(func() map[string]*numeral {
	byForm := map[string]*numeral{}
	for value := range 1_000_000 {
		if value > 2100 && value%1000 != 0 {
			continue
		}
		n := &numeral{value: value, cardinal: append(numberNames(value), strconv.Itoa(value))}
		if value > 0 && value < 10 {
			n.cardinal = append(n.cardinal, "0"+strconv.Itoa(value))
		}
		if value > 0 && value <= 100 {
			n.ordinal = []string{ordinalName(value), ordinalFigure(value)}
		}
		if value > 0 && value <= largestRoman {
			n.roman = roman(value)
			byForm[n.roman] = n
		}
		for _, form := range slices.Concat(n.cardinal, n.ordinal) {
			byForm[form] = n
		}
	}
	return byForm
})

// Number is the value of a folded word such as "3", "three", "3rd", "third" or "iii".
func Number(word string) (value int, ok bool) {
	if n := numerals()[word]; n != nil {
		return n.value, true
	}
	return 0, false
}

// numberForms lists the forms of a number that may stand for the given one. A roman numeral
// is read either way ("Henry V", "World War II"), but "three" is not "third".
func numberForms(word string) []string {
	switch n := numerals()[word]; {
	case n == nil:
		return nil
	case word == n.roman:
		return slices.Concat(n.cardinal, n.ordinal)
	case slices.Contains(n.ordinal, word):
		return append(slices.Clip(n.ordinal), n.roman)
	default:
		return append(slices.Clip(n.cardinal), n.roman)
	}
}

// continuesNumber reports whether two words in a row are part of one number: "twenty one", "one hundred", "nineteen eighty".
func continuesNumber(left, right string) bool {
	l, r := numerals()[left], numerals()[right]
	switch {
	case l == nil || r == nil || left[0] <= '9' || right[0] <= '9' || left == l.roman || right == r.roman || slices.Contains(l.ordinal, left):
		return false
	case isScale(left) || isScale(right):
		return true
	}
	return l.value >= 20 && l.value%10 == 0 && r.value < 10 || l.value > 10 && l.value <= 20 && r.value >= 10
}

// IsOrdinal is true of a folded word such as "3rd" or "third".
func IsOrdinal(word string) bool {
	n := numerals()[word]
	return n != nil && slices.Contains(n.ordinal, word)
}

func isScale(word string) bool { return word == "hundred" || word == "thousand" }
