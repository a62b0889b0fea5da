package bib_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// checkSound tests what Describe promises of every record, and that the stored one says the same.
func checkSound(t *testing.T, described bib.Described, options bib.Options) {
	t.Helper()
	r := described.Record
	if r.Deleted {
		return
	}
	if text := fmt.Sprint(r.Code, r.Description, r.Attributes, r.Links, described.Items); !utf8.ValidString(text) || strings.Contains(text, "\x00") {
		t.Fatalf("unclean text in %q", text)
	}
	if r.Code == "" || len(r.Formats) == 0 || r.Title.Skip >= utf8.RuneCountInString(r.Title.Proper) {
		t.Fatalf("incomplete: %+v", r)
	}
	stored, err := marc.Unpack(r.MARC)
	check(t, err)
	again := describe(t, stored, options)
	equal(t, "record", again.Record, r)
	if options.Items == (bib.ItemMapping{}) {
		equal(t, "items", again.Items, described.Items)
	}
}

// tally counts what comes of a file.
type tally struct{ records, skipped, items, itemErrors int }

func describeFile(t *testing.T, path string, options bib.Options) (count tally) {
	file, err := os.Open(path)
	check(t, err)
	defer func() { check(t, file.Close()) }()
	reader, err := marc.NewReader(file, marc.Options{})
	check(t, err)
	for options.Now = now; ; {
		entry, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return count
		}
		check(t, err)
		described, err := bib.Describe(entry.Record, options)
		if errors.Is(err, marc.ErrSkipped) {
			count.skipped++
			continue
		}
		check(t, err)
		checkSound(t, described, options)
		count = tally{count.records + 1, count.skipped, count.items + len(described.Items), count.itemErrors + len(described.ItemErrors)}
	}
}

func TestEverySampleIsDescribedOrSkipped(t *testing.T) {
	notable := map[string]struct {
		items string
		want  tally
	}{
		"koha-sample-with-952.derived.mrc": {"", tally{records: 435, items: 958}},
		"solrmarc-datos-20161010-ajob.mrc": {"", tally{records: 1, items: 1}},
		"uva_001_2000.mrc":                 {"999:symphony", tally{records: 2000, items: 2903}},
		"sample_psucat.mrc":                {"949:symphony", tally{records: 557, skipped: 171, items: 10877}},
		"folio-test1.xml":                  {"", tally{records: 1, skipped: 1}},
		"marc4j-sample1a.xml":              {"", tally{records: 4, skipped: 5}},
	}
	paths, err := filepath.Glob(filepath.Join(dbtest.Data(t, "marc"), "*", "*"))
	check(t, err)
	for _, path := range append(paths, dbtest.Data(t, "concerto", "records.xml")) {
		if strings.HasSuffix(path, ".txt") {
			continue
		}
		c, listed := notable[filepath.Base(path)]
		got := describeFile(t, path, mapping(t, c.items))
		if !listed {
			c.want.records = max(got.records, 1)
		}
		equal(t, path, got, c.want)
	}
}
