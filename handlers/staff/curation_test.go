package staff_test

import (
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

// bookshop is a town whose records have ISBNs. Only South has the record "south", and "hidden" has no visible copy.
type bookshop struct {
	town
	daysAhead *atomic.Int32 // moves the site's clock
	patron    *stafftest.Client
}

func newBookshop(t *testing.T) bookshop {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name,parent\nTOWN,Town Libraries,\nNORTH,North Branch,TOWN\nSOUTH,South Branch,TOWN\n",
		"records.csv": `id,title,author,year,format,isbn,created
pride,Pride and prejudice,"Austen, Jane",2003,book,9780141439518,2020-01-01
games,The hunger games,"Collins, Suzanne",2008,book,0439023483,2020-01-01
rules,Football rules,"Moss, Ada",2019,book,,2020-01-01
film,Football fever,,2010,dvd,,2020-01-01
south,A history of the south coast,"Moss, Ada",1990,book,080442957X,2020-01-01
hidden,Football secrets,,2001,book,,2020-01-01
`,
		"items.csv": "barcode,record,owner,status\n1,pride,NORTH,available\n2,games,NORTH,available\n3,rules,NORTH,available\n4,film,NORTH,available\n" +
			"5,south,SOUTH,available\n6,hidden,NORTH,lost\n",
		"badges.json": "[]",
	})
	b := bookshop{daysAhead: new(atomic.Int32)}
	s := stafftest.Serve(t, site.Config{Store: store, Now: func() time.Time { return time.Now().AddDate(0, 0, int(b.daysAhead.Load())) }})
	s.AddUser("ada", catalog.RoleAdmin, "TOWN")
	s.AddUser("noor", catalog.RoleStaff, "NORTH")
	b.town, b.patron = town{s, t}, s.Stranger()
	return b
}

// fields makes a form: name, value, name, value…
func fields(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Set(pairs[i], pairs[i+1])
	}
	return values
}

// save posts a form that must be accepted, and gives the address that it leads to.
func (b bookshop) save(client *stafftest.Client, path string, pairs ...string) string {
	b.t.Helper()
	page := client.Post(path, fields(pairs...))
	if page.Status != http.StatusSeeOther {
		b.t.Fatalf("POST %s %q: status %d: %s", path, pairs, page.Status, page.Words(".field-error, .error-page"))
	}
	return page.Header.Get("Location")
}

// records lists the codes of the results that a selector finds on a public page.
func (b bookshop) records(path, selector string) string {
	b.t.Helper()
	codes := []string{}
	for _, result := range b.patron.Get(path).Find(selector).EachIter() {
		codes = append(codes, result.AttrOr("data-record", ""))
	}
	return fmt.Sprint(codes)
}
