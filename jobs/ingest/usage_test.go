package ingest_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
)

func TestBadRowsAreRejectedAndTheRestGoIn(t *testing.T) {
	s := smallSite(t)
	report := s.load(settings{}, files{
		"items.csv": "barcode,record,owner,holdable\nb4,9,EAST,\nb5,1,EAST,perhaps\n3.12E+13,1,EAST,\n,1,EAST,\nb6,1,EAST,\nb6,2,EAST,\nb6,1,EAST,\n" +
			strings.Repeat("9", 3000) + ",1,EAST,\n",
		"loans.csv": "id,barcode,record,checkout,checkin\n1,b1,,2024-01-02 15:00,2024-01-02\n2,nope,,2024-01-02,\n3,b1,,2024-01-05,2024-01-04\n" +
			"4,b1,,soon,\n1,b2,,2024-01-02,\n5,,,2024-01-02,\n6,gone,2,2024-01-03,\n7,b1,,,\n8,b1,,2024-01-02,,surplus\n",
		"holds.csv": "record,placed,filled\n9,2024-01-02,\n1,2024-01-02,2024-01-01\n",
	})
	s.rejected(report,
		`items.csv, line 2: there is no record "9"`,
		`items.csv, line 3: holdable: "perhaps" is neither yes nor no`,
		`items.csv, line 4: barcode: "3.12E+13" is a number that a spreadsheet has shortened`,
		`items.csv, line 5: it has no barcode`,
		`items.csv, line 7: line 6 has the same barcode but differs`,
		`items.csv, line 9: its barcode is longer than 255 bytes`,
		`loans.csv, line 3: there is no item with barcode "nope"`,
		`loans.csv, line 4: it was returned before it was checked out`,
		`loans.csv, line 5: checkout: "soon" is not a date`,
		`loans.csv, line 6: line 2 has the same id but differs`,
		`loans.csv, line 7: it names no item or record`,
		`loans.csv, line 9: it has no checkout date`,
		`loans.csv, line 10: it has 6 cells`,
		`holds.csv, line 2: there is no record "9"`,
		`holds.csv, line 3: it was filled before it was placed`)
	s.counted(report, catalog.Items, [5]int{1, 0, 1, 0, 6})
	s.counted(report, catalog.Loans, [5]int{2, 0, 0, 0, 7})
	s.has(loansQuery, "1,EAST,01-02,01-02", "2,TOP,01-03,")
	s.has(fmt.Sprintf(`SELECT count(*) FROM import_rejects WHERE import_id = %d`, report.ID), "15")
}

func TestRowsWithoutIDsAreMatchedByContent(t *testing.T) {
	s := smallSite(t)
	const header = "barcode,library,checkout,checkin\n"
	open := files{"loans.csv": header + "b1,,2024-01-02,\nb1,,2024-01-02,\nb1,WEST,2024-01-02,\n"}
	s.counted(s.load(settings{}, open), catalog.Loans, [5]int{3, 0, 0, 0, 0})
	s.counted(s.load(settings{}, open), catalog.Loans, [5]int{0, 0, 3, 0, 0})

	later := files{"loans.csv": header + "b2,,2024-02-01,\nb1,west,2024-01-02,2024-01-09\n"}
	s.counted(s.load(settings{}, later), catalog.Loans, [5]int{1, 1, 0, 0, 0})
	s.counted(s.load(settings{}, open), catalog.Loans, [5]int{0, 0, 3, 0, 0})
	s.has(loansQuery, "1,EAST,01-02,", "1,EAST,01-02,", "1,WEST,01-02,01-09", "2,EAST,02-01,")
}

func TestIDsBelongToTheirSource(t *testing.T) {
	s := smallSite(t)
	s.load(settings{Source: "old"}, files{"loans.csv": "id,barcode,checkout\n1,b1,2024-01-02\n"})
	s.load(settings{Source: "new"}, files{"loans.csv": "id,barcode,checkout\n1,b2,2024-01-03\n"})
	report := s.load(settings{Source: "NEW", Library: "WEST"}, files{"loans.csv": "id,barcode,checkout,checkin\n1,b2,2024-01-03,2024-01-04\n"})
	s.counted(report, catalog.Loans, [5]int{0, 1, 0, 0, 0})
	s.has(loansQuery, "1,EAST,01-02,", "2,WEST,01-03,01-04")
}

