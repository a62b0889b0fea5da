package opac_test

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/rating"
	"laurel/views/link"
)

// serveRated imports real data, and rates it as of a time when its loans were recent.
func serveRated(t *testing.T, name string, year int) *stafftest.Client {
	t.Helper()
	path, store := dbtest.Data(t, name), dbtest.New(t)
	ingesttest.PathsAt(t, store, importDay, path)
	calculator := rating.Calculator{Store: store, Zone: time.UTC, Now: time.Now}
	_, err := calculator.Recalculate(t.Context(), rating.Request{
		Choose: func(catalog.Badge) bool { return true }, AsOf: time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC),
	})
	must(t, err)
	return stafftest.Serve(t, site.Config{Store: store}).Stranger()
}

func TestRealLibrariesShowPopularity(t *testing.T) {
	t.Parallel()
	for _, library := range []struct {
		name, query string
		year        int
	}{{"concerto", "concerto", 2027}, {"shakespeare-and-co", "joyce", 1938}} {
		t.Run(library.name, func(t *testing.T) {
			c := serveRated(t, library.name, library.year)
			page := get(t, c, "/search?sort=popularity&q="+library.query)
			inOrder(t, page.Words(".result:first-child"), "Popularity: ", " / 5.0", " available")
			inOrder(t, follow(t, c, page, ".result h2 a", "").Words("main"), "Badges", " out of 5", "Copies")
			inOrder(t, get(t, c, "/").Words(".shelf h2"), "Most borrowed")
		})
	}
}

func TestManyEditionsOfOneWork(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob(filepath.Join(dbtest.Data(t, "marc/utf8"), "*pride*"))
	must(t, err)
	store := dbtest.New(t)
	ingesttest.PathsAt(t, store, importDay, files...)
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()

	var all []string
	for page := 1; page <= 4; page++ {
		all = append(all, ids(get(t, c, "/search?per_page=100&page="+strconv.Itoa(page)))...)
	}
	equal(t, strconv.Itoa(len(slices.Compact(slices.Sorted(slices.Values(all)))))+" results", get(t, c, "/search").Words("#total"))

	grouped := get(t, c, "/search?q=pride+and+prejudice&group=1&per_page=100")
	novel := grouped.Find(`.result:has(.author:contains("Austen, Jane")):has(.format-chip:contains("Large print"))`)
	equal(t, novel.Length(), 1)
	page := get(t, c, link.Record(novel.AttrOr("data-record", "")))
	inOrder(t, page.Words("#editions > ul"), "Audiobook", "Large print")
	listed := page.Find("#editions li").Length()
	found, _ := strconv.Atoi(strings.TrimSuffix(follow(t, c, page, "#editions a", "every edition").Words("#total"), " results"))
	if listed < 50 || found <= listed {
		t.Errorf("the novel lists %d other editions, and its search finds %d", listed, found)
	}
	for _, id := range all[:40] {
		for _, view := range []link.View{"", link.ViewMARC, link.ViewRIS} {
			get(t, c, link.Search{}.RecordView(id, view))
		}
	}
}
