package marc_test

import (
	"strings"
	"testing"

	"laurel/jobs/ingest/marc"
)

func TestUNIMARCEncodings(t *testing.T) {
	for _, c := range []struct{ declared, title, want string }{
		{"0103", "Les Mis\xc2erables", "Les Misérables"},
		{"50  ", "\xc2Ecole fran\xd0caise, c\xfaur", "École française, cœur"},
		{"0103", "Stra\xfbe", "Straße"},
		{"0103", "Les Mis\xe9rables \xe0 l'\xe9cole", "Les Misérables à l'école"},
		{"0103", "Les Misérables", "Les Misérables"},
	} {
		file := iso(' ', "100  \x1fa20100101d1862    m  y0frey"+c.declared+"    ba", "2001 \x1fa"+c.title)
		if got := first(t, file).First("200").Get('a'); got != c.want {
			t.Errorf("%q was read as %q, want %q", c.title, got, c.want)
		}
	}
	if got := first(t, titled(' ', "Les Mis\xc2erables")).First("245").Get('a'); got != "Les Misérables" {
		t.Errorf("in MARC 21 it was read as %q", got)
	}
}

func TestAStrayCharacterShiftsNoCodes(t *testing.T) {
	for _, stray := range []string{"\xe9", "\xe2", "é", "\x00", "\ufffd"} {
		got := first(t, iso('a', "008240305s1989    en"+stray+"           000 1 fre d", "24510\x1faA")).First("008").Data
		if want := "240305s1989    en            000 1 fre d"; got != want {
			t.Errorf("with %q the 008 is %q", stray, got)
		}
	}
}

func first(t *testing.T, file string) marc.Record {
	t.Helper()
	reader, err := marc.NewReader(strings.NewReader(file), marc.Options{})
	check(t, err)
	entry, err := reader.Next()
	check(t, err)
	return entry.Record
}