func TestUsageFollowsItsItem(t *testing.T) {
	s := smallSite(t)
	usage := files{"loans.csv": "barcode,checkout\nb1,2024-01-02\n", "uses.csv": "barcode,used\nb1,2024-01-02\n"}
	s.load(settings{}, usage)
	s.counted(s.load(settings{}, files{"items.csv": "barcode,record,owner\nb1,2,WEST\n"}), catalog.Items, [5]int{0, 1, 0, 0, 0})
	s.counted(s.load(settings{}, usage), catalog.Loans, [5]int{0, 0, 1, 0, 0})
	s.has(loansQuery, "2,EAST,01-02,")
	s.has(`SELECT code FROM uses JOIN records ON id = record_id`, "2")

	relabelled := s.load(settings{}, files{"items.csv": "barcode,item_number,record,owner\nnew,11,2,WEST\n"})
	s.counted(relabelled, catalog.Items, [5]int{0, 1, 0, 0, 0})
	s.has(`SELECT barcode FROM loans JOIN items ON id = item_id`, "new")
}

func TestReplaceRemovesOnlyItsKindAndSource(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{"loans.csv": "id,barcode,checkout\n1,b1,2024-01-01\n2,b2,2024-01-02\n3,b3,2024-01-03\n4,b3,2024-01-04\n"})
	s.load(settings{Source: "vendor"}, files{"records.csv": "id,title\nv,Vended\n", "loans.csv": "record,checkout\nv,2024-01-05\n"})
	report := s.load(settings{Replace: true}, files{
		"records-1.csv": "id,title,author,year\n1,Emma,\"Austen, Jane\",1815\n",
		"records-2.csv": "id,title\n2,\n",
		"loans-1.csv":   "id,barcode,checkout\n1,b1,2024-01-01\n2,b2,bad\n",
		"loans-2.csv":   "id,barcode,checkout\n3,b3,2024-01-03\n",
	})
	s.counted(report, catalog.Records, [5]int{0, 0, 1, 1, 1})
	s.counted(report, catalog.Loans, [5]int{0, 0, 2, 1, 1})
	s.has(visibleQuery, "1", "2", "v")
	s.has(loansQuery, "1,EAST,01-01,", "2,EAST,01-02,", "3,WEST,01-03,", "v,TOP,01-05,")

	s.counted(s.load(settings{Replace: true}, files{"items.csv": "barcode,record,owner\nb1,1,EAST\nb2,77,EAST\n"}), catalog.Items, [5]int{0, 0, 1, 1, 1})
	s.has(`SELECT barcode FROM items WHERE withdrawn`, "b3")

	s.refuses(settings{Replace: true}, files{"records.csv": "id,title\n"}, "would remove all records")
	s.refuses(settings{Replace: true}, files{"loans.csv": "barcode,checkout\nb1,bad\n"}, "would remove all loans")

	s.counted(s.load(settings{}, smallLibrary()), catalog.Records, [5]int{1, 0, 2, 0, 0})
	s.has(visibleQuery, "1", "2", "3", "v")
}

func TestDayAndMonthOrder(t *testing.T) {
	s := smallSite(t)
	either := files{"loans.csv": "barcode,checkout\nb1,01/02/2024\n"}
	s.refuses(settings{}, either, "loans.csv", "--date-order")
	s.load(settings{DateOrder: "mdy"}, either)
	s.load(settings{}, files{"loans.csv": "barcode,checkout,checkin\nb2,01/02/2024,\nb3,03/02/2024,25/02/2024\n"})
	s.has(loansQuery, "1,EAST,01-02,", "2,EAST,02-01,", "3,WEST,02-03,02-25")
}

func TestDatesWithoutAZoneAreTheLibrarys(t *testing.T) {
	s := smallSite(t)
	s.Zone = time.FixedZone("", 10*60*60)
	s.load(settings{}, files{"loans.csv": "barcode,checkout\nb1,2024-01-02\nb2,2024-01-02T00:00:00Z\n"})
	s.has(loansQuery, "1,EAST,01-01,", "2,EAST,01-02,")
}

const (
	kohaIssues = "issue_id;borrowernumber;itemnumber;date_due;branchcode;returndate;renewals_count;issuedate\n" +
		"7;P-4711;11;2024-01-30 23:59:00;EAST;2024-01-20 10:00:00;1;2024-01-02 09:00:00\n" +
		"8;P-4711;12;2024-03-30 23:59:00;WEST;;0;2024-03-02 09:00:00\n"
	kohaStatistics = "datetime;branch;value;type;itemnumber;itemtype;borrowernumber\n" +
		"2024-01-02 09:00:01;EAST;0;issue;11;BK;P-4711\n2024-01-10 09:00:00;EAST;0;renew;11;BK;P-4711\n2024-01-20 10:00:00;EAST;0;return;11;BK;P-4711\n" +
		"2024-02-01 09:00:00;WEST;0;issue;13;BK;P-4711\n2024-02-09 09:00:00;WEST;0;return;13;BK;P-4711\n" +
		"2024-02-10 09:00:00;WEST;0;issue;13;BK;P-4711\n2024-02-11 09:00:00;WEST;0;issue;13;BK;P-4711\n" +
		"2024-02-12 09:00:00;WEST;0;localuse;12;BK;\n2024-02-13 09:00:00;WEST;2.5;payment;;;P-4711\n"
)

