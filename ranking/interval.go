package ranking

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	day         = 24 * time.Hour
	daysInMonth = 30
	daysInYear  = 365.25
	maxYears    = 1000
)

// Interval is a span of calendar time. Months, days and clock time are kept
// apart, as PostgreSQL keeps them, because their lengths vary. The zero value is no time.
type Interval struct {
	months, days int
	seconds      float64
}

var (
	intervalClock = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?`)
	intervalPart  = regexp.MustCompile(`^(\d+(?:\.\d+)?|\.\d+)\s*([a-z]*)`)
	intervalGap   = regexp.MustCompile(`^(?:[\s,@+]|and\b)*`)
)

// ParseInterval reads "2 years", "6 weeks, 2 days", PostgreSQL's "1 year 6 mons"
// and "12:00:00", or a bare number of seconds. Empty text is the zero interval.
func ParseInterval(text string) (Interval, error) {
	var sum intervalSum
	whole := strings.ToLower(strings.Join(strings.Fields(text), " "))
	for rest := skipGap(whole); rest != ""; rest = skipGap(rest) {
		if m := intervalClock.FindStringSubmatch(rest); m != nil {
			sum.seconds += number(m[1])*3600 + number(m[2])*60 + number(m[3])
			rest = rest[len(m[0]):]
			continue
		}
		m := intervalPart.FindStringSubmatch(rest)
		if m == nil || (m[2] == "" && m[0] != whole) || !sum.add(number(m[1]), m[2]) {
			return Interval{}, fmt.Errorf("%q is not a length of time; write it like “30 days”, “6 months” or “2 years”", text)
		}
		rest = rest[len(m[0]):]
	}
	if sum.months/12+(sum.days+sum.seconds/day.Seconds())/daysInYear > maxYears {
		return Interval{}, fmt.Errorf("%q is longer than %d years", text, maxYears)
	}
	return sum.interval(), nil
}

// MustInterval is ParseInterval for text written in the program.
func MustInterval(text string) Interval {
	interval, err := ParseInterval(text)
	if err != nil {
		panic(err)
	}
	return interval
}

func skipGap(text string) string { return text[len(intervalGap.FindString(text)):] }

// number reads digits that a pattern has matched. An absent group is 0 and an overflow is infinite.
func number(digits string) float64 {
	n, _ := strconv.ParseFloat(digits, 64)
	return n
}

// intervalSum is an interval being added up, before fractions are carried downwards.
type intervalSum struct{ months, days, seconds float64 }

func (s *intervalSum) add(n float64, unit string) bool {
	switch unit {
	case "year", "years", "yr", "yrs", "y":
		s.months += 12 * n
	case "month", "months", "mon", "mons", "mo", "mos":
		s.months += n
	case "week", "weeks", "wk", "wks", "w":
		s.days += 7 * n
	case "day", "days", "d":
		s.days += n
	case "hour", "hours", "hr", "hrs", "h":
		s.seconds += 3600 * n
	case "minute", "minutes", "min", "mins":
		s.seconds += 60 * n
	case "second", "seconds", "sec", "secs", "s", "":
		s.seconds += n
	default:
		return false
	}
	return true
}

func (s *intervalSum) interval() Interval {
	months, part := math.Modf(s.months)
	days, part := math.Modf(s.days + part*daysInMonth)
	return Interval{int(months), int(days), math.Round((s.seconds+part*day.Seconds())*1e3) / 1e3}
}

// IsZero reports whether the interval is no time at all.
func (i Interval) IsZero() bool { return i == Interval{} }

// Seconds is the interval's length, with a month of 30 days and a year of 365.25.
func (i Interval) Seconds() float64 {
	days := float64(i.months/12)*daysInYear + float64(i.months%12*daysInMonth+i.days)
	return days*day.Seconds() + i.seconds
}

// Before is the time this long before t, on the calendar of t's zone.
func (i Interval) Before(t time.Time) time.Time { return i.shift(t, -1) }

// After is the time this long after t, on the calendar of t's zone.
func (i Interval) After(t time.Time) time.Time { return i.shift(t, 1) }

// shift stops at the end of a short month, where time.AddDate would run over into the next.
func (i Interval) shift(t time.Time, sign int) time.Time {
	if i.months != 0 || i.days != 0 {
		year, month, date := t.Date()
		month += time.Month(sign * i.months)
		date = min(date, time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day())
		t = time.Date(year, month, date+sign*i.days, t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), t.Location())
	}
	return time.UnixMilli(t.UnixMilli() + int64(sign)*int64(math.Round(i.seconds*1e3))).
		Add(time.Duration(t.Nanosecond()) % time.Millisecond).In(t.Location())
}

// String formats the interval so that ParseInterval reads it back. The zero interval is empty.
func (i Interval) String() string {
	var parts []string
	add := func(n float64, unit string) {
		if n != 1 {
			unit += "s"
		}
		if n != 0 {
			parts = append(parts, strconv.FormatFloat(n, 'f', -1, 64)+" "+unit)
		}
	}
	if i.months%12 == 0 || i.months > 24 {
		add(float64(i.months/12), "year")
		add(float64(i.months%12), "month")
	} else {
		add(float64(i.months), "month")
	}
	if i.days%7 == 0 {
		add(float64(i.days/7), "week")
	} else {
		add(float64(i.days), "day")
	}
	add(math.Floor(i.seconds/3600), "hour")
	add(math.Floor(math.Mod(i.seconds, 3600)/60), "minute")
	add(math.Round(math.Mod(i.seconds, 60)*1e3)/1e3, "second")
	return strings.Join(parts, " ")
}

// MarshalText implements encoding.TextMarshaler.
func (i Interval) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalJSON takes an interval as text or as a number of seconds.
func (i *Interval) UnmarshalJSON(data []byte) (err error) {
	if string(data) != "null" {
		*i, err = ParseInterval(string(bytes.Trim(data, `"`)))
	}
	return err
}
