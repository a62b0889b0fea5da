package opac_test

import (
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestASeriesAndAPenName(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"records.csv": `id,title,author,series,year
10,Cold anchor,"Quill, Nora",Harbourwatch ; 10,2016
2,Amber tide,"Quill, Nora",Harbourwatch ; bk. 2,2012
3,Black reef,"Quill, Nora",Harbourwatch ; v. III,2021
`,
		"authority.mrk": "=LDR  00000nz  a2200000n  4500\n=001  a1\n=100  10$aQuill, Nora\n=400  10$aPenne, <i>Eleanor</i>\n",
	})
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()

	page := get(t, c, "/record/3")
	equal(t, follow(t, c, page, ".series-nav a", "Previous").Words("h1"), "Amber tide")
	equal(t, follow(t, c, page, ".series-nav a", "Next").Words("h1"), "Cold anchor")
	series := follow(t, c, page, "main a", "Book 3 of Harbourwatch")
	wantIDs(t, series, "2", "3", "10")
	equal(t, series.Words("#sort [selected]"), "Series order")
	equal(t, get(t, c, "/search?q=quill").Find("#sort [value=volume], #references").Length(), 0)

	found := get(t, c, "/search?q=eleanor+penne&class=author")
	equal(t, found.Words("#references"), "“Penne, <i>Eleanor</i>” is another name for Quill, Nora")
	equal(t, len(ids(follow(t, c, found, "#references a", "Quill, Nora"))), 3)
}
