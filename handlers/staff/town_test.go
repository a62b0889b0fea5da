package staff_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
)

// town is a small consortium with the accounts ada (an administrator), noor (North) and sam (South).
//
// Record rN has N loans at North, for N from 1 to 10. The first and the last are about gardens:
// r1 is the more relevant to that word, and r10 the more popular. r9 is a DVD.
type town struct {
	*stafftest.Site
	t *testing.T
}

func newTown(t *testing.T) town {
	t.Helper()
	titles := map[int]string{1: "The walled garden", 10: "The old walled garden", 8: "=SUM(1) <b>bold</b>"}
	records, items, loans := "id,title,format,created\n", "barcode,record,owner,circ_modifier,location,active\n", "record,checkout,library\n"
	for n := 1; n <= 10; n++ {
		title, format := titles[n], "book"
		if title == "" {
			title = fmt.Sprint("Volume ", n)
		}
		if n == 9 {
			format = "dvd"
		}
		records += fmt.Sprintf("r%d,%s,%s,2020-01-01\n", n, title, format)
		items += fmt.Sprintf("b%d,r%d,NORTH,%s,Stacks,2020-01-01\n", n, n, format)
		loans += strings.Repeat(fmt.Sprintf("r%d,%s,NORTH\n", n, time.Now().AddDate(0, 0, -10).Format(time.DateOnly)), n)
	}
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv":       "code,name,parent\nTOWN,Town Libraries,\nNORTH,North Branch,TOWN\nSOUTH,South Branch,TOWN\nVAN,North Van,NORTH\n",
		"location_groups.csv": "group,owner,location\nNorth display,NORTH,Stacks\nSouth display,SOUTH,Window\n",
		"records.csv":         records, "items.csv": items, "loans.csv": loans, "badges.json": "[]",
	})
	s := stafftest.Serve(t, site.Config{Store: store})
	s.AddUser("ada", catalog.RoleAdmin, "TOWN")
	s.AddUser("noor", catalog.RoleStaff, "NORTH")
	s.AddUser("sam", catalog.RoleStaff, "SOUTH")
	return town{s, t}
}

// addBadge stores and calculates a badge for the last year's loans, with any further fields of badges.json.
func (w town) addBadge(name, scope, fields string) catalog.Badge {
	w.t.Helper()
	definition, err := ranking.ParseBadge(fmt.Appendf(nil, `{"name": %q, "scope": %q, "parameter": "circulations", "age_horizon": "1 year" %s}`, name, scope, fields))
	w.must(err)
	_, err = w.Store.SaveBadge(w.t.Context(), catalog.Badge{Badge: definition})
	w.must(err)
	_, err = ingesttest.Importer(w.Store).RateNewBadges(w.t.Context())
	w.must(err)
	return w.badge(name)
}

func (w town) badges() []catalog.Badge {
	w.t.Helper()
	badges, err := w.Store.Badges(w.t.Context())
	w.must(err)
	return badges
}

func (w town) badge(name string) catalog.Badge {
	w.t.Helper()
	for _, badge := range w.badges() {
		if badge.Name == name {
			return badge
		}
	}
	w.t.Fatalf("there is no badge named %q", name)
	return catalog.Badge{}
}

func (w town) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func badgePath(badge catalog.Badge, rest string) string {
	return fmt.Sprint("/staff/badges/", badge.ID, rest)
}

// editorValues is what a browser would send of the editor on a page, with some fields changed: name, value, name, value…
func editorValues(page stafftest.Page, changes ...string) url.Values {
	return page.Form("#editor", changes...)
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func says(t *testing.T, got, part string) {
	t.Helper()
	if !strings.Contains(got, part) {
		t.Errorf("%q does not say %q", got, part)
	}
}
