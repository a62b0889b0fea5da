package evergreen_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
)

// shown is all that a library's search shows, by record id.
func (p *pair) shown(engine *search.Engine, code string) map[string]catalog.Holdings {
	p.Helper()
	tree, err := p.Store.Libraries(p.Context())
	check(p.T, err)
	library, _ := tree.ByCode(code)
	shown := map[string]catalog.Holdings{}
	for page := 1; ; page++ {
		results, err := engine.Search(p.Context(), catalog.Search{Library: library.ID, Page: page, PerPage: catalog.MaxPerPage})
		check(p.T, err)
		for _, hit := range results.Hits {
			shown[hit.Record.Code] = hit.Holdings
		}
		if len(results.Hits) < catalog.MaxPerPage {
			return shown
		}
	}
}

func TestEachLibraryShowsWhatEvergreenShows(t *testing.T) {
	expected, err := csv.NewReader(strings.NewReader(contents(t, dbtest.Data(t, "evergreen-edited", "expected-visible.csv")))).ReadAll()
	check(t, err)
	want := map[string][]string{}
	for _, row := range expected[1:] {
		want[row[0]] = append(want[row[0]], row[1])
	}
	p := newPair(t, func(p *pair) { p.fillFrom("evergreen-edited") })
	p.sync()
	engine := search.New(p.Store)
	for library, records := range want {
		extra := p.shown(engine, library)
		missing := slices.DeleteFunc(records, func(record string) bool {
			_, shown := extra[record]
			delete(extra, record)
			return shown
		})
		if len(missing)+len(extra) > 0 {
			t.Errorf("%s lacks %v, and should not show %v", library, missing, extra)
		}
	}
	p.expect(`SELECT count(*) FROM items WHERE call_number LIKE '% DISC _'`, "(14)")
	p.expect(`SELECT count(*) FROM items WHERE call_number LIKE '%v.1 no.2'`, "(1)")
}

// Walden has only a located URI, at EAST, which is below SYS. Each change is made on top of the last.
func TestWhereARecordShows(t *testing.T) {
	p := smallPair(t)
	engine := search.New(p.Store)
	for _, c := range []struct{ change, want string }{
		{``, "EAST online"},
		{`UPDATE asset.call_number SET owning_lib = 2 WHERE id = 50`, "SYS online, EAST online"},
		{`INSERT INTO config.global_flag VALUES ('opac.located_uri.act_as_copy', NULL, true)`, "CONS online, SYS online, EAST online"},
		{`UPDATE asset.call_number SET deleted = true WHERE id = 50`, ""}, // Its 856 is still there.
		{`INSERT INTO biblio.peer_bib_copy_map VALUES (5000, 200)`, "CONS 1/1, WEST 1/1"},
		{`UPDATE asset.copy SET circ_lib = 3, status = 1 WHERE id = 200`, "CONS 0/1, SYS 0/1, EAST 0/1"},
		{`DELETE FROM biblio.peer_bib_copy_map`, ""},
		{`UPDATE config.bib_source SET transcendant = true`, "CONS 0/0, SYS 0/0, EAST 0/0, WEST 0/0"},
	} {
		p.change(c.change)
		p.sync()
		var got []string
		for _, library := range []string{"CONS", "SYS", "EAST", "WEST"} {
			switch holdings, shown := p.shown(engine, library)["5000"]; {
			case holdings.Online:
				got = append(got, library+" online")
			case shown:
				got = append(got, fmt.Sprintf("%s %d/%d", library, holdings.Available, holdings.Copies))
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("after %q it shows at %q, want %q", c.change, got, c.want)
		}
	}
}
