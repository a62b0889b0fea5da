package ingest_test

import (
	"slices"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/ingesttest"
)

func TestAnUpgradeDescribesAndIndexesTheStoredMARCAgain(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{"records.csv": "id,title,format,url,hidden\n1,Emma,dvd,https://example.org/emma,\n2,Emma too,book,,yes\n"})
	stored := func() (rows string) {
		t.Helper()
		err := store.Pool().GetContext(t.Context(), &rows, `SELECT concat(
			(SELECT string_agg(r::text || d::text, '' ORDER BY id) FROM records r JOIN record_details d ON record_id = id),
			(SELECT string_agg(l::text, '') FROM links l), (SELECT string_agg(f::text, '' ORDER BY kind) FROM freshness f))`)
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	var steps []string
	importer := ingest.Importer{Store: store, Zone: time.UTC, Now: time.Now, Progress: func(p catalog.ImportProgress) { steps = append(steps, p.Step) }}
	if err := importer.Upgrade(t.Context()); err != nil || len(steps) > 0 {
		t.Fatalf("a current catalogue was upgraded: %v (%v)", steps, err)
	}

	want := stored()
	store.Pool().MustExec(`
		UPDATE record_details SET description = replace(description, 'Emma', 'Misread');
		UPDATE records SET digest = 0, attributes = '{}';
		UPDATE links SET label = 'Misread';
		DELETE FROM search_postings;
		UPDATE search_generation SET description_version = 1, index_version = 1`)
	if err := importer.Upgrade(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got := stored(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if !slices.Contains(steps, "Reading the stored records again") || !slices.Contains(steps, "Updating the search index") {
		t.Errorf("the steps shown were %q", steps)
	}
	results, err := search.New(store).Search(t.Context(), catalog.Search{Text: "emma"})
	if err != nil || results.Total != 1 {
		t.Errorf("found %d (%v), want the one record that is not hidden", results.Total, err)
	}
}

func TestAnUpgradeFillsTheListsToBrowse(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"records.csv":     "id,title,subjects\n1,Emma,Cats\n",
		"authorities.mrk": "=LDR  00000nz  a2200000   4500\n=001  a1\n=150  \\\\$aCats\n=550  \\\\$wg$aPets\n",
	})
	store.Pool().MustExec(`
		DELETE FROM browse_lists;
		UPDATE authorities SET description = (description::jsonb - 'related')::text;
		UPDATE search_generation SET index_version = 1`)
	if err := ingesttest.Importer(store).Upgrade(t.Context()); err != nil {
		t.Fatal(err)
	}
	page, err := search.New(store).Browse(t.Context(), catalog.Browse{List: catalog.BrowseSubjects})
	if err != nil || len(page.Entries) != 2 || page.Entries[0].Count != 1 || !slices.Equal(page.Entries[1].SeeAlso, []string{"Cats"}) {
		t.Errorf("got %+v (%v), want Cats and a reference to it from Pets", page.Entries, err)
	}
}
