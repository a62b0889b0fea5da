package search_test

import (
	"flag"
	"fmt"
	"slices"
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
	dbtest.SlowMain(m)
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

func (l library) expectTotal(s catalog.Search, want int) {
	l.t.Helper()
	if got := l.find(s); !got.Exact || got.Total != want {
		l.t.Errorf("%+v finds %d (exact: %v), want exactly %d", s, got.Total, got.Exact, want)
	}
}

// rows makes a table with a row for each id from first up to last.
func rows(header, row string, first, last int) string {
	var table strings.Builder
	table.WriteString(header + "\n")
	for id := first; id < last; id++ {
		table.WriteString(strings.ReplaceAll(row, "#", fmt.Sprint(id)) + "\n")
	}
	return table.String()
}

func (l library) segments() (n int) {
	l.t.Helper()
	if err := l.store.Pool().GetContext(l.t.Context(), &n, `SELECT count(*) FROM search_segments`); err != nil {
		l.t.Fatal(err)
	}
	return n
}

// checkFacets narrows a search by each of its facets' values, and compares the totals with their counts.
func (l library) checkFacets(search catalog.Search) catalog.Facets {
	l.t.Helper()
	search.Page, search.PerPage = 1, 1
	facets, err := l.Facets(l.t.Context(), search)
	if err != nil {
		l.t.Fatal(err)
	}
	available := search
	available.Available = true
	l.expectTotal(available, facets.Available)
	for _, facet := range facets.Groups {
		for _, value := range facet.Values {
			s := search
			switch facet.Facet {
			case catalog.FacetBadge:
				s.BadgeIDs = append(slices.Clip(s.BadgeIDs), value.Badge)
			case catalog.FacetMinPopularity:
				s.MinPopularity = max(s.MinPopularity, float64(value.Value[0]-'0'))
			default:
				s.Filters = append(slices.Clip(s.Filters), catalog.Filter{Facet: facet.Facet, Value: value.Value})
			}
			l.expectTotal(s, value.Count)
		}
	}
	return facets
}
