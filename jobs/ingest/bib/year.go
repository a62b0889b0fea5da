package bib

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

const (
	// lastYear rules out 9999 and the years of other calendars.
	lastYear = 2200
	// firstPrintedYear is about when printing began. An earlier year in 008 is a mistake if the imprint has a later one.
	firstPrintedYear = 1450
	// yearsAhead is how far in the future a forthcoming title may be dated.
	yearsAhead = 2
)

// readYear takes the year of publication from 008, unless that is implausible, and otherwise from the imprint.
func (d *describer) readYear(fixed codes) {
	coded := d.codedYear(fixed)
	if coded < firstPrintedYear && d.imprintYear >= firstPrintedYear {
		coded = 0
	}
	r := &d.Record
	r.Year = cmp.Or(coded, d.imprintYear)
	if strings.Trim(d.imprintDate, "c©℗p[] ") != strconv.Itoa(r.Year) && strings.ContainsAny(d.imprintDate, digits) {
		r.Date = d.imprintDate
	}
}

func (d *describer) codedYear(fixed codes) int {
	year, second := atoi(fixed.span(7, 11)), atoi(fixed.span(11, 15))
	switch fixed.at(6) {
	case 'b': // before the common era
		return 0
	case 'r': // a reissue and its original, which are often the wrong way round
		if year > 0 && year != d.imprintYear && d.isPlausible(second) {
			year = max(year, second)
		}
	}
	if !d.isPlausible(year) {
		return 0
	}
	return year
}

func (d *describer) isPlausible(year int) bool {
	if now := d.options.Now; !now.IsZero() && !d.verbatim {
		return year > 0 && year <= now.Year()+yearsAhead
	}
	return year > 0 && year <= lastYear
}

// correctedYear matches a year with which the cataloguer corrects or converts the printed one: "1963 [i.e. 1964]", "1380 [2001]".
var correctedYear = regexp.MustCompile(`\d\W* \[(?:i\. ?e\.,? |that is,? )?(\d{4})`)

// findYear is the year that an imprint's date gives, or 0.
func (d *describer) findYear(date string) int {
	if strings.Contains(date, " [") {
		if match := correctedYear.FindStringSubmatch(date); match != nil {
			date = match[1] + " " + date
		}
	}
	for run := range strings.FieldsFuncSeq(date, func(r rune) bool { return r < '0' || r > '9' }) {
		if year := atoi(run); len(run) == 4 && year >= 1000 && d.isPlausible(year) {
			return year
		}
	}
	return 0
}
