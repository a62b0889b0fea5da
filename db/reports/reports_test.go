package reports_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/reports"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

var today = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

const libraries = "code,name,parent\nTOP,Everywhere,\nN,North,TOP\nN1,Elm,N\nN2,Oak,N\nS,South,TOP\n"

type site struct {
	*testing.T
	store *db.Store
}

// newSite imports files, with a record for each of the ids.
func newSite(t *testing.T, ids string, files map[string]string) site {
	t.Helper()
	t.Parallel()
	files["libraries.csv"], files["badges.json"] = libraries, "[]"
	if ids != "" {
		files["records.csv"] = "id,title,isbn\n"
		for id := range strings.FieldsSeq(ids) {
			files["records.csv"] += id + ",The " + id + ",9780141439587\n"
		}
	}
	s := site{t, dbtest.New(t)}
	if report := ingesttest.PathsAt(t, s.store, today, ingesttest.Folder(t, files)); report.Rejected() > 0 {
		t.Fatal(report.Rejects)
	}
	return s
}

type option func(*catalog.ReportRequest)

func period(text string) option {
	return func(r *catalog.ReportRequest) { r.Period = ranking.MustInterval(text) }
}

// report gives the named columns of each row, joined by "|", and the notes.
func (s site) report(name catalog.ReportName, library, columns string, options ...option) (rows []string, notes string) {
	s.Helper()
	tree, err := s.store.Libraries(s.Context())
	s.must(err)
	scope, _ := tree.ByCode(library)
	request := catalog.NewReportRequest(name)
	request.Library, request.At = scope.ID, today
	for _, set := range options {
		set(&request)
	}
	result, err := reports.Run(s.Context(), s.store, request)
	s.must(err)
	s.must(result.WriteRows(s.Context(), func(cells ...string) error {
		var picked []string
		for column := range strings.FieldsSeq(columns) {
			picked = append(picked, cells[slices.Index(result.Header(), column)])
		}
		rows = append(rows, strings.Join(picked, "|"))
		return nil
	}))
	return rows, strings.Join(result.Notes, "\n")
}

func (s site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s site) same(got []string, want ...string) {
	s.Helper()
	if !slices.Equal(got, want) {
		s.Errorf("got  %q\nwant %q", got, want)
	}
}

func (s site) says(notes string, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if !strings.Contains(notes, part) {
			s.Errorf("the notes do not say %q: %s", part, notes)
		}
	}
}

func TestPurchase(t *testing.T) {
	open := func(n int, record, library string) string {
		return strings.Repeat(record+","+library+",2026-06-01,,,no\n", n)
	}
	s := newSite(t, "over exact ended none ordered unholdable stale", map[string]string{
		"items.csv": `barcode,record,owner,status,holdable,call_number
1,over,N1,Checked out,yes,823 AUS
2,over,S,Available,yes,FIC AUS
3,exact,N1,Available,yes,
4,ended,N1,Available,yes,
5,ordered,N1,On order,yes,
6,ordered,N1,Available,yes,
7,unholdable,N1,Available,no,
8,unholdable,N1,Lost,yes,
9,unholdable,N1,Withdrawn,yes,
10,stale,N1,Available,yes,
`,
		"holds.csv": "record,pickup_library,placed,filled,cancelled,frozen\n" +
			open(10, "over", "N1") + open(3, "exact", "N1") + open(3, "ended", "N1") + open(1, "none", "S") +
			open(7, "ordered", "N2") + open(2, "unholdable", "N1") + strings.Repeat("stale,N1,2020-01-01,,,no\n", 4) +
			"ended,N1,2026-01-01,2026-02-01,,no\nended,N1,2026-01-02,,2026-02-01,no\nended,N1,2026-01-03,,,yes\nended,N1,2026-07-01,,,no\n",
	})
	const columns = "record holds copies on_order ratio buy copies_elsewhere"
	rows, notes := s.report(catalog.PurchaseReport, "TOP", columns)
	s.same(rows, "over|10|2|0|5|2|0", "ordered|7|2|1|3.5|1|0", "stale|4|1|0|4|1|0", "unholdable|2|0|0||1|0", "none|1|0|0||1|0")
	s.says(notes, "over a year old: 1")
	rows, _ = s.report(catalog.PurchaseReport, "N1", columns+" isbn call_number", period("1 year"))
	s.same(rows, "over|10|1|0|10|3|1|9780141439587|823 AUS", "unholdable|2|0|0||1|0|9780141439587|")
	rows, _ = s.report(catalog.PurchaseReport, "N1", "record buy", period("1 year"), func(r *catalog.ReportRequest) { r.Ratio = 2.5 })
	s.same(rows, "over|3", "ended|1", "exact|1", "unholdable|1")
	rows, _ = s.report(catalog.PurchaseReport, "TOP", "record holds", func(r *catalog.ReportRequest) { r.Ratio, r.At = 1, today.AddDate(0, -5, 0) })
	s.same(rows, "stale|4", "ended|2")
}

