package ingest_test

import "testing"

func TestHeadersAsReportWritersQualifyThem(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{
		"polaris.csv": "Item Barcode,Bibliographic Record ID,Item Assigned Branch Name,Item Circ Status,Item Display in PAC\n" +
			"P1,1,WEST,Out,True\nP2,1,EAST,In,False\n",
		"symphony.csv": "Catalog Key,Item Barcode,Item Library Code,Item Home Location,Item Current Location\n1,Y1,WEST,STACKS,STACKS\n",
		"alma.csv": "MMS Id,Barcode,Library Name (Active),Base Status,Lifecycle,Num of Loans (In House + Not In House)\n" +
			"2,A1,WEST,Item in place,Active,14\n2,A2,EAST,Item in place,Deleted,\n",
	})
	s.has(`SELECT barcode, on_loan, hidden FROM items WHERE barcode NOT LIKE 'b_' ORDER BY 1`, "A1,f,f", "A2,f,t", "P1,t,f", "P2,f,t", "Y1,f,f")
	s.has(`SELECT barcode FROM items JOIN libraries l ON l.id = owner_id WHERE l.code = 'WEST' ORDER BY barcode COLLATE "C"`, "A1", "P1", "Y1", "b3")
	s.has(totalsQuery, "2,ever,14")
}

func TestLoansByFiscalYearAreNotALifetimes(t *testing.T) {
	s := smallSite(t)
	s.noticed(s.load(settings{}, files{"report.csv": "Title,Bib ID,Fiscal Year,Circulation\nEmma,1,2022,25\nEmma,1,2023,30\n"}), "calendar year")
	s.has(`SELECT count FROM loan_counts WHERE isfinite(starts) ORDER BY starts`, "25", "30")
}

func TestASheetThatCountsItsCopies(t *testing.T) {
	for name, c := range map[string]struct {
		sheet, notice string
		want          []string
	}{
		"books.csv":   {"ID,Title,# of Copies\n7,Matilda,3\n8,Holes,0\n", "", []string{"Holes,0", "Matilda,3"}},
		"records.csv": {"ID,Title,Copies\n7,Matilda,3\n", "number of copies was not read", []string{"Matilda,0"}},
		"report.csv":  {"Bib ID,Title,Total Copies\n7,Matilda,3\n", "number of copies was not read", []string{"Matilda,0"}},
		"none.csv":    {"Title,ISBN Number,Qty\nWonder,0000000000,2\nHatchet,0000000000,1\n", "", []string{"Hatchet,1", "Wonder,2"}},
		"shared.csv":  {"Title,ISBN,Qty\nEmma,9780141439587,2\nHoles,9780141439587,1\n", `"Holes" has the ISBN of "Emma"`, []string{"Emma,3"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := emptySite(t)
			report := s.load(settings{}, files{name: c.sheet})
			if c.notice != "" {
				s.noticed(report, c.notice)
			}
			s.has(titlesQuery, c.want...)
		})
	}
}

func TestOnlyTheCheckoutsInALogOfActionsAreLoans(t *testing.T) {
	s := smallSite(t)
	s.load(settings{Library: "EAST"}, files{"loans.csv": "Item barcode,Circ action,Date\n" +
		"b1,Checked out,2023-03-01 10:00\nb1,Renewed,2023-03-08 10:00\nb1,Checked in,2023-03-11 10:00\n"})
	s.has(loansQuery, "1,EAST,03-01,03-11")
}

func TestLibraryThingsBracketedDates(t *testing.T) {
	s := emptySite(t)
	s.rejected(s.load(settings{}, files{"export.tsv": "Book Id\tTitle\tPrimary Author\tCopies\tEntry Date\n55\tBeloved\tMorrison, Toni\t2\t[2019-03-04]\n"}))
	s.has(titlesQuery, "Beloved,2")
}

func TestASheetsAvailabilityAndVolumes(t *testing.T) {
	s := emptySite(t)
	report := s.load(settings{}, files{"sheet.csv": "Title,Barcode,Volume,Copies,Available\nSaga,S1,1,1,Yes\nSaga,S2,2,1,No\nHoles,S3,,3,2\nEmma,S4;S5,,1,0\n"})
	s.has(`SELECT barcode, available FROM items ORDER BY 1`, "S1,t", "S2,f", "S3,t", "S4;S5,f")
	s.has(`SELECT call_number FROM items WHERE call_number <> '' ORDER BY 1`, "1", "2")
	s.noticed(report, "a row with a barcode is one copy")
	s.noticed(report, "semicolon")
}

func TestAChartOfTitlesAddsNoCopies(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"records.csv": "id,title,isbn\n1,Emma,9780141439587\n"})
	const chart = "Title,Author,ISBN,Checkouts\nEmma,Austen,9780141439587,55\n"
	s.refuses(settings{}, files{"top.csv": chart}, "could be", "loan counts")
	for _, contents := range []files{{"loans.csv": chart}, {"top titles.csv": "Rank,Title,Author,ISBN,Checkouts\n1,Emma,Austen,9780141439587,55\n"}} {
		s.load(settings{}, contents)
		s.has(titlesQuery, "Emma,0")
		s.has(totalsQuery, "1,ever,55")
	}
	s.rejected(s.load(settings{}, files{"ratings.csv": "isbn,stars\n\"9,780,141,439,587\",4\n"}))
}
