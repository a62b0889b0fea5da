package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// scanStamp takes a date apart. It runs for every date of every row, so it
// reads the text once instead of trying layouts in turn.
func scanStamp(cell string) (stamp, bool) {
	s, ok := scanUsualStamp(cell)
	if !ok {
		return scanRareStamp(cell)
	}
	return s, true
}

var (
	// dottedClock is the time of day as Oracle and Db2 write it: 02.05.00.000000.
	dottedClock = regexp.MustCompile(`^(.{8,11})[ -](\d\d?)\.(\d\d)\.(\d\d(?:[.,]\d+)?(?: .*)?)$`)
	// zoneName ends a time such as 17:16:54 US/Eastern or 17:16+01:00[Europe/Paris].
	zoneName = regexp.MustCompile(`^(.+?) ?[ \[]([A-Z][A-Za-z]+(?:/[A-Z][\w+-]+){1,2})\]?$`)
)

// scanRareStamp rewrites the forms that are too rare to slow the others down for.
func scanRareStamp(cell string) (stamp, bool) {
	var zone *time.Location
	if m := zoneName.FindStringSubmatch(cell); m != nil {
		zone = zoneNamed(m[2])
		if zone == nil {
			return stamp{}, false
		}
		cell = m[1]
	}
	s, ok := scanUsualStamp(dottedClock.ReplaceAllString(cell, "$1 $2:$3:$4"))
	s.zone = zone
	return s, ok
}

// zones caches time.LoadLocation, which reads a file each time.
var zones sync.Map

// zoneNamed finds a zone in the IANA database, or gives nil.
func zoneNamed(name string) *time.Location {
	if cached, ok := zones.Load(name); ok {
		return cached.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil
	}
	zones.Store(name, zone)
	return zone
}

func scanUsualStamp(cell string) (stamp, bool) {
	if s, ok := scanNumeric(cell); ok {
		return s, true
	}
	var s stamp
	var parts dateParts
	before, after := cell, ""
	if colon := strings.IndexByte(cell, ':'); colon > 0 {
		start := colon
		for start > 0 && colon-start < 2 && isDigit(cell[start-1]) {
			start--
		}
		var ok bool
		if after, ok = s.scanClock(cell[start:]); !ok {
			return s, false
		}
		before = cell[:start]
	}
	ok := parts.scan(before, &s, false) && parts.scan(after, &s, true) && parts.assign(&s)
	return s, ok
}

// scanNumeric reads the forms that are one number: 20240331, 20240331140500,
// seconds or milliseconds since 1970, and a spreadsheet's count of days.
func scanNumeric(cell string) (stamp, bool) {
	whole, rest := leadingDigits(cell)
	switch {
	case len(whole) == 8 || len(whole) == 14 || len(whole) == 12 && whole >= "19" && whole < "21":
		for _, layout := range []string{"20060102", "200601021504", "20060102150405", "20060102T150405", "20060102T150405Z0700", "20060102 150405", "20060102 1504", "20060102 15:04:05"} {
			if t, err := time.ParseInLocation(layout, cell, time.UTC); err == nil {
				s := stampOf(t)
				_, s.offset = t.Zone()
				s.hasOffset = strings.ContainsAny(rest, "Z+-")
				return s, true
			}
		}
	case rest == "" && (len(whole) == 10 || len(whole) == 13) && whole[0] <= '2':
		// Only the years 2001 to 2065 are accepted, so that few barcodes are taken for a time.
		t := time.UnixMilli(int64(atoi(whole)))
		if len(whole) == 10 {
			t = time.Unix(int64(atoi(whole)), 0)
		}
		s := stampOf(t.UTC())
		s.hasOffset = true
		return s, true
	case (len(whole) == 4 || len(whole) == 5) && (rest == "" || (strings.ContainsRune(".,", rune(rest[0])) && allDigits(rest[1:]))):
		// Day counts from 1908 to 2119 are accepted. A smaller number could be a year.
		days, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		if err == nil && days >= 3000 && days < 80000 {
			return stampOf(fromSerial(days, epoch1900)), true
		}
	}
	return stamp{}, false
}

// The days from which spreadsheets count.
var (
	epoch1900 = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	epoch1904 = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
)

func fromSerial(days float64, epoch time.Time) time.Time {
	whole, fraction := math.Modf(days)
	return epoch.AddDate(0, 0, int(whole)).Add(time.Duration(math.Round(fraction*86400)) * time.Second)
}

// scanClock reads 14:05, 14:05:00.25 or 2:05 PM and any offset, returning what follows.
func (s *stamp) scanClock(text string) (rest string, ok bool) {
	hour, rest := leadingDigits(text)
	minute, rest := leadingDigits(strings.TrimPrefix(rest, ":"))
	if hour == "" || len(minute) != 2 {
		return "", false
	}
	s.hour, s.minute = atoi(hour), atoi(minute)
	if strings.HasPrefix(rest, ":") {
		var second string
		second, rest = leadingDigits(rest[1:])
		if len(second) != 2 {
			return "", false
		}
		s.second = atoi(second)
		if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
			var fraction string
			fraction, rest = leadingDigits(rest[1:])
			s.nanos = atoi((fraction + "00000000")[:9])
		}
	}
	if rest, ok = s.scanMeridiem(trimGap(rest)); !ok {
		return "", false
	}
	midnight := s.hour == 24 && s.minute == 0 && s.second == 0
	if (s.hour > 23 && !midnight) || s.minute > 59 || s.second > 60 {
		return "", false
	}
	return s.scanOffset(trimGap(rest))
}

func (s *stamp) scanMeridiem(text string) (rest string, ok bool) {
	for i, mark := range [...]string{"am", "pm", "a.m.", "p.m.", "a. m.", "p. m."} {
		if len(text) >= len(mark) && strings.EqualFold(text[:len(mark)], mark) {
			ok = s.hour <= 12
			s.hour = s.hour%12 + i%2*12
			return text[len(mark):], ok
		}
	}
	return text, true
}

// scanOffset reads Z, UTC, +01, -0500, +05:30 or GMT+1.
func (s *stamp) scanOffset(text string) (rest string, ok bool) {
	for _, name := range [...]string{"UTC", "GMT", "Z", "z"} {
		if after, found := strings.CutPrefix(text, name); found {
			text, s.hasOffset = after, true
			break
		}
	}
	if text == "" || (text[0] != '+' && text[0] != '-') {
		return text, true
	}
	digits, rest := leadingDigits(text[1:])
	for strings.HasPrefix(rest, ":") && len(digits) < 6 {
		var more string
		more, rest = leadingDigits(rest[1:])
		if len(more) != 2 {
			return "", false
		}
		digits += more
	}
	if digits == "" || len(digits) > 6 {
		return "", false
	}
	if len(digits)%2 == 1 {
		digits = "0" + digits
	}
	for i, unit := 0, 3600; i < len(digits); i, unit = i+2, unit/60 {
		s.offset += atoi(digits[i:i+2]) * unit
	}
	s.hasOffset, ok = true, s.offset <= 16*3600
	if text[0] == '-' {
		s.offset = -s.offset
	}
	return rest, ok
}

func trimGap(text string) string {
	if text == "" || text[0] == '+' || text[0] == '-' {
		return text
	}
	return strings.TrimLeft(text, " \u00a0\u202f")
}

func leadingDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

// atoi converts a few digits that the caller has checked.
func atoi(digits string) int {
	n := 0
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}
