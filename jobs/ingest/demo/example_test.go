package demo_test

import (
	"slices"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

// today is fixed because the sample's online use is drawn afresh for each month.
var today = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

// These are the searches that the home page and docs/getting-started.md describe.
func TestTheSampleShowsWhatIsSaidOfIt(t *testing.T) {
	t.Parallel()
	store, folder := dbtest.New(t), t.TempDir()
	if err := demo.Write(folder, today); err != nil {
		t.Fatal(err)
	}
	if report := ingesttest.PathsAt(t, store, today, folder); report.Rejected() > 0 {
		t.Fatalf("rejected: %v", report.Rejects)
	}
	tree, err := store.Libraries(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	engine := search.New(store)
	top := func(text string, sort ranking.Sort, code string) (titles []string) {
		library, _ := tree.ByCode(code)
		results, err := engine.Search(t.Context(), catalog.Search{Text: text, Sort: sort, Library: library.ID, Group: true, PerPage: 5})
		if err != nil || len(results.Hits) < 5 {
			t.Fatalf("%q finds %d: %v", text, len(results.Hits), err)
		}
		for _, hit := range results.Hits {
			titles = append(titles, hit.Record.Title.Proper)
		}
		return titles
	}
	sorts := func(text string) (relevance, popular, adjusted []string) {
		return top(text, ranking.ByRelevance, demo.Consortium), top(text, ranking.ByPopularity, demo.Consortium), top(text, ranking.ByAdjusted, demo.Consortium)
	}

	for _, text := range []string{demo.ExampleQuery, "garden"} {
		if a, b, c := sorts(text); slices.Equal(a, b) || slices.Equal(b, c) || slices.Equal(a, c) {
			t.Errorf("the sorts do not all differ for %q: %q, %q, %q", text, a, b, c)
		}
	}
	relevance, popular, adjusted := sorts(demo.ExampleQuery)
	if relevance[0] != "Night" || slices.Index(relevance, "The Night Circus") == 1 {
		t.Errorf("by relevance: %q", relevance)
	}
	if popular[0] != "The Night Circus" || slices.Contains(popular, "Night") {
		t.Errorf("by popularity: %q", popular)
	}
	if !slices.Equal(adjusted[:2], []string{"Night", "The Night Circus"}) {
		t.Errorf("by adjusted relevance: %q", adjusted)
	}
	if a, b := top("", ranking.ByPopularity, "MAPLE"), top("", ranking.ByPopularity, "ORCHARD"); slices.Equal(a, b) {
		t.Errorf("two branches have the same favourites: %q", a)
	}
}
