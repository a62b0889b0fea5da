package search_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/internal/locks"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
)

func TestTheIndexFollowsEveryImport(t *testing.T) {
	t.Parallel()
	const header = "id,title,author,year,hidden"
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code,parent\nTOP,\nELM,TOP\nBAY,TOP\n", "badges.json": "[]",
		"records.csv": rows(header, "#,Rivers of old,Stones,1990,", 0, 600), "items.csv": rows("barcode,record,owner", "#,#,ELM", 0, 600),
	})
	l.expectTotal(catalog.Search{Text: "river"}, 600)

	ingesttest.Files(t, l.store, map[string]string{
		"changed.csv": rows(header, "#,Lakes,Rivers,2001,", 0, 100), "hidden.csv": rows(header, "#,Rivers of old,Stones,1990,yes", 100, 130),
		"added.csv": rows(header, "#,Old,,2020,", 6000, 6007), "items.csv": rows("barcode,record,owner", "#,#,BAY", 200, 240),
	})
	for text, want := range map[string]int{"river": 570, "title:river": 470, "author:rivers": 100, "old": 477, "title:old OR lakes": 577, "": 577} {
		l.expectTotal(catalog.Search{Text: text}, want)
	}
	l.expectTotal(catalog.Search{Text: "river", Library: l.at("BAY")}, 40)
	l.expectTotal(catalog.Search{Text: "river", Library: l.at("ELM")}, 530)
	l.expect(catalog.Search{Sort: "newest", PerPage: 8}, "6000 6001 6002 6003 6004 6005 6006 0")

	ingesttest.Files(t, l.store, map[string]string{"items.csv": rows("barcode,record,owner,status", "#,#,BAY,checked out", 200, 210)})
	l.expectTotal(catalog.Search{Library: l.at("BAY"), Available: true}, 30)
	if n := l.segments(); n != 2 {
		t.Errorf("after a change of availability alone there are %d segments", n)
	}

	ingesttest.Files(t, l.store, map[string]string{"records.csv": rows(header, "#,Lakes,,1990,", 0, 590)})
	l.expectTotal(catalog.Search{Text: "lakes"}, 590)
	l.expectTotal(catalog.Search{Text: "river"}, 10)
	l.expectTotal(catalog.Search{Library: l.at("BAY"), Available: true}, 30)
	if n := l.segments(); n != 1 {
		t.Errorf("after a large import there are %d segments", n)
	}
}

func TestARevisedRecordKeepsOrChangesItsPlace(t *testing.T) {
	t.Parallel()
	const header = "id,title,author,year,summary"
	l := newLibrary(t, map[string]string{
		"badges.json": "[]", "others.csv": rows(header, "#,Zebras,Young,1900,", 100, 200),
		"records.csv": header + "\na,Apples,Adams,2001,orchards\nb,Beans,Brown,2002,orchards\nc,Cress,Clark,2003,orchards\n",
	})
	ingesttest.Files(t, l.store, map[string]string{"records.csv": header + "\na,Apples,Adams,2001,meadows\nb,Dates,Brown,2004,meadows\n"})
	l.expect(catalog.Search{Sort: "title", PerPage: 3}, "a c b")
	l.expect(catalog.Search{Sort: "newest", PerPage: 3}, "b c a")
	l.expect(catalog.Search{Text: "orchards"}, "c")
	s := catalog.Search{Text: "meadows"}
	if want, err := l.Exhaustive(t.Context(), s); err != nil || want.Total != 2 || !reflect.DeepEqual(l.find(s), want) {
		t.Errorf("the stored text gives %+v (%v), and the postings %+v", want, err, l.find(s))
	}
}

