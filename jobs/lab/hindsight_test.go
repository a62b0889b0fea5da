package lab

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/lab/labtest"
	"laurel/ranking"
	"laurel/ranking/trial"
)

// underTest is what a test knows of the catalogue: each badge's ratings, and each case's place in each ranking.
type underTest struct {
	ratings []map[float64]ranking.Ratings
	places  map[string]trial.Place
}

func rankingUnderTest(t *testing.T, l Lab, request catalog.LabRequest) underTest {
	t.Helper()
	e := must(l.prepare(t.Context(), request, nil))(t)
	p := must(e.observe(t.Context(), e.AsOf, e.Until, ""))(t)
	check(t, p.rate(t.Context(), func(int) []float64 { return nil }))
	got := underTest{p.ratings, map[string]trial.Place{}}
	for _, r := range p.rankings() {
		for i, place := range p.ranker(r, p.popularity(p.present)).Places(p.cases) {
			got.places[fmt.Sprint(r, p.kinds[i], p.cases[i].Title())] = place
		}
	}
	return got
}

func badgeForEachParameter(t *testing.T) string {
	t.Helper()
	var badges []ranking.Badge
	for _, info := range ranking.Parameters() {
		badge := ranking.NewBadge()
		badge.Name, badge.Scope, badge.Parameter = info.Label, "TOWN", info.Name
		if info.OverTime {
			badge.AgeHorizon = ranking.MustInterval("5 years")
		}
		if info.Name == ranking.ListValue {
			badge.List = "Prize"
		}
		badges = append(badges, badge)
	}
	return string(must(ranking.FormatBadges(badges))(t))
}

func counterReport(isbn string, month time.Time) string {
	return "Report_Name,Title Master Report\nReport_ID,TR\nRelease,5\n" +
		"Reporting_Period,Begin_Date=" + month.Format(time.DateOnly) + "; End_Date=" + month.AddDate(0, 1, -1).Format(time.DateOnly) + "\n\n" +
		"Title,Platform,ISBN,Data_Type,Metric_Type,Reporting_Period_Total," + month.Format("Jan-2006") + "\n" +
		"An e-book,Reader," + isbn + ",Book,Total_Item_Requests,9,9\n"
}

func TestNothingLaterChangesTheRankingUnderTest(t *testing.T) {
	t.Parallel()
	const items, ebooks = "barcode,record,owner,active,status\n", "id,title,isbn,url,created\n" +
		"e1,First e-book,9780306406157,https://example.org/1,2021-01-01\ne2,Second e-book,9781861972712,https://example.org/2,2021-01-01\n"
	request := labtest.Request()
	files := labtest.Files("long", "short")
	files["badges.json"], files["e-records.csv"] = badgeForEachParameter(t), ebooks
	files["december.csv"] = counterReport("9780306406157", request.AsOf.AddDate(0, -1, 0))
	files["more-items.csv"] = items + "spare,short-2,NORTH,2021-01-01,available\n"
	files["holds.csv"] = "id,record,pickup_library,placed,filled\nh1,short-2,NORTH,2024-12-01,\nh2,short-3,NORTH,2024-12-01,\n"
	files["more-loans.csv"] = "id,barcode,library,checkout,checkin\nopen,spare,NORTH,2024-12-20,\n"
	files["more-records.csv"] = "id,title,created\nsouthern," + labtest.Topic(5) + ",2021-01-01\n"
	files["south-items.csv"] = items + "south,southern,SOUTH,2021-01-01,available\n"
	l := newLab(t, files)
	check(t, l.Store.AddToList(t.Context(), "short-4", catalog.ListEntry{List: "Prize", Value: 1, Date: request.AsOf.AddDate(-1, 0, 0)}))
	atBranch := request
	atBranch.Library = libraryID(t, l, "NORTH")
	before, branchBefore := rankingUnderTest(t, l, request), rankingUnderTest(t, l, atBranch)
	for i, badge := range must(l.Store.Badges(t.Context()))(t) {
		unearned := []ranking.Parameter{ranking.HoldsFilled, ranking.InHouseUse, ranking.StarRating}
		if len(before.ratings[i][0].Records) == 0 && !slices.Contains(unearned, badge.Parameter) {
			t.Fatalf("no record earns %s, so it is not being tested", badge.Name)
		}
	}

	ingesttest.Files(t, l.Store, map[string]string{
		"records.csv": "id,title,author,year,created\nrival," + labtest.Topic(0) + ",\"Writer0, Ann\",2025,2025-01-02\n",
		"items.csv": items + "rival,rival,NORTH,2025-01-02,available\nextra,short-0,SOUTH,2025-01-02,available\n" +
			"moved,southern,NORTH,2025-01-02,available\nspare,short-2,NORTH,2021-01-01,lost\nshort-6,short-6,NORTH,,checked out\n",
		"loans.csv": "id,barcode,library,checkout,checkin\nopen,spare,NORTH,2024-12-20,2025-01-05\n" +
			strings.Repeat(",short-0,NORTH,2025-01-01 00:00:01,\n,rival,NORTH,2025-05-01,\n", 30),
		"holds.csv":   "id,record,pickup_library,placed,filled\nh1,short-2,NORTH,2024-12-01,2025-01-09\nh3,short-0,NORTH,2025-01-02,\n",
		"uses.csv":    "record,library,used\nshort-0,NORTH,2025-01-02\n",
		"january.csv": counterReport("9781861972712", request.AsOf),
	})
	check(t, l.Store.AddToList(t.Context(), "short-0", catalog.ListEntry{List: "Prize", Value: 5}))
	check(t, l.Store.AddToList(t.Context(), "short-1", catalog.ListEntry{List: "Prize", Value: 5, Date: request.Until}))

	after := rankingUnderTest(t, l, request)
	for i, badge := range must(l.Store.Badges(t.Context()))(t) {
		if !reflect.DeepEqual(before.ratings[i], after.ratings[i]) {
			t.Errorf("%s: the ratings changed from %v to %v", badge.Name, before.ratings[i], after.ratings[i])
		}
	}
	if len(before.places) != 12*3*2*labtest.Topics || !reflect.DeepEqual(before.places, after.places) {
		t.Errorf("the %d places changed", len(before.places))
	}
	if !reflect.DeepEqual(branchBefore.places, rankingUnderTest(t, l, atBranch).places) {
		t.Error("the places at the branch changed")
	}
}

func TestALoanAtTheStartIsKnownAndOneAtTheEndIsTested(t *testing.T) {
	t.Parallel()
	files := labtest.Files()
	files["loans.csv"] += "short-0,NORTH,2025-01-01\nlong-1,NORTH,2026-01-01\n"
	report := must(newLab(t, files).Evaluate(t.Context(), labtest.Request(), nil))(t)
	if report.Loans.Total != 1 || report.Badges[0].Earners != 41 {
		t.Errorf("%+v, with %d earners", report.Loans, report.Badges[0].Earners)
	}
}
