package marc_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/marc"
	"laurel/jobs/ingest/marc/internal/marc8"
)

func sample(t *testing.T, path string) string {
	content, err := os.ReadFile(filepath.Join(dbtest.Data(t, "marc"), path))
	check(t, err)
	return string(content)
}

func TestEverySampleGivesItsListedCount(t *testing.T) {
	counts := map[string]string{}
	for line := range strings.Lines(sample(t, "../sources.tsv")) {
		columns := strings.Split(line, "\t")
		counts[strings.TrimPrefix(columns[0], "marc/")] = columns[5]
	}
	files := 0
	check(t, fs.WalkDir(os.DirFS(dbtest.Data(t, "marc")), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(counts[path], " lines") {
			return err
		}
		files++
		got := read(sample(t, path), marc.Options{})
		want, _, _ := strings.Cut(counts[path], " ")
		if strconv.Itoa(len(got.records)) != want || len(got.broken) > 0 || got.fatal != nil {
			t.Errorf("%s: %d records, want %q; broken %v; fatal %v", path, len(got.records), want, got.broken, got.fatal)
		}
		for _, record := range got.records {
			checkSound(t, record)
		}
		return nil
	}))
	if files == 0 {
		t.Error("there are no samples")
	}
}

// wholeMarks evens out the two ways in which converters write a mark that spans two letters.
var wholeMarks = strings.NewReplacer("\ufe20", "\u0361", "\ufe21", "", "\ufe22", "\u0360", "\ufe23", "")

func TestTwinsAgree(t *testing.T) {
	for _, c := range []struct {
		one, other string
		differing  int // fields, as sources.tsv notes
	}{
		// MarcEdit garbled some Greek and Arabic in making this twin.
		{"twins/folio-diac-4-theo-directly-from-sierra.mrc", "twins/folio-diac-4-theo-MarcEdit-utf8-processed.mrc", 14},
		{"twins/marc4j-brkrtest.mrc", "twins/marc4j-brkrtest_UTF8.mrc", 0},
		{"twins/marc4j-brkrtest.mrc", "mrk/marc4j-brkrtest.mrk", 0},
		{"twins/marc4j-brkrtest.mrc", "mrk/marc4j-brkrtest.mrk8", 0},
		// One title has broken escape sequences in all three.
		{"twins/gpo-miscellaneous_publications_marc8.mrc", "twins/gpo-miscellaneous_publications_utf8.mrc", 1},
		{"twins/gpo-miscellaneous_publications.xml", "twins/gpo-miscellaneous_publications_utf8.mrc", 1},
		{"utf8/marc4j-u17_utf8.mrc", "mrk/marc4j-u17_marc4j.mrk8", 0},
		{"xml/traject-test_data.utf8.marc.xml", "json/traject-test_data.utf8.json", 0},
		{"xml/pymarc-batch.xml", "json/pymarc-batch.json", 0},
	} {
		one, other := fieldsOf(t, c.one), fieldsOf(t, c.other)
		differing := max(len(one), len(other))
		for i := range min(len(one), len(other)) {
			if one[i] == other[i] {
				differing--
			}
		}
		if differing != c.differing {
			t.Errorf("%s and %s differ in %d of %d fields, want %d", c.one, c.other, differing, len(one), c.differing)
		}
	}
}

func fieldsOf(t *testing.T, path string) []marc.Field {
	var fields []marc.Field
	for _, record := range read(sample(t, path), marc.Options{}).records {
		fields = append(fields, record.Fields...)
	}
	return fields
}

func TestMARC8LinesInManyScripts(t *testing.T) {
	want := strings.Split(sample(t, "twins/pymarc-test_utf8.txt"), "\n")
	for i, line := range strings.Split(sample(t, "twins/pymarc-test_marc8.txt"), "\n") {
		var decoder marc8.Decoder
		if got := norm.NFC.Bytes(decoder.Append(nil, []byte(line), true)); string(got) != norm.NFC.String(wholeMarks.Replace(want[i])) {
			t.Errorf("line %d = %q, want %q", i+1, got, want[i])
		}
	}
}
