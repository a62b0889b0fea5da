package words

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
	"golang.org/x/text/message"
	"golang.org/x/text/number"
)

// Locale is a language, with Unicode's rules for its numbers and plurals.
type Locale struct {
	Code string // as in the lang attribute
	Name string // in the language itself

	tag       language.Tag
	printer   *message.Printer
	languages display.Namer
}

func newLocale(tag language.Tag, name string, names *display.Dictionary) Locale {
	return Locale{Code: tag.String(), Name: name, tag: tag, printer: message.NewPrinter(tag), languages: names.Languages()}
}

// Count picks the form of a message that suits n, and fills n in.
func (l *Locale) Count(message Plural, n int) string {
	form := message.Other
	if plural.Cardinal.MatchPlural(l.tag, max(n, -n), 0, 0, 0, 0) == plural.One {
		form = message.One
	}
	return strings.Replace(form, "{n}", l.Number(n), 1)
}

// Number writes a count, with its digits in groups of three.
func (l *Locale) Number(n int) string { return l.printer.Sprint(number.Decimal(n)) }

// Fixed writes a number to so many decimal places. Halves round up, as people expect.
func (l *Locale) Fixed(n float64, places int) string {
	scale := math.Pow10(places)
	return l.printer.Sprint(number.Decimal(math.Round(n*scale)/scale, number.Scale(places), number.NoSeparator()))
}

// Figure writes a number to four significant digits, without trailing zeros.
func (l *Locale) Figure(n float64) string {
	return l.printer.Sprint(number.Decimal(fourDigits(n), number.MaxFractionDigits(12), number.NoSeparator()))
}

// Percent writes a percentage, as Figure does a number.
func (l *Locale) Percent(n float64) string {
	return l.printer.Sprint(number.Percent(fourDigits(n)/100, number.MaxFractionDigits(6), number.NoSeparator()))
}

func fourDigits(n float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(n, 'g', 4, 64), 64) // reads what was just written
	return rounded
}
