package synthetic

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

var small = Library{Records: 1000, Seed: 7, Now: time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)}

func written(t *testing.T, l Library) string {
	t.Helper()
	folder := t.TempDir()
	if err := l.Write(t.Context(), folder); err != nil {
		t.Fatal(err)
	}
	return folder
}

func contents(t *testing.T, folder, name string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// rows reads a table by its first column, which must be unique.
func rows(t *testing.T, folder, name string, want int) map[string][]string {
	t.Helper()
	all, err := csv.NewReader(bytes.NewReader(contents(t, folder, name))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	keyed := map[string][]string{}
	for _, row := range all[1:] {
		keyed[row[0]] = row
	}
	if len(keyed) != want || len(all) != want+1 {
		t.Fatalf("%s has %d rows with %d keys, want %d", name, len(all)-1, len(keyed), want)
	}
	return keyed
}

func TestTablesHaveTheirSizesAndAgree(t *testing.T) {
	folder := written(t, small)
	libraries, items := rows(t, folder, "libraries.csv", 60), rows(t, folder, "items.csv", 3000)
	rows(t, folder, "holds.csv", 1000)
	lent, held := map[string]int{}, map[string]bool{}
	for _, item := range items {
		held[item[1]] = true
	}
	for _, loan := range rows(t, folder, "loans.csv", 10_000) {
		if items[loan[1]] == nil || libraries[loan[2]] == nil {
			t.Fatalf("loan %v names an unknown item or library", loan)
		}
		lent[items[loan[1]][1]]++
	}
	if len(held) != small.Records {
		t.Errorf("%d records have items", len(held))
	}
	if most := lent[recordID(small.recordAt(0))]; most < 1000 || len(lent) == small.Records {
		t.Errorf("demand is flat: the top record has %d loans, and %d records have some", most, len(lent))
	}
}

func TestRecordsReadBackAsGenerated(t *testing.T) {
	reader, err := marc.NewReader(bytes.NewReader(contents(t, written(t, small), "records.mrc")), marc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for n := range small.Records {
		entry, err := reader.Next()
		if err != nil {
			t.Fatal(err)
		}
		described, err := bib.Describe(entry.Record, bib.Options{Zone: time.UTC, Now: small.Now})
		got, want := described.Record, small.Record(n)
		if err != nil || got.Code != want.ID || got.Title.Proper != want.Title || got.Title.Subtitle != want.Subtitle ||
			got.Format() != want.format || got.Year != want.year || got.Author.Heading != want.author {
			t.Fatalf("got %+v, %v; want %+v", got.Description, err, want)
		}
	}
	if _, err := reader.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("after the last record: %v", err)
	}
}

func TestTheSeedDecidesEverything(t *testing.T) {
	other := small
	other.Seed++
	first, again, different := written(t, small), written(t, small), written(t, other)
	for _, name := range []string{"records.mrc", "items.csv", "loans.csv", "holds.csv"} {
		if text := contents(t, first, name); !bytes.Equal(text, contents(t, again, name)) || bytes.Equal(text, contents(t, different, name)) {
			t.Errorf("%s does not follow the seed", name)
		}
	}
}

func TestANightChangesAHundredth(t *testing.T) {
	folder := written(t, small)
	items, loans := rows(t, folder, "items.csv", 3000), rows(t, folder, "loans.csv", 10_000)
	for night := 1; night <= 2; night++ {
		if err := small.WriteNight(t.Context(), folder, night); err != nil {
			t.Fatal(err)
		}
		for barcode, item := range rows(t, folder, "items.csv", 30) {
			if old := items[barcode]; slices.Equal(item, old) || item[1] != old[1] {
				t.Errorf("item %v was %v", item, old)
			}
		}
		for id, loan := range rows(t, folder, "loans.csv", 100) {
			if loans[id] != nil {
				t.Errorf("loan %s is not new", id)
			}
			loans[id] = loan
		}
	}
}
