package bib_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

var now = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

// record reads lines of MarcEdit text under a leader with the given status, type and level.
func record(t testing.TB, codes string, lines ...string) marc.Record {
	t.Helper()
	text := "=LDR  00000" + codes + " a2200000 a 4500\n=" + strings.Join(lines, "\n=")
	reader, err := marc.NewReader(strings.NewReader(text), marc.Options{})
	check(t, err)
	entry, err := reader.Next()
	check(t, err)
	return entry.Record
}

func describe(t testing.TB, r marc.Record, options bib.Options) bib.Described {
	t.Helper()
	options.Now = now
	described, err := bib.Describe(r, options)
	check(t, err)
	return described
}

// book describes a book with an id, a title and the lines.
func book(t testing.TB, lines ...string) bib.Described {
	t.Helper()
	return describe(t, record(t, "nam", append(lines, "001  1", "245  00$aTitle")...), bib.Options{})
}

// fixed is an 008 of 2001 with codes at the given positions.
func fixed(codes map[int]string) string {
	field := []byte("010203s2001    xx                  eng d")
	for at, code := range codes {
		copy(field[at:], code)
	}
	return "008  " + string(field)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}
