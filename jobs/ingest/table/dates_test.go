package table_test

import (
	"errors"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"

	"laurel/jobs/ingest/table"
)

func TestDatesAsDatabasesWriteThem(t *testing.T) {
	want := time.Date(2024, 3, 25, 14, 5, 0, 0, time.UTC)
	for _, cell := range []string{
		"202403251405", "25-MAR-24 02.05.00.000000 PM", "2024-03-25-14.05.00.000000", "25.03.2024 14.05.00",
		"2024-03-25 10:05:00 US/Eastern", "2024-03-25T15:05+01:00[Europe/Paris]", "25-MAR-24 10.05.00 AM America/New_York",
	} {
		if got, err := table.ParseTime(cell, time.UTC, ""); err != nil || !got.Equal(want) {
			t.Errorf("%q is %v, %v", cell, got, err)
		}
	}
	if _, err := table.ParseTime("2024-03-25 10:05 Mars/Olympus", time.UTC, ""); err == nil {
		t.Error("an unknown zone was accepted")
	}
}

func chicago(t testing.TB) *time.Location {
	t.Helper()
	zone, err := time.LoadLocation("America/Chicago")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func TestParseTime(t *testing.T) {
	for want, cells := range map[string][]string{
		"2024-03-25T00:00:00-05:00": {
			"2024-03-25", "2024/3/25", "20240325", "3/25/2024", "25/03/24", "25.03.2024", "25. 3. 2024", "25-Mar-24", "25MAR2024",
			"March 25, 2024", "Monday, March 25th, 2024", "25 mars 2024", "25. März 2024", "25 de marzo de 2024", "2024年3月25日",
			"45376", "3/25/2024 12:00 AM", "2024-03-24 24:00:00",
		},
		"2024-03-25T14:05:00-05:00": {
			"2024-03-25T14:05", "2024-03-25 14:05:00", "2024-03-25T19:05:00Z", "2024-03-25 20:05:00+01", "2024-03-26 00:35:00.000+05:30",
			"2024-03-25 15:05:00 -0400", "2024-03-25 19:05:00 UTC", "2024-03-25 15:05 EDT", "3/25/2024 2:05 PM", "3/25/24 2:05:00\u202fp.m.",
			"Mon Mar 25 14:05:00 2024 CDT", "Mon, 25 Mar 2024 19:05:00 GMT", "March 25, 2024 at 2:05pm", "20240325T190500Z", "20240325140500",
			"45376.586805556", "45376,586805556", "1711393500", "1711393500000",
		},
		"2024-03-25T14:05:00.25-05:00": {"2024-03-25 14:05:00.25"},
		"2024-11-03T01:30:00-06:00":    {"2024-11-03 01:30 CST"},
		"1962-05-05T00:00:00-05:00":    {"5/5/62"},
	} {
		for _, cell := range cells {
			if got, err := table.ParseTime(cell, chicago(t), ""); err != nil || got.Format(time.RFC3339Nano) != want {
				t.Errorf("%q: %s, %v; want %s", cell, got.Format(time.RFC3339Nano), err, want)
			}
		}
	}
	for _, cell := range []string{
		"", "soon", "2024", "12", "14:05", "Mar 2024", "2023-02-29", "2024-13-01", "13/13/2024", "2024-03-25 25:00", "2024-03-25 14:05 PM",
		"2024-03-25 14:05 XYZ", "2024-03-25 14:05+99", "0024-03-25", "1/25/202", "31234000123456", "########", "infinity",
	} {
		if got, err := table.ParseTime(cell, time.UTC, ""); err == nil || errors.Is(err, table.ErrDateOrder) {
			t.Errorf("%q: %v, %v", cell, got, err)
		}
	}
}

func TestADayWithoutAMidnightKeepsItsDate(t *testing.T) {
	zone, err := time.LoadLocation("America/Santiago")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := table.ParseTime("2024-09-08", zone, ""); err != nil || got.Day() != 8 {
		t.Errorf("%v, %v", got, err)
	}
}

func TestOrderIsSettledFromWholeColumns(t *testing.T) {
	for _, c := range []struct {
		rows  string
		order table.Order
		want  string
	}{
		{"01/02/2024,\n13/02/2024,\n", "", "2024-02-01"},
		{"01/02/2024,\n,02/13/2024\n", "", "2024-01-02"},
		{"01/02/2024,\n\"broken\n31/31/2024,02/13/2024\n", "", "2024-01-02"},
		{"01/02/2024,\n", table.DayFirst, "2024-02-01"},
		{"02/02/2024,\n", "", "2024-02-02"},
		{"2024-02-01,\n01/02/2024,\n", "", "2024-02-01"},
		{"01/02/2024,\n03/04/2024,\n", "", `such as "01/02/2024" on line 3, could have its day or its month first: give --date-order`},
		{"13/02/2024,\n02/13/2024,\n", "", `"13/02/2024" on line 3 has the day first but "02/13/2024" on line 4 has the month first`},
		{"13/02/2024,\n", table.MonthFirst, "is not a date in the order mdy"},
	} {
		r := open(t, "Loans 25/12/2024\nid,back\n"+c.rows, table.Options{})
		if _, err := r.FindHeader(hasID); err != nil {
			t.Fatal(err)
		}
		row, _ := r.Next()
		date, err := r.Dates(time.UTC, c.order, 0, 1, -1).Parse(row.Get(0))
		got := date.Format(time.DateOnly)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) || errors.Is(err, table.ErrDateOrder) != strings.Contains(got, "--date-order") {
			t.Errorf("%q: got %q, want %q", c.rows, got, c.want)
		}
	}
}

func TestReadsBackWhatGoWrites(t *testing.T) {
	layouts := map[string]table.Order{
		time.RFC3339: "", time.RFC1123Z: "", time.UnixDate: "", "2006-01-02 15:04:05-07": "",
		"1/2/06 3:04:05 PM -0700": table.MonthFirst, "02.01.2006 15:04:05 MST": table.DayFirst,
	}
	zone := chicago(t)
	rapid.Check(t, func(rt *rapid.T) {
		want := time.Unix(rapid.Int64Range(0, 2e9).Draw(rt, "time"), 0).In(zone)
		for layout, order := range layouts {
			if got, err := table.ParseTime(want.Format(layout), zone, order); err != nil || !got.Equal(want) {
				rt.Fatalf("%q: %v, %v", want.Format(layout), got, err)
			}
		}
	})
}

func FuzzCells(f *testing.F) {
	for _, seed := range []string{"2024-03-25T14:05:00.25+05:30", "3/4/24 2:05 p.m. EST", "25. März 2024", "45376,5", "1.234,5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		if got, err := table.ParseTime(cell, time.UTC, table.DayFirst); err == nil && (got.Year() < 999 || got.Year() > 10000) {
			t.Errorf("%q is %v", cell, got)
		}
		if n, err := table.Count(cell); err == nil && n < 0 {
			t.Errorf("%q counts %d", cell, n)
		}
	})
}
