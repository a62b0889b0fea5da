package opac_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

// importDay is when samples are imported. It decides their ratings, and the age of a record that has no date.
var importDay = time.Date(2026, 12, 31, 12, 0, 0, 0, time.UTC)

// oddID holds what a path, a query and HTML would each trip over.
const oddID = `a/b c?d#é%2F+"<`

// town has two branches and two badges. Record 1 rates 5 on the first and 3 on
// the second, which comes to 4.5, and 3 of its 5 copies are in.
var town = map[string]string{
	"libraries.csv": "code,name,parent\nTOWN,Town Libraries,\nELM,Elm Street,TOWN\nOAK,Oak Road,TOWN\n",
	"records.csv": `id,title,author,series,subjects,summary,publisher,year,isbn,format,language,url
1,The Secret Garden,"Burnett, Frances Hodgson",,Gardens; Orphans,An orphan finds a locked garden.,Stokes,1911,9780141321066,book,eng,
2,The Secret Garden,"Burnett, Frances Hodgson",,Gardens,,,2010,,ebook,eng,https://example.org/garden
3,Garden Design,"Brookes, John",Home Guides,Gardens,,Dorling,2001,,book,eng,
4,Le jardin,"Colette",,Gardens,,,1930,,book,fre,
5,<script>alert(1)</script> & Sons,"O'Hara, <b>",,<i>Markup</i>,]]> </script>,,1999,,book,eng,javascript:alert(1)
"a/b c?d#é%2F+""<",Odd Identifiers,"Nobody, A.",,,,,2020,,book,eng,
..,Dots,"Nobody, A.",,,,,2021,,book,eng,
`,
	"items.csv": `barcode,record,owner,call_number,location,circ_modifier,status
e1,1,ELM,J BUR,Children,pick,Available
e2,1,ELM,J BUR,Children,,Checked out
o1,1,OAK,J BUR,Children,,Available
o2,1,OAK,J BUR,Children,,Available
o3,1,OAK,J BUR,Children,,In transit
o4,3,OAK,712 BRO,Adult,,Checked out
e3,4,ELM,FRE COL,Adult,,Available
e4,5,ELM,<u>,Adult,,Available
`,
	"badges.json": `[
		{"name": "Well stocked", "scope": "TOWN", "parameter": "copy_count", "percentile": 95, "weight": 3, "shelf": true},
		{"name": "Staff pick", "scope": "TOWN", "parameter": "has_copies", "circ_modifier_filter": "pick", "fixed_rating": 3},
		{"name": "At Elm", "scope": "ELM", "parameter": "has_copies", "fixed_rating": 1, "weight": 4, "shelf": true}]`,
}

func serveTown(t *testing.T) (*stafftest.Site, *stafftest.Client) {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, town)
	s := stafftest.Serve(t, site.Config{Store: store})
	return s, s.Stranger()
}

func serveDemo(t *testing.T) *stafftest.Site {
	t.Helper()
	store, folder := dbtest.New(t), t.TempDir()
	must(t, demo.Write(folder, importDay))
	ingesttest.PathsAt(t, store, importDay, folder)
	return stafftest.Serve(t, site.Config{Store: store, Demo: true, ExampleQuery: demo.ExampleQuery})
}

// get asks for a page that should be there.
func get(t *testing.T, c *stafftest.Client, path string) stafftest.Page {
	t.Helper()
	page := c.Get(path)
	if page.Status != http.StatusOK {
		t.Fatalf("%s: status %d", path, page.Status)
	}
	return page
}

// follow goes where the first link with the selector and text leads.
func follow(t *testing.T, c *stafftest.Client, from stafftest.Page, selector, text string) stafftest.Page {
	t.Helper()
	links := from.Find(selector).FilterFunction(func(_ int, s *goquery.Selection) bool { return strings.Contains(s.Text(), text) })
	address, ok := links.Attr("href")
	if !ok {
		t.Fatalf("no link %s with the text %q", selector, text)
	}
	return get(t, c, address)
}

func ids(page stafftest.Page) []string {
	return page.Find(".result").Map(func(_ int, s *goquery.Selection) string { return s.AttrOr("data-record", "") })
}

func wantIDs(t *testing.T, page stafftest.Page, want ...string) {
	t.Helper()
	if got := ids(page); !slices.Equal(got, want) {
		t.Errorf("results are %q, want %q", got, want)
	}
}

// inOrder checks that the text holds the parts, one after another.
func inOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%q is missing or out of order in %q", part, text)
			return
		}
	}
}

func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in %q", part, text)
		}
	}
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
