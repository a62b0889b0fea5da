package ingest_test

import (
	"testing"
	"time"

	"laurel/db/catalog"
)

const (
	countsQuery = `SELECT r.code, to_char(starts AT TIME ZONE 'UTC', 'YYYY-MM-DD'), to_char(ends AT TIME ZONE 'UTC', 'YYYY-MM-DD'), count
		FROM loan_counts JOIN records r ON r.id = record_id ORDER BY 1, 2, 3`
	netQuery = `SELECT r.code, l.code, to_char(starts AT TIME ZONE 'UTC', 'YYYY-MM-DD'), to_char(ends AT TIME ZONE 'UTC', 'YYYY-MM-DD'), count
		FROM net_loan_counts JOIN records r ON r.id = record_id JOIN libraries l ON l.id = library_id ORDER BY 1, 2, 3, 4`
)

func TestLoanCountsTakeEveryFormOfPeriod(t *testing.T) {
	s := onlineSite(t)
	counts := files{"stats.csv": "Record,Barcode,ISBN,Period,From,Until,Count\n" +
		"3,,,2020,,,\"1,200\"\n" +
		"3,,,2021-03,,,2\n" +
		"3,,,Apr-21,,,3\n" +
		"3,,,01/05/2021,,,4\n" +
		",b1,,,2019-07-01,2020-06-30,5\n" +
		",,9780141439587,,2018-01-01,2019-01-01,6\n" + // the print and the e-book have it
		",,0141439580,,2018,2018,1\n" +
		"3,,,2021-13,,,1\n" +
		"3,,,2021,,,-1\n" +
		"3,,,,2021-02-02,2021-01-05,1\n" +
		"3,,,,,,1\n" +
		"3,,,2999,,,1\n" +
		",,9780000000002,2021,,,1\n" +
		"gone,,,2021,,,1\n"}
	report := s.load(settings{}, counts)
	s.has(countsQuery, "1,2018-01-01,2019-01-01,7", "1,2019-07-01,2020-07-01,5",
		"3,2020-01-01,2021-01-01,1200", "3,2021-03-01,2021-04-01,2", "3,2021-04-01,2021-05-01,3", "3,2021-05-01,2021-06-01,4")
	s.rejected(report, `stats.csv, line 9: Period: "2021-13" is not a year or a month`, `stats.csv, line 10: Count: "-1" is not a count`,
		"stats.csv, line 11: its period ends before it begins", "stats.csv, line 12: Period: it is empty", "stats.csv, line 13: its period has not begun",
		"stats.csv, line 14: there is no record with ISBN 9780000000002", `stats.csv, line 15: there is no record "gone"`)
	s.noticed(report, "were added up")
	s.counted(s.load(settings{}, counts), catalog.LoanCounts, [5]int{0, 0, 7, 0, 7})

	report = s.load(settings{Replace: true}, files{"loans by month.csv": "record,year,month,loans\n3,2021,3,9\n"})
	s.counted(report, catalog.LoanCounts, [5]int{0, 1, 0, 5, 0})
	s.has(netQuery, "3,TOP,2021-03-01,2021-04-01,9")
}

func TestLoanCountsAreNeverCountedTwice(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{"loan_counts.csv": "record,barcode,library,period,count\n" +
		"1,,,2020,10\n1,,,2020-12,3\n" + // a year and one of its months
		"2,,,2020,10\n2,,EAST,2020,4\n2,,WEST,2020,5\n" + // all libraries and each
		"3,,,2020,7\n,b3,,2020,7\n"}) // a record and its item
	s.has(netQuery, "1,TOP,2020-01-01,2020-12-01,7", "1,TOP,2020-12-01,2021-01-01,3",
		"2,EAST,2020-01-01,2021-01-01,4", "2,TOP,2020-01-01,2021-01-01,1", "2,WEST,2020-01-01,2021-01-01,5", "3,WEST,2020-01-01,2021-01-01,7")

	const loans = `"parameter":"circulations","scope":"TOP","age_horizon":"5 years"`
	s.load(settings{}, files{"records.csv": "id,title,created\n1,Emma,2000-01-01\n2,Dune,2000-01-01\n3,Ulysses,2000-01-01\n"})
	later := time.Date(2022, 1, 1, 0, 0, 0, 0, time.UTC)
	s.measures(loans, later, "1:10 2:10 3:7")
	s.load(settings{}, files{"loans.csv": "id,record,library,checkout\n1,1,EAST,2020-12-05\n2,2,EAST,2020-12-06\n3,3,WEST,2021-01-01\n"})
	s.measures(loans, later, "1:10 2:10 3:8")
	s.load(settings{}, files{"loans.csv": "id,record,library,checkout\n4,3,WEST,2020-12-20\n"})
	s.measures(loans, later, "1:10 2:10 3:8")
	s.load(settings{Replace: true}, files{"loans.csv": "id,record,library,checkout\n3,3,WEST,2021-01-01\n"})
	s.measures(loans, later, "1:10 2:10 3:8")

	s.load(settings{}, files{"items.csv": "barcode,record,owner\nb3,2,WEST\nb4,3,WEST\n"})
	s.has(`SELECT r.code FROM net_loan_counts JOIN records r ON r.id = record_id WHERE item_id IS NOT NULL`, "2")
}

func TestLoanCountsAreSpreadOverTheirPeriod(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, files{"loan_counts.csv": "record,from,until,count\n1,2020-01-01,2020-01-10,100\n"})
	const loans = `"parameter":"circulations","scope":"TOP",`
	end := time.Date(2020, 1, 11, 0, 0, 0, 0, time.UTC)
	s.measures(loans+`"age_horizon":"1 year"`, end, "1:100")
	s.measures(loans+`"age_horizon":"1 year"`, end.Add(-time.Second), "1:100")
	s.measures(loans+`"age_horizon":"1 year"`, end.AddDate(0, 0, -5), "") // the total was not known yet
	s.measures(loans+`"age_horizon":"4 days"`, end, "1:40")
	// Twenty loans each count 3 and 2, and the other sixty 1.
	s.measures(loans+`"age_horizon":"1 year","importance_horizon":"6 days","importance_interval":"2 days"`, end, "1:160")
}
