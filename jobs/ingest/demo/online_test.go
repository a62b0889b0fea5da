package demo_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/rating"
	"laurel/ranking"
)

func TestOnlineUseLiftsAnEbook(t *testing.T) {
	t.Parallel()
	store, folder, reports := dbtest.New(t), t.TempDir(), t.TempDir()
	if err := demo.Write(folder, today); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"counter-tr-r5.csv", "counter-tr-r51.csv"} {
		if err := os.Rename(filepath.Join(folder, name), filepath.Join(reports, name)); err != nil {
			t.Fatal(err)
		}
	}
	place := func() int {
		results, err := search.New(store).Search(t.Context(), catalog.Search{Text: "war", Sort: ranking.ByPopularity, PerPage: 100})
		if err != nil {
			t.Fatal(err)
		}
		return 1 + slices.IndexFunc(results.Hits, func(hit catalog.Hit) bool {
			return hit.Record.Title.Proper == "The War of the Worlds" && len(hit.Record.ISBNs) > 0
		})
	}

	ingesttest.PathsAt(t, store, today, folder)
	before := place()
	ingesttest.PathsAt(t, store, today, reports)
	calculator := rating.Calculator{Store: store, Zone: time.UTC, Now: func() time.Time { return today }}
	if _, err := calculator.Recalculate(t.Context(), rating.Request{Choose: calculator.Due, Wait: true}); err != nil {
		t.Fatal(err)
	}
	if after := place(); before <= 20 || after < 1 || after > 5 {
		t.Errorf("the e-book went from place %d to %d; want it to rise from beyond the first page to the first five", before, after)
	}

	if lists, err := store.Lists(t.Context()); err != nil || len(lists) != 1 || lists[0].Records < 18 {
		t.Errorf("lists: %v, %v", lists, err)
	}
}
