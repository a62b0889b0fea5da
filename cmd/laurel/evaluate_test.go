package main

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/lab/labtest"
)

func TestEvaluate(t *testing.T) {
	l := onDatabase(t, dbtest.URL(t))
	l.ok("import", ingesttest.Folder(t, labtest.Files("long")))
	year := func(more ...string) []string {
		return append([]string{"evaluate", "--as-of", "2025-01-01", "--until", "2026-01-01"}, more...)
	}

	text := l.ok(year("--recommend")...)
	for _, pattern := range []string{`Tested: 80\.`, `Relevance +0\.500 `, `Most Popular +1\.000 .* \+0\.500 `, `multiplier from 1\.1 to 1\.5`, `queries are inferred`} {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("nothing matches %s in:\n%s", pattern, text)
		}
	}
	var report catalog.LabReport
	if err := json.Unmarshal([]byte(l.ok(year("--json", "--sample", "10", "--library", "north")...)), &report); err != nil {
		t.Fatal(err)
	}
	if report.Library != "NORTH" || report.Loans.Tested != 10 || report.Recommendation != nil {
		t.Errorf("got %+v", report)
	}

	l.expect(statusUsage, "evaluate", "--as-of", "2025-01-01")
	l.expect(statusUsage, "evaluate", "--as-of", "2025-01-01", "--until", "2024-01-01")
	l.expect(statusUsage, year("--sample", "0")...)
	l.expect(statusFailed, year("--library", "EAST")...)
	if got := l.expect(statusFailed, "evaluate", "--as-of", "2020-01-01", "--until", "2026-01-01"); !strings.Contains(got.stderr, "date of creation") {
		t.Errorf("before any record existed: %s", got.stderr)
	}
}

func TestRecalcRerunsSavedChecks(t *testing.T) {
	url := dbtest.URL(t)
	l, store := onDatabase(t, url), dbtest.Open(t, url)
	ingesttest.Files(t, store, labtest.Files("long"))
	tree, err := store.Libraries(t.Context())
	if err == nil {
		err = store.AddCheck(t.Context(), catalog.Check{Library: tree.Top().ID, Query: "writer7", Record: "short-7", Top: 1, Place: 1})
	}
	if err != nil {
		t.Fatal(err)
	}
	l.ok("recalc", "--all")
	if checks, err := store.Checks(t.Context()); err != nil || checks[0].Place != 2 {
		t.Errorf("got %+v, %v; want second place", checks, err)
	}
}
