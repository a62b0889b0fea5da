package search_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
)

func (l library) listed() (lexemes []string) {
	l.t.Helper()
	if err := l.store.Pool().SelectContext(l.t.Context(), &lexemes, `SELECT DISTINCT lexeme FROM search_lists`); err != nil {
		l.t.Fatal(err)
	}
	return lexemes
}

// checkLists compares every list with what the search rows themselves say.
func (l library) checkLists(when string) {
	l.t.Helper()
	for _, lexeme := range l.listed() {
		var parts [][]byte
		var want []uint32
		if err := l.store.Pool().SelectContext(l.t.Context(), &parts, `SELECT records FROM search_lists WHERE lexeme = $1`, lexeme); err != nil {
			l.t.Fatal(err)
		}
		err := l.store.Pool().SelectContext(l.t.Context(), &want, `
			SELECT record_id FROM search_documents WHERE terms @@ quote_literal($1)::tsquery ORDER BY 1`, lexeme)
		got := roaring.New()
		for _, part := range parts {
			list := roaring.New()
			if err == nil {
				err = list.UnmarshalBinary(part)
			}
			got.Or(list)
		}
		if err != nil || !slices.Equal(got.ToArray(), want) {
			l.t.Errorf("%s, the list of %s has %d records, and %d rows have it (%v)", when, lexeme, got.GetCardinality(), len(want), err)
		}
	}
}

func (l library) expectTotal(s catalog.Search, want int) {
	l.t.Helper()
	if got := l.find(s); !got.Exact || got.Total != want {
		l.t.Errorf("%q finds %d (exact: %v), want exactly %d", s.Text, got.Total, got.Exact, want)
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

func TestListsFollowEveryImport(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	// The records that follow this one lie in two parts of each list.
	store.Pool().MustExec(`INSERT INTO records (id, created, digest, deleted, code, attributes) VALUES ((1 << 20) - 50, now(), 0, true, 'gone', '{}')`)
	l := library{search.New(store), t, store}
	const header = "id,title,author,year,hidden"
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,parent\nTOP,\nELM,TOP\nBAY,TOP\n", "badges.json": "[]",
		"records.csv": rows(header, "#,Rivers of old,Stones,1990,", 0, 6000), "items.csv": rows("barcode,record,owner", "#,#,ELM", 0, 6000),
	})
	l.checkLists("after the first import")
	l.expectTotal(catalog.Search{Text: "river"}, 6000)

	// Too few changes for the lists to be made anew.
	ingesttest.Files(t, store, map[string]string{
		"changed.csv": rows(header, "#,Lakes,Rivers,2001,", 0, 100), "hidden.csv": rows(header, "#,Rivers of old,Stones,1990,yes", 100, 130),
		"added.csv": rows(header, "#,Old,,2020,", 6000, 6007), "items.csv": rows("barcode,record,owner", "#,#,BAY", 200, 240),
	})
	l.checkLists("after a small import")
	if slices.Contains(l.listed(), "lake") {
		t.Error("a rare word has a list")
	}
	for text, want := range map[string]int{"river": 5970, "title:river": 5870, "author:rivers": 100, "old": 5877, "title:old OR lakes": 5977, "": 5977} {
		l.expectTotal(catalog.Search{Text: text}, want)
	}
	l.expectTotal(catalog.Search{Text: "river", Library: l.at("BAY")}, 40)
	l.expectTotal(catalog.Search{Text: "river", Library: l.at("ELM")}, 5930)
	l.expect(catalog.Search{Sort: "newest", PerPage: 8}, "6000 6001 6002 6003 6004 6005 6006 0")

	ingesttest.Files(t, store, map[string]string{"records.csv": rows(header, "#,Lakes,,1990,", 0, 5900)})
	l.checkLists("after a large import")
	if listed := l.listed(); !slices.Contains(listed, "lake") || slices.Contains(listed, "river") {
		t.Errorf("the common words were not chosen afresh: %v", listed)
	}
	l.expectTotal(catalog.Search{Text: "lakes"}, 5900)
	l.expectTotal(catalog.Search{Text: "river"}, 100)
}

func TestACountThatNoListGivesIsAnEstimate(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{
		"badges.json": "[]", "old.csv": rows("id,title,year", "#,Old rivers,1950", 0, 40_000), "new.csv": rows("id,title,year", "#,New rivers,2000", 40_000, 52_000),
	})
	for _, c := range []struct {
		search catalog.Search
		want   float64
	}{
		{catalog.Search{Text: "rivers -new"}, 40_000}, {catalog.Search{Text: "rivers -old"}, 12_000}, {catalog.Search{Text: "riv*"}, 52_000},
	} {
		if got := l.find(c.search); got.Exact || math.Abs(float64(got.Total)/c.want-1) > 0.15 {
			t.Errorf("%+v finds %d (exact: %v), want about %v", c.search, got.Total, got.Exact, c.want)
		}
	}
	l.expectTotal(catalog.Search{Text: "rivers -old -new"}, 0)
	for _, c := range [][3]int{{0, 1999, 40_000}, {1950, 1950, 40_000}, {1951, 2000, 12_000}, {2001, 0, 0}, {0, 1949, 0}, {2000, 1950, 0}} {
		l.expectTotal(catalog.Search{Text: "rivers", YearFrom: c[0], YearTo: c[1]}, c[2])
	}
	facets, err := l.Facets(t.Context(), catalog.Search{Text: "rivers"})
	if years := facets.Groups[len(facets.Groups)-1].Values; err != nil || !facets.Sampled || fmt.Sprint(years) != "[{2000-2009 12000} {1950-1959 40000}]" {
		t.Errorf("the facets are %+v (%v)", facets, err)
	}
}
