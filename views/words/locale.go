package words

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language/display"
)

// Locale is a language and its way with numbers.
type Locale struct {
	Code string // as in the lang attribute
	Name string // in the language itself

	decimal, thousands, percent string
	zeroIsSingular              bool
	languages                   display.Namer
}

// Count picks the form of a message that suits n, and fills n in.
func (l *Locale) Count(message Plural, n int) string {
	form := message.Other
	if n == 1 || (n == 0 && l.zeroIsSingular) {
		form = message.One
	}
	return strings.Replace(form, "{n}", l.Number(n), 1)
}

// Number writes a count, with its digits in groups of three.
func (l *Locale) Number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + l.thousands + digits[i:]
	}
	return digits
}

// Fixed writes a number to so many decimal places. Halves round up, as people expect.
func (l *Locale) Fixed(n float64, places int) string {
	scale := math.Pow10(places)
	return strings.Replace(strconv.FormatFloat(math.Round(n*scale)/scale, 'f', places, 64), ".", l.decimal, 1)
}

// Figure writes a number to four significant digits, without trailing zeros.
func (l *Locale) Figure(n float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(n, 'g', 4, 64), 64) // reads what was just written
	return strings.Replace(strconv.FormatFloat(rounded, 'f', -1, 64), ".", l.decimal, 1)
}

// Percent writes a percentage.
func (l *Locale) Percent(n float64) string { return l.Figure(n) + l.percent }
