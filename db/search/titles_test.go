package search_test

import (
	"flag"
	"slices"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking/query"
)

var every = flag.Int("every", 7, "try the full title of one record in this many")

func realLibrary(t *testing.T, path ...string) library {
	t.Helper()
	data := dbtest.Data(t, path...)
	store := dbtest.New(t)
	// Real files have records that are rejected, for sharing an id.
	importer := ingesttest.Importer(store)
	if _, err := importer.Import(t.Context(), catalog.ImportSettings{}, data); err != nil {
		t.Fatal(err)
	}
	if _, err := importer.RateNewBadges(t.Context()); err != nil {
		t.Fatal(err)
	}
	return library{search.New(store), t, store}
}

// Any record with the same words for a title counts, since nothing typed tells them apart.
func TestAFullTitleComesFirst(t *testing.T) {
	t.Parallel()
	for _, folder := range []string{"marc/bulk", "shakespeare-and-co"} {
		l := realLibrary(t, folder)
		rows, err := l.store.Pool().Query(`
			SELECT description FROM record_details JOIN search_documents USING (record_id) WHERE record_id % $1 = 0`, *every)
		if err != nil {
			t.Fatal(err)
		}
		tried, first := 0, 0
		err = db.EachRow(rows, func() error {
			var record catalog.Record
			if err := rows.Scan(db.DescriptionOf(&record)); err != nil {
				return err
			}
			title := record.Title.String()
			found, _ := l.Search(t.Context(), catalog.Search{Text: title, PerPage: 1}) // too long to type is a miss
			tried++
			if len(found.Hits) > 0 && slices.Equal(query.Words(found.Hits[0].Record.Title.String()), query.Words(title)) {
				first++
			} else {
				t.Logf("missed: %s", title)
			}
			return nil
		})
		t.Logf("%s: %d of %d titles come first", folder, first, tried)
		if err != nil || tried < 500 || first*100 < tried*98 {
			t.Errorf("%s: want 98%% at least (%v)", folder, err)
		}
	}
}

func TestEditionsOfOneNovelGroup(t *testing.T) {
	t.Parallel()
	l := realLibrary(t, "marc/utf8/marc4j-pride-and-prejudice-fixed.mrc")
	s := catalog.Search{Text: "pride and prejudice"}
	records := l.find(s).Total
	s.Group = true
	works := l.find(s)
	novel := slices.MaxFunc(works.Hits, func(a, b catalog.Hit) int { return len(a.Members) - len(b.Members) })
	t.Logf("%d records are %d works; the novel has %d records in %d formats", records, works.Total, len(novel.Members), len(novel.Editions))
	if len(novel.Members) < 150 || len(novel.Editions) < 2 {
		t.Errorf("the largest work is %v", novel.Members)
	}
}