func TestBriefResultsHaveWhatTheyPromise(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	shown := func(s catalog.Search) (lines []string) {
		for _, hit := range l.find(s).Hits {
			r := hit.Record
			lines = append(lines, fmt.Sprint(r.Code, r.Title, r.Author.Heading, r.Year, r.Format(), hit.Score, hit.Members))
		}
		return lines
	}
	for _, group := range []bool{false, true} {
		brief, whole := shown(catalog.Search{Group: group, Brief: true}), shown(catalog.Search{Group: group})
		if len(whole) < 2 || !slices.Equal(brief, whole) {
			t.Errorf("got  %q\nwant %q", brief, whole)
		}
	}
}

func TestWarmReadsAnyIndexOrNone(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for _, change := range []string{`SELECT`, `UPDATE search_generation SET index_version = 1`, `UPDATE search_generation SET index_version = NULL; TRUNCATE search_segments CASCADE`} {
		l.store.Pool().MustExec(change)
		if err := search.New(l.store).Warm(t.Context()); err != nil {
			t.Errorf("after %s: %v", change, err)
		}
	}
}

func TestSmallImportsLeaveFewSegments(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{"badges.json": "[]", "records.csv": rows("id,title", "#,Rivers", 0, 40)})
	for id := 40; id < 47; id++ {
		ingesttest.Files(t, l.store, map[string]string{"records.csv": rows("id,title", "#,Rivers", id, id+1)})
	}
	l.expectTotal(catalog.Search{Text: "rivers"}, 47)
	if n := l.segments(); n != 4 {
		t.Errorf("there are %d segments, want those of 40, 4, 2 and 1 records", n)
	}
}

func TestALibraryOfMoreThanOneFullSegment(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{
		"badges.json": "[]", "old.csv": rows("id,title,year", "#,Old rivers,1950", 0, 55_000), "new.csv": rows("id,title,year", "#,New rivers,2000", 55_000, 67_000),
	})
	if n := l.segments(); n != 2 {
		t.Errorf("there are %d segments", n)
	}
	for text, want := range map[string]int{
		"rivers -new": 55_000, "rivers -old": 12_000, "riv*": 67_000, "old OR new": 67_000, `"old rivers"`: 55_000, `"rivers old"`: 0, "rivers -old -new": 0,
	} {
		l.expectTotal(catalog.Search{Text: text}, want)
	}
	for _, c := range [][3]int{{0, 1999, 55_000}, {1950, 1950, 55_000}, {1951, 2000, 12_000}, {2001, 0, 0}, {0, 1949, 0}, {2000, 1950, 0}} {
		l.expectTotal(catalog.Search{Text: "rivers", YearFrom: c[0], YearTo: c[1]}, c[2])
	}
	facets := l.checkFacets(catalog.Search{Text: "rivers"})
	if years := facets.Groups[len(facets.Groups)-1].Values; fmt.Sprint(years) != "[{2000-2009 12000 0} {1950-1959 55000 0}]" {
		t.Errorf("the facets are %+v", facets)
	}
}

func TestARecordWithVeryManyHeadingsIsIndexed(t *testing.T) {
	t.Parallel()
	// As many subjects as a record may have, each as long as it may be.
	var record strings.Builder
	record.WriteString(`<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">huge</controlfield>
		<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Everything</subfield></datafield>`)
	for field := range 1000 {
		record.WriteString(`<datafield tag="650" ind1=" " ind2="0"><subfield code="a">Topics</subfield>`)
		for n := range 90 {
			fmt.Fprintf(&record, `<subfield code="x">t%d</subfield>`, 90*field+n)
		}
		record.WriteString(`</datafield>`)
	}
	l := newLibrary(t, map[string]string{"badges.json": "[]", "huge.xml": record.String() + "</record>"})
	l.expect(catalog.Search{Text: "everything", Filters: []catalog.Filter{{Facet: catalog.FacetSubject, Value: "t89999"}}}, "huge")
}