func TestWeeding(t *testing.T) {
	s := newSite(t, "sole pair busy titled counted", map[string]string{
		"items.csv": `barcode,record,owner,status,active,call_number
only,sole,N1,Available,2010-01-01,641.6 B
only-lost,sole,S,Missing,2010-01-01,
only-gone,sole,S,Withdrawn,2010-01-01,
only-ordered,sole,S,On order,,
pair-1,pair,N1,Damaged,2010-01-01,641.59 A
pair-2,pair,S,Available,,100
lent,busy,N1,Available,2010-01-01,
renewed,busy,N1,Available,2010-01-01,
returned-in-period,busy,N1,Available,2010-01-01,
out-throughout,busy,N1,,2010-01-01,
out-by-status,busy,N1,Checked out,2010-01-01,
consulted,busy,N1,Available,2010-01-01,
new,busy,N1,Available,2025-01-01,
undated,busy,N1,Available,,900
undated-but-old,busy,N1,Available,,700
return-missed,busy,N1,Available,2010-01-01,800
lent-later,busy,N1,Available,2010-01-01,850
title-lent,titled,N1,Available,2010-01-01,
counted,counted,N1,Available,2010-01-01,
`,
		"loans.csv": `barcode,record,library,checkout,checkin,renewal
only,,N1,2019-03-01,2019-03-20,no
lent,,S,2025-01-01,2025-01-20,no
renewed,,N1,2024-01-01,2024-01-20,yes
returned-in-period,,N1,2023-06-01,2023-06-20,no
out-throughout,,N1,2020-01-01,,no
undated-but-old,,N1,2015-01-01,2015-01-20,no
return-missed,,N1,2016-01-01,,no
return-missed,,N1,2017-01-01,2017-01-20,no
lent-later,,N1,2026-06-16,,no
,titled,S,2026-06-01,2026-06-02,no
`,
		"uses.csv":        "barcode,library,used\nconsulted,N1,2024-01-01\npair-1,N1,2020-05-05\n",
		"loan_counts.csv": "barcode,year,loans\ncounted,2024,2\npair-2,2020,5\n",
		"holds.csv":       "record,pickup_library,placed\npair,N2,2026-06-01\n",
	})
	const columns = "barcode last_used last_copy copies_left holds"
	rows, notes := s.report(catalog.WeedingReport, "TOP", columns)
	s.same(rows, "pair-1|2020-05-05|no|0|1", "only|2019-03-01|yes|0|0", "undated-but-old|2015-01-01|no|8|0",
		"return-missed|2017-01-01|no|8|0", "lent-later||no|8|0", "pair-2||no|0|1")
	s.says(notes, "off the shelf: 3", "may be new: 1", "only as totals")
	rows, _ = s.report(catalog.WeedingReport, "S", columns)
	s.same(rows, "pair-2||no|1|1")
	rows, _ = s.report(catalog.WeedingReport, "N", "barcode", func(r *catalog.ReportRequest) { r.Undated = true })
	s.same(rows, "pair-1", "only", "undated-but-old", "return-missed", "lent-later", "undated")
	rows, notes = s.report(catalog.WeedingReport, "N1", "barcode", period("15 years"))
	s.same(rows, "lent-later")
	s.says(notes, "go back only to 2015-01-01", "stop at")
	_, notes = s.report(catalog.WeedingReport, "N2", "barcode")
	s.says(notes, "no loans for Oak")
}

