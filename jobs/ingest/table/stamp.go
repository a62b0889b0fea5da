package table

import (
	"fmt"
	"time"
)

// stamp is a date and time as written, before a zone and an order are applied.
type stamp struct {
	year, month, day int
	unordered        bool // month and day may be the other way round

	hour, minute, second, nanos int

	hasOffset    bool
	offset       int            // seconds east of UTC
	abbreviation string         // such as EST
	zone         *time.Location // if it names one, such as US/Eastern
}

// needsOrder reports whether the stamp is a date whose meaning depends on the order.
func (s stamp) needsOrder() bool {
	return s.unordered && s.month != s.day && (s.valid() || s.swapped().valid())
}

// onlyOrder is the one order in which the stamp is a date, if there is just one.
func (s stamp) onlyOrder() Order {
	switch monthFirst, dayFirst := s.valid(), s.swapped().valid(); {
	case monthFirst && !dayFirst:
		return MonthFirst
	case dayFirst && !monthFirst:
		return DayFirst
	}
	return ""
}

func (s stamp) swapped() stamp {
	s.month, s.day = s.day, s.month
	return s
}

func (s stamp) valid() bool {
	if s.year < 1000 || s.year > 9999 || s.month < 1 || s.month > 12 || s.day < 1 {
		return false
	}
	return s.day <= 28 || s.day <= time.Date(s.year, time.Month(s.month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

func (s stamp) resolve(cell string, zone *time.Location, order Order) (time.Time, error) {
	if s.needsOrder() {
		only := s.onlyOrder()
		switch {
		case order == "" && only == "":
			return time.Time{}, fmt.Errorf("%s could have its day or its month first: %w", quote(cell), ErrDateOrder)
		case order != "" && only != "" && order != only:
			return time.Time{}, fmt.Errorf("%s is not a date in the order %s", quote(cell), order)
		case order == DayFirst || only == DayFirst:
			s = s.swapped()
		}
	}
	if !s.valid() {
		return time.Time{}, fmt.Errorf("%s is not a day in the calendar", quote(cell))
	}
	if s.hasOffset {
		return s.in(time.UTC).Add(-time.Duration(s.offset) * time.Second).In(zone), nil
	}
	if s.zone != nil {
		return s.in(s.zone).In(zone), nil
	}
	t := s.in(zone)
	if t.Day() != s.day && s.hour == 0 {
		// Where clocks go forward at midnight, the day begins at one.
		t = t.Add(time.Hour)
	}
	if s.abbreviation == "" {
		return t, nil
	}
	// The zone's own names come first: CST is also China's, and the name
	// tells apart the two readings of the hour when clocks go back.
	for _, near := range []time.Time{t, t.Add(-time.Hour), t.Add(time.Hour)} {
		if name, offset := near.Zone(); name == s.abbreviation {
			return s.in(time.FixedZone(name, offset)).In(zone), nil
		}
	}
	if hours, ok := zoneHours[s.abbreviation]; ok {
		return s.in(time.FixedZone(s.abbreviation, hours*3600)).In(zone), nil
	}
	return time.Time{}, fmt.Errorf("%s names a time zone that is not known: write an offset such as +01:00", quote(cell))
}

func (s stamp) in(zone *time.Location) time.Time {
	return time.Date(s.year, time.Month(s.month), s.day, s.hour, s.minute, s.second, s.nanos, zone)
}

func stampOf(t time.Time) stamp {
	return stamp{
		year: t.Year(), month: int(t.Month()), day: t.Day(),
		hour: t.Hour(), minute: t.Minute(), second: t.Second(), nanos: t.Nanosecond(),
	}
}

var zoneHours = map[string]int{
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
	"AKST": -9, "AKDT": -8, "HST": -10, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3,
	"JST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}
