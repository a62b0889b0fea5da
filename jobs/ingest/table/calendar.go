package table

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// dateParts are the numbers and the month's name around a clock time.
type dateParts struct {
	numbers [3]string
	count   int
	month   time.Month
}

func (p *dateParts) scan(text string, s *stamp, afterClock bool) bool {
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case isDigit(text[0]):
			var digits string
			digits, text = leadingDigits(text)
			if p.count == len(p.numbers) || len(digits) > 4 {
				return false
			}
			p.numbers[p.count] = digits
			p.count++
		case strings.ContainsRune("-/., \u00a0\u202f–‑年月日", r) || text == "T":
			text = text[size:]
		case unicode.IsLetter(r):
			end := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) })
			if end < 0 {
				end = len(text)
			}
			if !p.word(text[:end], s, afterClock) {
				return false
			}
			text = text[end:]
		default:
			return false
		}
	}
	return true
}

// word takes a month, a zone's abbreviation, or a word that adds nothing.
func (p *dateParts) word(word string, s *stamp, afterClock bool) bool {
	if month, ok := MonthNamed(word); ok && p.month == 0 {
		p.month = month
		return true
	}
	switch lower := strings.ToLower(word); lower {
	case "t", "st", "nd", "rd", "th", "er", "of", "at", "de",
		"mon", "tue", "tues", "wed", "thu", "thur", "thurs", "fri", "sat", "sun",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday":
		return true
	case "utc", "gmt":
		s.hasOffset = true
		return true
	}
	if afterClock && s.abbreviation == "" && word == strings.ToUpper(word) {
		s.abbreviation = word
		return true
	}
	return false
}

// assign decides which number is which.
func (p *dateParts) assign(s *stamp) bool {
	first, second, third := p.numbers[0], p.numbers[1], p.numbers[2]
	var year string
	switch {
	case p.month != 0 && p.count == 2 && len(first) == 4:
		year, s.month, s.day = first, int(p.month), atoi(second)
	case p.month != 0 && p.count == 2:
		year, s.month, s.day = second, int(p.month), atoi(first)
	case p.month != 0 || p.count != 3:
		return false
	case len(first) == 4:
		year, s.month, s.day = first, atoi(second), atoi(third)
	default:
		year, s.month, s.day, s.unordered = third, atoi(first), atoi(second), true
	}
	s.year = atoi(year)
	if len(year) == 2 {
		s.year = 1950 + (s.year+50)%100
	}
	return len(year) == 2 || len(year) == 4
}

// monthNames are English, French, German and Spanish, as Normalise leaves them.
var monthNames = [12][]string{
	{"january", "janvier", "januar", "enero"},
	{"february", "fevrier", "februar", "febrero"},
	{"march", "mars", "marz", "mrz", "marzo"},
	{"april", "avril", "abril"},
	{"may", "mai", "mayo"},
	{"june", "juin", "juni", "junio"},
	{"july", "juillet", "juli", "julio"},
	{"august", "aout", "agosto"},
	{"september", "septembre", "septiembre"},
	{"october", "octobre", "oktober", "octubre"},
	{"november", "novembre", "noviembre"},
	{"december", "decembre", "dezember", "diciembre"},
}

// MonthNamed finds a month by its name, or by three or more letters that begin no other.
func MonthNamed(name string) (time.Month, bool) {
	if len(name) < 3 {
		return 0, false
	}
	name = Normalise(name)
	var found time.Month
	for i, names := range monthNames {
		for _, full := range names {
			if month := time.Month(i + 1); strings.HasPrefix(full, name) && month != found {
				if found != 0 {
					return 0, false
				}
				found = month
			}
		}
	}
	return found, found != 0
}
