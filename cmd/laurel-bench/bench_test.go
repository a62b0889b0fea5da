package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db/dbtest"
)

func TestVerdicts(t *testing.T) {
	const ms = time.Millisecond
	var r report
	r.atMost("", 30*ms, 10*ms, 3)
	r.atMost("", 31*ms, 10*ms, 3)
	r.faster("", 10*ms, 100*ms, 10)
	r.faster("", 20*ms, 10*ms, 2)
	r.within("", 5*ms, 10*ms, 15*ms)
	r.within("", 26*ms, 10*ms, 15*ms)
	for i, want := range []string{"3x", "3.1x", "10.0x faster", "2.0x slower", "5.0 ms less", "16.0 ms more"} {
		if got := r.rows[i]; got.result != want || got.met != (i%2 == 0) {
			t.Errorf("row %d is %q, met %v; want %q", i, got.result, got.met, want)
		}
	}
}

func TestAFolderInUseIsRefused(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "precious"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := openBench(options{Work: folder}); err == nil {
		t.Error("somebody else's folder was taken")
	}
	work := filepath.Join(folder, "work")
	if _, err := openBench(options{Work: work, Records: 500}); err != nil {
		t.Fatal(err)
	}
	if b, err := openBench(options{Work: work}); err != nil || b.manifest.Library.Records != 500 {
		t.Errorf("the folder's library was not reused: %v", err)
	}
	if _, err := openBench(options{Work: work, Records: 600}); err == nil {
		t.Error("a library of another size was accepted")
	}
}

func TestOnlyMissingStagesAreAdded(t *testing.T) {
	for _, c := range []struct {
		asked string
		has   manifest
		want  string
	}{
		{"api", manifest{}, "generate import lucene api"},
		{"api", manifest{Generated: true, Import: 1, Lucene: true}, "api"},
		{"search load", manifest{Generated: true, Import: 1}, "baseline search load"},
		{"import", manifest{Generated: true, Baseline: 1, Import: 1}, "import"},
	} {
		var got []string
		for _, s := range plan(strings.Fields(c.asked), &c.has) {
			got = append(got, s.name)
		}
		if !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("%s runs %v, want %s", c.asked, got, c.want)
		}
	}
}

// realLibrary repeats three records, of which one is deleted, up to a hundred.
func realLibrary(t *testing.T) options {
	t.Helper()
	const records = `=LDR  00000nam a2200000 i 4500
=001  a
=245  10$aThe gardens of Kyōto :$ba history /$cby Ada Moss.
=952  \\$aELSEWHERE$p123

=LDR  00000dam a2200000 i 4500
=001  b
=245  10$aWithdrawn

=LDR  00000nam a2200000 i 4500
=001  c
=245  10$aHistory of the garden.
`
	o := options{Work: t.TempDir(), MARC: t.TempDir(), Records: synthetic.MinRecords, Lucene: "/usr/share/java"}
	for name, text := range map[string]string{"records.mrk": records, "README": "Not MARC."} {
		if err := os.WriteFile(filepath.Join(o.MARC, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return o
}

func TestRealRecordsAreRepeated(t *testing.T) {
	o := realLibrary(t)
	if _, err := openBench(o); err != nil {
		t.Fatal(err)
	}
	b, err := openBench(options{Work: o.Work})
	if err != nil {
		t.Fatal(err)
	}
	l := b.manifest.Library
	if r := l.Record(98); l.Distinct() != 2 || r.ID != "99" || r.Text() != "The gardens of Kyōto: a history by Ada Moss" {
		t.Errorf("of %d distinct records, record %s is %q", l.Distinct(), r.ID, r.Text())
	}
	if err := b.generate(t.Context()); err != nil {
		t.Fatal(err)
	}
	written, err := os.ReadFile(b.path(filesFolder, "records.mrc"))
	if text := string(written); err != nil || strings.Count(text, "Kyōto") != 50 || strings.Contains(text, "ELSEWHERE") {
		t.Errorf("want 50 copies of a record, without its item: %v", err)
	}
	if _, err := openBench(options{Work: o.Work, MARC: t.TempDir()}); err == nil {
		t.Error("other records were accepted")
	}

	s, seen := newSample(l), map[string]bool{}
	for _, q := range append(s.typedQueries(3), s.typedQueries(50)...) {
		if seen[q.text] || strings.Contains(q.text, "history by") {
			t.Errorf("%s is a repeat, or runs from one field into the next", q.text)
		}
		seen[q.text] = true
	}
	for _, want := range []string{"kyōto", "ada moss", "the gardens of kyōto a history", `"of the garden"`, "gard*"} {
		if !seen[want] {
			t.Errorf("%s was never drawn", want)
		}
	}
}

func TestLuceneStemsAndKeepsStopWords(t *testing.T) {
	dbtest.Slow(t, "it runs Java")
	b, err := openBench(realLibrary(t))
	if err != nil {
		t.Fatal(err)
	}
	classPath, err := findLucene(t.Context(), b.Lucene)
	if err != nil {
		t.Skip(err)
	}
	if err := b.indexWithLucene(t.Context()); err != nil {
		t.Fatal(err)
	}
	want := map[string]int{"gardening": 100, "the": 100, "kyoto history": 50, `"of the"`: 50, "kyō*": 50, "withdrawn": 0}
	var queries []typedQuery
	for text := range want {
		queries = append(queries, typedQuery{text: text})
	}
	measured, err := b.searchWithLucene(t.Context(), classPath, queries)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range measured {
		if m.matches != want[m.text] || m.took <= 0 {
			t.Errorf("%s has %d matches in %v, want %d", m.text, m.matches, m.took, want[m.text])
		}
	}
}
