package work_test

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"testing"

	"laurel/db/dbtest"
	"laurel/db/internal/work"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// TestLabelledPairs measures both errors on model-labelled pairs of real records. docs/search.md says how they were chosen.
func TestLabelledPairs(t *testing.T) {
	type tally struct{ different, merged, same, split int }
	tallies, keys := map[string]tally{}, map[string]map[string]string{}
	keyOf := func(file, id string) string {
		if keys[file] == nil {
			keys[file] = keysOf(t, dbtest.Data(t, file))
		}
		if keys[file][id] == "" {
			t.Fatalf("%s has no record %s", file, id)
		}
		return keys[file][id]
	}
	for _, row := range readPairs(t) {
		set, label, count := row[0], row[1], tallies[row[0]]
		together := keyOf(row[2], row[3]) == keyOf(row[4], row[5])
		switch {
		case label == "same" && together:
			count.same++
		case label == "same":
			count.same, count.split = count.same+1, count.split+1
		case together:
			count.different, count.merged = count.different+1, count.merged+1
		default:
			count.different++
		}
		tallies[set] = count
	}
	for set, count := range tallies {
		t.Logf("%s: %d of %d different works merged, %d of %d pairs of one work split", set, count.merged, count.different, count.split, count.same)
		if count.merged*50 > count.different || count.split*4 > count.same {
			t.Errorf("%s: over 2%% were wrongly merged or over 25%% wrongly split", set)
		}
	}
}

func readPairs(t *testing.T) [][]string {
	file, err := os.Open("testdata/pairs.tsv")
	check(t, err)
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	check(t, err)
	return rows[1:]
}

// keysOf gives the key of each record in a file, by id.
func keysOf(t *testing.T, path string) map[string]string {
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()
	reader, err := marc.NewReader(file, marc.Options{})
	check(t, err)
	keys := map[string]string{}
	for {
		entry, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return keys
		}
		check(t, err)
		described, err := bib.Describe(entry.Record, bib.Options{WithoutItems: true})
		if err == nil && keys[described.Record.Code] == "" {
			keys[described.Record.Code] = work.Key(&described.Record)
		}
	}
}