func TestWeedingWhereReturnsAreNotImported(t *testing.T) {
	s := newSite(t, "a", map[string]string{
		"items.csv": "barcode,record,owner,status,active\nin,a,S,Available,2010-01-01\nout,a,S,Checked out,2010-01-01\n",
		"loans.csv": "barcode,checkout\nin,2015-01-01\nout,2015-01-01\n",
	})
	rows, _ := s.report(catalog.WeedingReport, "TOP", "barcode")
	s.same(rows, "in")
}

func TestALongListIsWholeAndInShelfOrder(t *testing.T) {
	const copies = 9000
	var items strings.Builder
	want := make([]string, copies)
	for i := range copies {
		place := i * 7 % copies
		fmt.Fprintf(&items, "b%d,a,S,2010-01-01,Floor %d,QA%d .A1\n", place, place/2500, place+1)
		want[place] = fmt.Sprint("b", place)
	}
	s := newSite(t, "a", map[string]string{"items.csv": "barcode,record,owner,active,location,call_number\n" + items.String()})
	if rows, _ := s.report(catalog.WeedingReport, "TOP", "barcode"); !slices.Equal(rows, want) {
		t.Errorf("%d rows, which are not the %d in order", len(rows), copies)
	}
}

func TestTransfer(t *testing.T) {
	s := newSite(t, "near own served lately reference unnamed", map[string]string{
		"items.csv": `barcode,record,owner,library,status,holdable
near-S,near,S,S,Available,yes
near-N2,near,S,N2,Available,yes
near-out,near,N1,N1,Checked out,yes
own-1,own,S,S,Available,yes
served-S,served,S,S,Available,yes
served-N1,served,N1,N1,On holds shelf,yes
served-N2,served,N2,N2,Available,yes
lately,lately,S,S,Available,yes
reference,reference,S,S,Available,no
unnamed,unnamed,S,S,Available,yes
`,
		"loans.csv": "barcode,checkout,checkin\nlately,2026-05-01,2026-06-01\nnear-S,2025-01-01,2025-01-20\n",
		"holds.csv": `record,pickup_library,placed
near,N1,2026-03-01
near,N1,2026-04-01
near,N1,2026-05-01
own,N1,2026-01-01
own,S,2026-06-01
served,N1,2026-01-01
served,N2,2026-01-01
lately,N1,2026-01-01
reference,N1,2026-01-01
unnamed,,2026-01-01
`,
	})
	const columns = "barcode from to holds waiting_since last_used"
	rows, _ := s.report(catalog.TransferReport, "TOP", columns)
	s.same(rows, "near-N2|N2|N1|3|2026-03-01|", "near-S|S|N1|3|2026-04-01|2025-01-01")
	rows, _ = s.report(catalog.TransferReport, "S", "barcode", period("1 week"))
	s.same(rows, "lately", "near-S")
	rows, _ = s.report(catalog.TransferReport, "N1", "barcode")
	s.same(rows, "near-N2", "near-S")
}

