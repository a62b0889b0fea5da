package ranking

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// DayOfYear is a day that comes every year. Its zero value is "not set".
type DayOfYear struct {
	Month time.Month
	Day   int
}

// ParseDayOfYear reads "12-01", "1 December" or "Dec 1". Empty text gives the zero value.
func ParseDayOfYear(text string) (DayOfYear, error) {
	text = strings.Join(strings.Fields(text), " ")
	if text == "" {
		return DayOfYear{}, nil
	}
	for _, layout := range []string{"01-02", "2 January", "2 Jan", "January 2", "Jan 2"} {
		if t, err := time.Parse(layout, text); err == nil {
			return DayOfYear{t.Month(), t.Day()}, nil
		}
	}
	return DayOfYear{}, fmt.Errorf("%q is not a day of the year: write it like 1 December or 12-01", text)
}

// IsZero reports whether the day is not set.
func (d DayOfYear) IsZero() bool { return d == DayOfYear{} }

func (d DayOfYear) String() string {
	if d.IsZero() {
		return ""
	}
	return fmt.Sprintf("%d %s", d.Day, d.Month)
}

// MarshalText writes the month and the day, as in "12-01".
func (d DayOfYear) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%02d-%02d", d.Month, d.Day), nil
}

// UnmarshalJSON takes what ParseDayOfYear does, and null.
func (d *DayOfYear) UnmarshalJSON(data []byte) (err error) {
	var text string
	if err := json.Unmarshal(data, &text); err != nil {
		return err
	}
	*d, err = ParseDayOfYear(text)
	return err
}

func (d DayOfYear) compare(other DayOfYear) int {
	return cmp.Or(cmp.Compare(d.Month, other.Month), cmp.Compare(d.Day, other.Day))
}

// Season is the part of each year from one day to another, both included. It may
// run over the new year. Its zero value is the whole year.
type Season struct {
	From  DayOfYear `json:"from"`
	Until DayOfYear `json:"until"`
}

// IsZero reports whether there is no season.
func (s Season) IsZero() bool { return s == Season{} }

func (s Season) String() string {
	if s.IsZero() {
		return ""
	}
	return s.From.String() + " to " + s.Until.String()
}

// Includes goes by the date in t's own zone.
func (s Season) Includes(t time.Time) bool {
	day := DayOfYear{t.Month(), t.Day()}
	begun, ended := day.compare(s.From) >= 0, day.compare(s.Until) > 0
	if s.From.compare(s.Until) > 0 {
		return begun || !ended
	}
	return s.IsZero() || begun && !ended
}

// nextChange is the first midnight after t at which the season begins or ends. It reports false if there is none within a year.
func (s Season) nextChange(t time.Time) (time.Time, bool) {
	for days := 1; days <= 366 && !s.IsZero(); days++ {
		midnight := time.Date(t.Year(), t.Month(), t.Day()+days, 0, 0, 0, 0, t.Location())
		if s.Includes(midnight) != s.Includes(t) {
			return midnight, true
		}
	}
	return time.Time{}, false
}