func TestAnOutdatedIndexIsRebuiltAndNeverUsed(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	l.store.Pool().MustExec(`UPDATE search_generation SET index_version = 1; DELETE FROM search_postings`)

	importing := l.store.Pool().MustBeginTx(t.Context(), nil)
	importing.MustExec(`SELECT pg_advisory_xact_lock($1)`, locks.ImportQueue)
	if _, err := l.Search(t.Context(), catalog.Search{Text: "wolf"}); catalog.KindOf(err) != catalog.Unavailable {
		t.Errorf("while another process is at work, a search gives %v", err)
	}
	if state, err := l.State(t.Context()); err != nil || !state.Rebuilding {
		t.Errorf("the state is %+v (%v)", state, err)
	}
	if _, err := l.Record(t.Context(), "sea-wolf", 0); err != nil {
		t.Errorf("a record's page needs no index, but gives %v", err)
	}
	if err := importing.Rollback(); err != nil {
		t.Fatal(err)
	}
	l.expect(catalog.Search{Text: "wolf", Library: l.at("ELM")}, "sea-wolf")
}

func TestASearchPastTheReadBudgetIsRefused(t *testing.T) {
	t.Parallel()
	var records strings.Builder
	records.WriteString("id,title,summary\n")
	for id := range 240 {
		fmt.Fprintf(&records, "%d,Codes,", id)
		for n := range 1000 {
			fmt.Fprintf(&records, "zz%03d%03d ", id, n)
		}
		records.WriteString("\n")
	}
	l := newLibrary(t, map[string]string{"badges.json": "[]", "records.csv": records.String()})
	l.Timeout = time.Minute
	l.expectTotal(catalog.Search{Text: "zz00*"}, 10)
	if _, err := l.Search(t.Context(), catalog.Search{Text: "zz*"}); catalog.KindOf(err) != catalog.Invalid || !strings.Contains(err.Error(), "too broad") {
		t.Errorf("got %v", err)
	}
}

func TestARareWordSparesReadingTheCommonOnes(t *testing.T) {
	t.Parallel()
	var records strings.Builder
	records.WriteString("id,title\nrare,The history of the quokka\nreversed,Quokka of history\nother,Quokka tales\n")
	for id := range 2500 {
		fmt.Fprintf(&records, "%d,The history of volume %d\n", id, id)
	}
	l := newLibrary(t, map[string]string{"badges.json": "[]", "records.csv": records.String()})
	// These bytes cannot be decoded, so a search that read them would fail.
	_, err := l.store.Pool().ExecContext(t.Context(), `
		UPDATE search_postings SET postings = decode(repeat('7f', octet_length(postings)), 'hex') WHERE word IN ('the', 'history', 'of')`)
	if err != nil {
		t.Fatal(err)
	}
	l.Engine = search.New(l.store)
	l.expect(catalog.Search{Text: "the history of the quokka"}, "rare")
	l.expect(catalog.Search{Text: `"quokka of history"`}, "reversed")
	l.expect(catalog.Search{Text: "quokka -history"}, "other")
}

func TestSmallImportsKeepEverySortInOrder(t *testing.T) {
	t.Parallel()
	g := newGenerator()
	files := g.files(0, 500)
	files["libraries.csv"], files["badges.json"] = "code,parent\nTOP,\nB0,TOP\nB1,TOP\nB2,TOP\n", "[]"
	l := newLibrary(t, files)
	for _, first := range []int{0, 495, 250, 505} {
		ingesttest.Files(t, l.store, g.files(first, first+8))
		for sort, key := range map[string]string{"newest": "", "title": "title_key,", "author": "author_key,", "call_number": "shelf_key,"} {
			var same bool
			err := l.store.Pool().GetContext(t.Context(), &same, `
				SELECT records = (SELECT string_agg(int4send(record_id), '' ORDER BY `+key+` year DESC, code) FROM search_documents)
				FROM search_orders WHERE sort = $1`, sort)
			if err != nil || !same {
				t.Errorf("after the records from %d, the order by %s is wrong: %v", first, sort, err)
			}
		}
	}
}
