package search_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

func TestSeriesOrder(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{"records.csv": `id,title,author,series,year,format
10,Cold anchor,"Quill, Nora",Harbourwatch ; book 10,2016,book
1,Salt wind,"Quill, Nora",Harbourwatch ; I,2019,book
2e,Amber tide,"Quill, Nora",Harbourwatch ; 2,2020,ebook
2,Amber tide,"Quill, Nora",Harbourwatch #2,2012,book
2.5,Slack water,"Ek, Bo",Harbourwatch ; 2.5,2021,book
later,Charts,"Quill, Nora",Harbourwatch,2024,book
earlier,Recipes,"Quill, Nora",Harbourwatch,2011,book
cadets,Knots,"Ek, Bo",Harbourwatch cadets ; 1,2022,book
a1,Ash,"Ash, Al",Chronicles ; 1,2001,book
a3,Embers,"Ash, Al",Chronicles ; 3,2003,book
b1,Birch,"Birch, Bea",Chronicles ; 1,2001,book
b2,Bark,"Birch, Bea",Chronicles ; 2,2002,book
`, "more.mrk": marcText(
		"nam|001  3-4|100  10$aQuill, Nora|245  10$aOmnibus|490  00$aAlder classics ;$v1|830  00$aHarbourwatch ;$v3|830  00$aHarbourwatch ;$v4",
	)})
	const inOrder = "1 2e 2 2.5 3-4 10 earlier later"
	filter := []catalog.Filter{{Facet: catalog.FacetSeries, Value: "harbourwatch"}}
	l.expect(catalog.Search{Filters: filter}, inOrder)
	l.expect(catalog.Search{Text: "series:harbourwatch"}, inOrder+" cadets")
	l.expect(catalog.Search{Filters: filter, Group: true, PerPage: 2, Page: 2}, "2.5 3-4")
	l.expect(catalog.Search{Filters: filter, Sort: ranking.ByNewest, PerPage: 2}, "later 2.5")
	if got := l.find(catalog.Search{Text: "amber", Sort: ranking.ByVolume}).Search.Sort; got != ranking.ByAdjusted {
		t.Errorf("a search that is not of a series is sorted by %s", got)
	}

	for code, want := range map[string]string{
		"1": "- 2", "2e": "1 2.5", "2.5": "2 3-4", "3-4": "2.5 10", "10": "3-4 -", "later": "- -", "a1": "- a3", "b2": "b1 -",
	} {
		detail, err := l.Record(t.Context(), code, 0)
		if err != nil {
			t.Fatal(err)
		}
		position, err := l.SeriesPosition(t.Context(), detail.Record, 0)
		codeOf := func(v *catalog.Volume) string {
			if v == nil {
				return "-"
			}
			return v.Record.Code
		}
		if got := codeOf(position.Previous) + " " + codeOf(position.Next); err != nil || got != want {
			t.Errorf("%s lies between %s, want %s: %v", code, got, want, err)
		}
	}
}

func TestShelfOrder(t *testing.T) {
	t.Parallel()
	const many = 5100 // more than are sorted one by one
	var items strings.Builder
	items.WriteString("barcode,record,owner,call_number\nd1,qk9,MAIN,581.9 B\nd2,qk76,MAIN,581.12 A\n")
	for id := range many {
		fmt.Fprintf(&items, "%d,%d,MAIN,BOX %d\n", id, id, 10_000-id)
	}
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code,parent\nMAIN,\n", "records.csv": rows("id,title", "#,Box #", 0, many), "items.csv": items.String(),
		"more.mrk": marcText("nam|001  qk495|050  00$aQK495$b.C2", "nam|001  qk9|050  00$aQK9$b.B3", "nam|001  qk76|050  00$aQK76$b.A1"),
	})
	l.expect(catalog.Search{Text: "QK", Class: query.CallNumber}, "qk9 qk76 qk495")
	l.expect(catalog.Search{Text: "581", Class: query.CallNumber}, "qk76 qk9")

	broad := catalog.Search{Text: "box", Class: query.CallNumber, PerPage: 3, Page: 4}
	l.expect(broad, "5090 5089 5088")
	for _, s := range []catalog.Search{broad, {Text: "QK", Class: query.CallNumber, Group: true}} {
		if want, err := l.Exhaustive(t.Context(), s); err != nil || !reflect.DeepEqual(l.find(s), want) {
			t.Errorf("%q differs from exhaustive ranking: %v", s.Text, err)
		}
	}
}