func TestKohasIssuesAndStatisticsCountEachLoanOnce(t *testing.T) {
	issues, statistics := files{"old_issues.csv": kohaIssues}, files{"report-17.csv": kohaStatistics}
	for name, order := range map[string][]files{"issues first": {issues, statistics}, "statistics first": {statistics, issues}} {
		t.Run(name, func(t *testing.T) {
			s := smallSite(t)
			s.load(settings{}, order[0])
			s.rejected(s.load(settings{}, order[1]))
			s.has(loansQuery, "1,EAST,01-02,01-20", "2,WEST,03-02,", "3,WEST,02-01,02-09", "3,WEST,02-10,02-11", "3,WEST,02-11,")
			s.has(`SELECT count(*) FROM uses`, "1")
			before := s.versions()
			s.load(settings{Replace: true}, files{"a.csv": order[0][firstName(order[0])], "b.csv": order[1][firstName(order[1])]})
			if s.versions() != before {
				t.Error("importing both again changed something")
			}
			s.load(settings{}, files{"statistics.csv": "datetime,type,itemnumber\n2024-02-20,return,13\n"})
			s.has(`SELECT count(*) FROM loans WHERE checkin IS NULL`, "1")
		})
	}
}

func firstName(contents files) string {
	for name := range contents {
		return name
	}
	return ""
}

func TestKohasReserves(t *testing.T) {
	s := smallSite(t)
	s.rejected(s.load(settings{}, files{"report.csv": "reserve_id;borrowernumber;reservedate;biblionumber;branchcode;cancellationdate;found;timestamp;itemnumber\n" +
		"1;9;2024-01-02;1;EAST;;F;2024-01-09 10:00:00;11\n2;9;2024-01-02;2;WEST;2024-01-02;;2024-01-02 10:00:00;\n3;9;2024-01-02;3;WEST;;W;2024-01-05 10:00:00;13\n"}))
	s.has(`SELECT code, (filled AT TIME ZONE 'UTC')::date, (cancelled AT TIME ZONE 'UTC')::date FROM holds JOIN records ON id = record_id ORDER BY 1`,
		"1,2024-01-09,", "2,,2024-01-02", "3,,")
}

func TestPatronsAreNeverStored(t *testing.T) {
	s := smallSite(t)
	report := s.load(settings{}, files{
		"issues.csv": kohaIssues + "9;11;P-4711;;EAST;;0;2024-03-02\n10;1;11;;EAST;;0;P-4711\n11;P-4711;Smith;11;;EAST;;0;2024-03-02\n",
		"log.csv":    kohaStatistics,
		"holds.csv":  "barcode,record,placed\nP-4711,1,2024-01-02\nP-4711,9,2024-01-02\n",
		"people.csv": "P-4711,Smith,Ann\nP-4712,Jones,Bo\n",
	})
	if report.Rejected() != 4 {
		t.Errorf("rejected %v, want four rows", report.Rejects)
	}
	s.nowhere("P-4711")

	// Nor does a patron enter a key: the same rows about another are the same events.
	again := s.load(settings{}, files{"log.csv": strings.ReplaceAll(kohaStatistics, "P-4711", "P-1")})
	s.counted(again, catalog.Loans, [5]int{0, 0, 4, 0, 0})
}

func TestALoanThatCameBeforeItsItemIsNotCountedTwice(t *testing.T) {
	s := smallSite(t)
	loans := files{"loans.csv": "barcode,record,checkout\nb7,1,2024-01-02\nb8,1,2024-01-02\nb9,1,2024-01-02\n"}
	s.load(settings{}, loans)
	for _, barcode := range []string{"b7", "b9"} {
		s.load(settings{}, files{"items.csv": "barcode,record,owner\n" + barcode + ",1,EAST\n"})
		s.counted(s.load(settings{}, loans), catalog.Loans, [5]int{0, 1, 2, 0, 0})
	}
	s.has(`SELECT count(*), count(item_id) FROM loans`, "3,2")
}

func TestCellsAsASpreadsheetShowsThem(t *testing.T) {
	s := smallSite(t)
	report := s.load(settings{}, files{
		"records.csv": "id;title;year\n1,003;Kim;1.901\n1.003;A decimal;c1999\n",
		"items.csv":   "barcode;record;owner;location\n31.234.000;1\u00a0003;EAST;New\u00a0books\n#REF!;1;EAST;\n",
	})
	s.rejected(report, `items.csv, line 3: barcode: "#REF!" is a spreadsheet's error`)
	s.has(`SELECT code, year, barcode, location FROM records r LEFT JOIN items ON record_id = r.id WHERE r.id > 3 ORDER BY 1`,
		"1.003,1999,,", "1003,1901,31234000,New books")
}
