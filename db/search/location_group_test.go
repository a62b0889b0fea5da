package search_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
)

func TestSearchWithinALocationGroup(t *testing.T) {
	t.Parallel()
	const header = "barcode,record,owner,location,status\n"
	l := newLibrary(t, map[string]string{
		"libraries.csv":       "code,name,parent\nTOP,Top,\nTOWN,Town,TOP\nELM,Elm,TOWN\nFAR,Far,TOP\n",
		"location_groups.csv": "group,owner,location\nYoung,TOWN,Children\nYoung,TOWN,Teen\n",
		"records.csv":         "id,title,url\na,A,\nb,B,\nc,C,\nd,D,\ne,E,https://example.org/\nf,F,\n",
		"items.csv": header + `1,a,ELM,children,Available
2,b,ELM,Teen,Checked out
3,b,ELM,Adult,Available
4,c,ELM,Adult,Available
5,d,FAR,Children,Available
6,f,ELM,Teen,Lost
7,f,ELM,Adult,Available
`,
		"badges.json": `[
			{"name": "Top's", "scope": "TOP", "parameter": "has_copies", "fixed_rating": 5},
			{"name": "Town's", "scope": "TOWN", "parameter": "has_copies", "fixed_rating": 3},
			{"name": "Elm's", "scope": "ELM", "parameter": "has_copies", "fixed_rating": 1}]`,
	})
	state, err := l.State(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	young := catalog.Search{LocationGroup: state.LocationGroups[0].ID, Sort: ranking.ByTitle}
	expect := func(held, available string) {
		t.Helper()
		l.expect(young, held)
		onShelf := young
		onShelf.Available = true
		l.expect(onShelf, available)
		l.checkFacets(young)
	}
	expect("a b", "a")
	if hit := l.find(young).Hits[1]; hit.Popularity != 4 || hit.Holdings.Copies != 1 || hit.Holdings.Available != 0 {
		t.Errorf("b has popularity %v and holdings %+v", hit.Popularity, hit.Holdings)
	}
	l.expectEntries(catalog.Browse{List: catalog.BrowseTitles, Within: young}, "A 1", "B 1")

	ingesttest.Files(t, l.store, map[string]string{"items.csv": header + "1,a,ELM,Adult,Available\n2,b,ELM,Teen,Available\n4,c,ELM,Teen,Checked out\n"})
	expect("b c", "b")

	// An edit between imports holds at once, and still does after the next import.
	l.store.Pool().MustExec(`UPDATE location_groups SET locations = '{adult}'`)
	expect("a b f", "a b f")
	ingesttest.Files(t, l.store, map[string]string{"items.csv": header + "3,b,ELM,Adult,Checked out\n"})
	expect("a b f", "a f")

	if _, err := l.Search(t.Context(), catalog.Search{LocationGroup: 99}); catalog.KindOf(err) != catalog.NotFound {
		t.Errorf("an unknown group: error %v", err)
	}
}