func TestTrending(t *testing.T) {
	loans := "record,library,checkout,renewal\n"
	for record, counts := range map[string][2]int{"surge": {10, 40}, "fresh": {0, 4}, "large": {100, 130}, "flat": {9, 9}, "falling": {9, 4}, "few": {0, 2}} {
		loans += strings.Repeat(record+",N1,2026-05-01,no\n", counts[0]) + strings.Repeat(record+",N1,2026-06-01,no\n", counts[1])
	}
	s := newSite(t, "surge fresh large flat falling few awaited yearly", map[string]string{
		"loans.csv":       loans + strings.Repeat("flat,N1,2026-06-02,yes\nflat,N1,2026-06-20,no\n", 5),
		"holds.csv":       "record,pickup_library,placed\n" + strings.Repeat("awaited,S,2026-06-01\n", 9),
		"loan_counts.csv": "record,library,year,loans\nyearly,N2,2023,10\nyearly,N2,2024,50\n",
	})
	const columns = "record loans holds loans_before rise"
	rows, _ := s.report(catalog.TrendingReport, "TOP", columns)
	s.same(rows, "surge|40|0|10|30", "awaited|0|9|0|9", "fresh|4|0|0|4", "large|130|0|100|30")
	rows, _ = s.report(catalog.TrendingReport, "N2", columns, period("1 year"), func(r *catalog.ReportRequest) {
		r.At = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	})
	s.same(rows, "yearly|50|0|10|40")
}

func TestTurnover(t *testing.T) {
	s := newSite(t, "", map[string]string{
		"records.csv": "id,title,format,audience\nlions,Lions,book,j\ngo,Go,book,e\nfilm,Film,dvd,\nonline,Online,ebook,e\n",
		"items.csv": `barcode,record,owner,status,call_number,active
l1,lions,N1,Available,J 599.7,
l2,lions,N1,Withdrawn,J 599.7,
l3,lions,N1,Lost,J 599.7,
l4,lions,N1,On order,J 599.7,
l5,lions,N1,Available,J 599.7,2026-07-01
g1,go,N1,Available,QA76.73 .G63,
g2,go,S,Available,QA76.73 .G63,
f1,film,S,Checked out,DVD FILM,
`,
		"loans.csv": `barcode,record,library,checkout,renewal
l1,,N1,2026-01-01,no
l1,,S,2026-02-01,no
l1,,N1,2026-02-20,yes
l1,,N1,2024-01-01,no
l2,,N1,2026-01-01,no
g1,,N1,2026-01-01,no
,film,S,2026-01-01,no
,online,S,2026-01-01,no
`,
	})
	const columns = "by group copies loans turnover copies_not_lent"
	rows, _ := s.report(catalog.TurnoverReport, "TOP", columns)
	s.same(rows, "format|Book|3|4|1.33|1", "format|DVD|1|1|1|0", "format|E-book|0|1||0",
		"audience|Adults|2|2|1|1", "audience|Children|1|3|3|0", "audience|Not stated|1|1|1|0",
		"call_number|500–599 Science|1|3|3|0", "call_number|Q Science|2|1|0.5|1", "call_number|DVD|1|1|1|0", "call_number|No call number|0|1||0")
	rows, _ = s.report(catalog.TurnoverReport, "N", "group turnover percent_of_copies percent_of_loans", period("6 months"))
	s.same(rows, "Book|4.01|100|100", "Adults|2.01|50|25", "Children|6.02|50|75", "500–599 Science|6.02|50|75", "Q Science|2.01|50|25")
}

func TestEveryReportOfTheDemoHasRowsAndOfNothingHasNone(t *testing.T) {
	t.Parallel()
	sample, empty, folder := site{t, dbtest.New(t)}, site{t, dbtest.New(t)}, t.TempDir()
	sample.must(demo.Write(folder, today))
	importer := ingesttest.Importer(sample.store)
	_, err := importer.Import(t.Context(), catalog.ImportSettings{}, folder)
	sample.must(err)
	for _, name := range catalog.ReportNames() {
		for _, library := range []string{demo.Consortium, demo.Branch} {
			if rows, _ := sample.report(name, library, ""); len(rows) == 0 {
				t.Errorf("the %s report of %s is empty", name, library)
			}
		}
		rows, _ := empty.report(name, "ALL", "")
		empty.same(rows)
	}
}
