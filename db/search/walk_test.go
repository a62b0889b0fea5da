package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// crowded is a seeded library in which a few words are in so many records that they have lists.
func crowded() map[string]string {
	random := rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(random, 1.1, 2, 300)
	phrase := func(most int) string {
		words := make([]string, 1+random.IntN(most))
		for i := range words {
			words[i] = fmt.Sprint("w", zipf.Uint64())
		}
		return strings.Join(words, " ")
	}
	var records, items, loans strings.Builder
	records.WriteString("id,title,author,subjects,summary,year,created\n")
	items.WriteString("barcode,record,owner\n")
	loans.WriteString("record,library,checkout\n")
	title, author := "", ""
	for id := range 6000 {
		if id == 0 || random.IntN(5) > 0 { // otherwise another edition of the last
			title, author = phrase(7), phrase(3)
		}
		fmt.Fprintf(&records, "%d,%s,%s,%s,%s,%d,2000-01-01\n", id, title, author, phrase(3), phrase(20), 1980+random.IntN(30))
		for n := range 1 + random.IntN(4) {
			fmt.Fprintf(&items, "%d-%d,%d,B%d\n", id, n, id, random.IntN(3))
		}
		for range int(random.ExpFloat64() * 2) {
			fmt.Fprintf(&loans, "%d,B0,2020-01-01\n", id)
		}
	}
	return map[string]string{
		"libraries.csv": "code,parent\nTOP,\nB0,TOP\nB1,TOP\nB2,TOP\n",
		"records.csv":   records.String(), "items.csv": items.String(), "loans.csv": loans.String(),
		"badges.json": `[{"name": "Lent", "scope": "TOP", "parameter": "circulations", "age_horizon": "500 years", "weight": 2},
			{"name": "Copies", "scope": "TOP", "parameter": "copy_count", "percentile": 60}]`,
	}
}

func TestLargeSearches(t *testing.T) {
	l := newLibrary(t, crowded())
	if listed := l.listed(); !slices.Contains(listed, "w1") || slices.Contains(listed, "w9") {
		t.Fatalf("these searches need words with lists and words without, but the lists are %v", listed)
	}

	t.Run("the first page is that of the full ranking", func(t *testing.T) {
		l.TreatAsLarge(1000)
		for _, s := range []catalog.Search{
			{Text: "w0"}, {Text: "w3", Library: l.at("B1")}, {Text: "w1 w0"}, {Text: "w1-w2"}, {Text: "w0", Group: true}, {Text: "w2 -w1"}, {Text: "w1*"},
			{Text: "w0", Class: query.Title}, {Text: "w1", Class: query.Subject}, {Text: "w0", Class: query.Author}, {}, {Group: true},
			{Text: "w0", MinPopularity: 2}, {Text: "w0 OR w40"}, {Text: `"w0 w1"`}, {Text: "w0", YearFrom: 1990, YearTo: 1995, Available: true},
			{Library: l.at("B2"), Badges: []string{"Copies"}},
		} {
			for _, s.Sort = range ranking.Sorts() {
				want, err := l.Exhaustive(t.Context(), s)
				if got := l.find(s); err != nil || got.Exact && got.Total != want.Total || !slices.Equal(codes(got), codes(want)) {
					t.Errorf("%+v: %v\ngot  %d %v\nwant %d %v", s, err, got.Total, codes(got), want.Total, codes(want))
				}
			}
		}
	})

	t.Run("paging neither repeats nor skips, even when bands overflow", func(t *testing.T) {
		l.TreatAsLarge(30)
		for _, s := range []catalog.Search{{Text: "w19"}, {Text: "w1", Class: query.Author}, {Text: "w2 w15", Group: true}, {Text: "w30 OR w31"}} {
			for _, s.Sort = range []ranking.Sort{ranking.ByAdjusted, ranking.ByPopularity, ranking.ByTitle} {
				want, _ := l.Exhaustive(t.Context(), s)
				var got []string
				var last catalog.Results
				for s.Page, s.PerPage = 1, 100; s.Page == 1 || len(last.Hits) == s.PerPage; s.Page++ {
					last = l.find(s)
					got = append(got, codes(last)...)
				}
				slices.Sort(got)
				if n := len(got); n != want.Total || len(slices.Compact(got)) != n || last.Total != n {
					t.Errorf("%+v: paged through %d of %d, and the last page counts %d", s, n, want.Total, last.Total)
				}
			}
		}
	})
}

func TestInALargeBandOfTiesMostPopularGoesByWeightBeforeYear(t *testing.T) {
	records, items, loans := "id,title,subjects,year\n", "barcode,record,owner\n", "record,checkout\n"
	for id := range 600 {
		records += fmt.Sprintf("%d,Title %d,Gardens,%d\n", id, id, 1400+id)
		items += fmt.Sprintf("%d,%d,MAIN\n", id, id)
	}
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code\nMAIN\n", "records.csv": records, "items.csv": items, "loans.csv": loans + "3,2020-01-01\n7,2020-01-01\n",
		"badges.json": `[{"name": "Held", "scope": "MAIN", "parameter": "copy_count", "fixed_rating": 5},
			{"name": "Lent", "scope": "MAIN", "parameter": "circulations", "age_horizon": "500 years", "fixed_rating": 5}]`,
	})
	l.TreatAsLarge(30)
	l.expect(catalog.Search{Text: "gardens", Sort: ranking.ByPopularity, PerPage: 4}, "7 3 599 598")
	l.expect(catalog.Search{Text: "gardens", Sort: ranking.ByAdjusted, PerPage: 4}, "599 598 597 596")
}

func TestAHeadingThatIsTheQueryLeadsALargeBand(t *testing.T) {
	l := newLibrary(t, map[string]string{
		"badges.json": "[]",
		"records.csv": rows("id,title,subjects,year", "#,Title,Irish history;Modern fiction,2020", 0, 600) + "old,Title,History -- Fiction,1900\n",
	})
	l.TreatAsLarge(30)
	l.expect(catalog.Search{Text: "fiction history", PerPage: 2}, "old 0")
}

func TestATopRatedMatchIsFoundThoughItBeatsItsCeiling(t *testing.T) {
	summary := strings.Repeat("rivers ", 12) + strings.Repeat("and more ", 8)
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code\nMAIN\n", "items.csv": rows("barcode,record,owner", "#,#,MAIN", 0, 601), "loans.csv": "record,checkout\n600,2020-01-01\n",
		"records.csv": rows("id,title,summary,year", "#,Title,rivers of a b c d e f,2000", 0, 600) + "600,Title," + summary + ",1990\n",
		"badges.json": `[{"name": "Lent", "scope": "MAIN", "parameter": "circulations", "age_horizon": "500 years", "fixed_rating": 5}]`,
	})
	l.TreatAsLarge(30)
	for _, sort := range []ranking.Sort{ranking.ByRelevance, ranking.ByAdjusted, ranking.ByPopularity} {
		l.expect(catalog.Search{Text: "rivers", Sort: sort, PerPage: 2}, "600 0")
	}
}
