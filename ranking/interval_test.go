package ranking

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func TestParseInterval(t *testing.T) {
	for text, want := range map[string]string{
		"2 years": "2 years", "30 DAYS": "30 days", "6 weeks, 2 days": "44 days", "1 mon": "1 month",
		"1 year 6 mons": "18 months", "12:00:00": "12 hours", "604800": "168 hours", "1.5 years": "18 months",
		"1 day 01:30:00": "1 day 1 hour 30 minutes", "2weeks": "2 weeks", "1 year and 3 days": "1 year 3 days",
		"@ 3 mons": "3 months", "0.5 months": "15 days", "30 mons": "2 years 6 months", "": "", "0": "", " 1\u00a0day ": "1 day",
	} {
		interval, err := ParseInterval(text)
		if err != nil || interval.String() != want {
			t.Errorf("ParseInterval(%q) = %q, %v; want %q", text, interval, err, want)
		}
		if again := MustInterval(interval.String()); again != interval {
			t.Errorf("%q does not read back as itself", interval)
		}
	}
	for _, text := range []string{"soon", "-1 day", "1 year 6", "5 fortnights", "3 m", "1,5 years", "2000 years", strings.Repeat("9", 400)} {
		if interval, err := ParseInterval(text); err == nil {
			t.Errorf("ParseInterval(%q) = %q, want an error", text, interval)
		}
	}
}

func TestIntervalLength(t *testing.T) {
	for text, days := range map[string]float64{"1 month": 30, "1 year": 365.25, "12 months": 365.25, "18 months": 545.25, "36:00:00": 1.5} {
		if got := MustInterval(text).Seconds() / 86400; got != days {
			t.Errorf("%s is %v days, want %v", text, got, days)
		}
	}
}

func TestIntervalsFollowTheCalendar(t *testing.T) {
	toronto, err := time.LoadLocation("America/Toronto")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, interval, before, after string }{
		{"2026-03-31 12:00", "1 month", "2026-02-28 12:00", "2026-04-30 12:00"},
		{"2024-02-29 12:00", "1 year", "2023-02-28 12:00", "2025-02-28 12:00"},
		{"2026-03-08 12:00", "1 day", "2026-03-07 12:00", "2026-03-09 12:00"}, // the clocks change
		{"2026-03-08 12:00", "24 hours", "2026-03-07 11:00", "2026-03-09 12:00"},
	} {
		const layout = "2006-01-02 15:04"
		from, _ := time.ParseInLocation(layout, c.from, toronto)
		interval := MustInterval(c.interval)
		if before, after := interval.Before(from).Format(layout), interval.After(from).Format(layout); before != c.before || after != c.after {
			t.Errorf("%s ± %s = %s, %s; want %s, %s", c.from, c.interval, before, after, c.before, c.after)
		}
	}
}

func TestRecencyWeights(t *testing.T) {
	for _, c := range []struct {
		horizon, interval string
		scale             float64
		want              []float64
	}{
		{"6 months", "1 month", 6, []float64{6, 5, 4, 3, 2, 1, 1, 1}},
		{"3 weeks", "1 week", 0, []float64{3, 2, 1, 1}},
		{"5 years", "1 year", 2, []float64{2, 1.75, 1.5, 1.25, 1, 1}},
		{"1 week", "1 week", 0, []float64{2, 1}},
		{"1 day", "1 week", 2.5, []float64{2.5, 1}},
		{"5 days", "2 days", 0, []float64{3, 2, 1}}, // 2.5 intervals round up
		{"", "1 day", 9, []float64{1, 1}},
	} {
		badge := Badge{Parameter: Circulations, ImportanceHorizon: MustInterval(c.horizon), ImportanceInterval: MustInterval(c.interval), ImportanceScale: c.scale}
		for k, want := range c.want {
			if got := badge.Recency().Weight(float64(k)); got != want {
				t.Errorf("%+v: an event %d intervals old counts %v, want %v", c, k, got, want)
			}
		}
	}
}
