package search_test

import (
	"flag"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	dbtest.Main(m)
}

type library struct {
	*search.Engine
	t     *testing.T
	store *db.Store
}

// newLibrary imports files, given by name and content.
func newLibrary(t *testing.T, files map[string]string) library {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, files)
	return library{search.New(store), t, store}
}

func (l library) at(code string) catalog.LibraryID {
	l.t.Helper()
	state, err := l.State(l.t.Context())
	if err != nil {
		l.t.Fatal(err)
	}
	found, ok := state.Tree.ByCode(code)
	if !ok {
		l.t.Fatalf("no library %s", code)
	}
	return found.ID
}

func (l library) find(s catalog.Search) catalog.Results {
	l.t.Helper()
	results, err := l.Search(l.t.Context(), s)
	if err != nil {
		l.t.Fatalf("%+v: %v", s, err)
	}
	return results
}

// expect checks a search's results, given as ids in order.
func (l library) expect(s catalog.Search, want string) {
	l.t.Helper()
	if got := strings.Join(codes(l.find(s)), " "); got != want {
		l.t.Errorf("%+v\ngot  %s\nwant %s", s, got, want)
	}
}

func codes(results catalog.Results) []string {
	var list []string
	for _, hit := range results.Hits {
		list = append(list, hit.Record.Code)
	}
	return list
}

func editionCodes(editions []catalog.Edition) string {
	var list []string
	for _, edition := range editions {
		list = append(list, edition.Record.Code)
	}
	return strings.Join(list, " ")
}
