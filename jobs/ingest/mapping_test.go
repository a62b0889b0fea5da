package ingest_test

import (
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

const itemsQuery = `SELECT barcode, r.code, l.code, location, status, available, on_loan, i.hidden
	FROM items i JOIN records r ON r.id = record_id JOIN libraries l ON l.id = library_id WHERE barcode NOT LIKE 'b_' ORDER BY 1`

func TestTheUsualHeadersOfOtherSystems(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{"records.csv": "id,title\n.b10000011,Kim\n"})
	report := s.load(settings{}, files{
		"sierra.txt": `"RECORD #(BIBLIO)"^"RECORD #(ITEM)"^"BARCODE"^"LOCATION"^"STATUS"^"DUE DATE"^"OUT DATE"^"TOT CHKOUT"^"YTDCIRC"^"LYRCIRC"` + "\n" +
			`"b10000011"^"i1"^"s1"^"maina"^"-"^"  -  -  "^"  -  -  "^"9"^"0"^"0"` + "\n" + `"b10000011"^"i2"^"s2"^"maina"^"-"^"07-01-2026"^"06-14-2026 10:00"^"1"^"1"^"0"` + "\n" +
			`"b10000011"^"i3"^"s3"^"maina"^"$"^"  -  -  "^"  -  -  "^"0"^"0"^"0"` + "\n",
		"polaris.csv":  "ItemRecordID,Barcode,AssociatedBibRecordID,Assigned Branch,Circ Status,LifetimeCircCount\n7,p1,1,EAST,Claim Returned,4\n",
		"symphony.csv": "Item ID,Catalog Key,Item Library,Home Location,Current Location,Total Charges\ny1,2,WEST,STACKS,CHECKEDOUT,3\ny2,2,WEST,STACKS,NEWBOOKS,2\n",
		"alma.csv":     "Barcode,MMS ID,Library,Permanent Location,Status,Process type\na1,3,EAST,Stacks,Item not in place,Loan\na2,3,EAST,Stacks,Item in place,\n",
		"folio.csv":    "Item HRID,Barcode,Instance HRID,Effective location,Status\nit1,f1,3,Annex,Awaiting pickup\n",
	})
	s.noticed(report, `current location "NEWBOOKS" was taken for a shelf`)
	s.has(itemsQuery,
		"a1,3,EAST,Stacks,Loan,f,t,f", "a2,3,EAST,Stacks,Item in place,t,f,f", "f1,3,TOP,Annex,Awaiting pickup,f,f,f", "p1,1,EAST,,Claim Returned,f,f,t",
		"s1,.b10000011,TOP,maina,,t,f,f", "s2,.b10000011,TOP,maina,Checked out,f,t,f", "s3,.b10000011,TOP,maina,Lost and paid,f,f,t",
		"y1,2,WEST,STACKS,CHECKEDOUT,f,t,f", "y2,2,WEST,STACKS,,t,f,f")
	s.has(`SELECT code, sum(count) FROM loan_counts JOIN records r ON r.id = record_id WHERE NOT isfinite(starts) GROUP BY 1 ORDER BY 1`, ".b10000011,10", "1,4", "2,5")
}

func TestGoodreadsAndLibraryThing(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{
		"export.csv": "Book Id,Title,Author,Author l-f,ISBN,ISBN13,My Rating,Binding,Year Published,Date Added\n" +
			`1,"Dune (Dune, #1)",Frank Herbert,"Herbert, Frank","=""0441013597""","=""9780441013593""",5,Kindle Edition,2005,2024/03/01` + "\n",
		"librarything.tsv": "Book Id\tTitle\tPrimary Author\tPublication\tDate\tMedia\tBarcode\tTags\tISBNs\tCopies\tSource\tLending Patron\n" +
			"2\tEmma\tAusten, Jane\tPenguin (2003), Paperback\t2003\tPaper Book\t\tlove, England\t0141439580, 9780141439587\t2\tamazon.com\tSecret\n",
	})
	s.has(`SELECT code, d->'title'->>'proper', d->'author'->>'heading', d->'series'->0->>'title', d->>'publisher', year, d->'formats'->>0, source_id,
		(SELECT count(*) FROM items WHERE record_id = records.id) FROM records, LATERAL (SELECT description::json FROM record_details WHERE record_id = id) x (d) ORDER BY 1`,
		"1,Dune,Herbert, Frank,Dune,,2005,ebook,0,0", "2,Emma,Austen, Jane,,Penguin,2003,book,0,2")
	s.nowhere("Secret")
}

func TestASchoolsOneSpreadsheet(t *testing.T) {
	s := emptySite(t)
	sheet := func(title string) files {
		return files{"library.csv": "Title,Author,ISBN,Shelf,Times borrowed\n" + title + ",\"Austen, Jane\",,A1,3\nDune,,9780441013593,B2,1\n" + title + ",Jane Austen,,A1,2\n"}
	}
	s.counted(s.load(settings{}, sheet("Emma")), catalog.Records, [5]int{2, 0, 0, 0, 0})
	s.has(titlesQuery, "Dune,1", "Emma,2")
	before := s.versions()
	s.load(settings{}, sheet("Emma"))
	if s.versions() != before {
		t.Error("the same sheet changed the catalogue")
	}

	s.load(settings{}, files{"books.csv": "Title,Barcode\nKimm,k1\n", "loans.csv": "barcode,checkout\nk1,2024-01-02\n"})
	s.counted(s.load(settings{}, files{"books.csv": "Title,Barcode\nKim,k1\nPrinted on Monday,\n"}), catalog.Records, [5]int{1, 0, 0, 1, 0})
	s.has(titlesQuery, "Dune,1", "Emma,2", "Kim,1")
	s.has(`SELECT count(*) FROM loans JOIN records r ON r.id = record_id WHERE NOT deleted`, "1")
}

func TestReportsOverwriteNothingThatTheyDoNotSay(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{
		"items.csv": "barcode,record,owner,status\nb1,1,EAST,Lost\n", "counts.csv": "record,period,count\n1,2020,5\n",
		"records.csv": "id,title\n4,Online only\n",
	})
	const catalogue = `SELECT r.code, digest, barcode, status, owner_id FROM records r LEFT JOIN items ON record_id = r.id WHERE NOT deleted ORDER BY 1`
	before := s.rows(catalogue)
	for _, report := range []string{
		"Bib ID,Title,Barcode\n1,EMMA /,b1\n", "Title,Author,Barcode\nEmma,Austen,b1\n", "Bib ID,Title,Checkouts\n1,EMMA /,44\n",
		"Barcode,Bib ID,Home library,Total Checkouts\nb1,1,EAST,7\n", "Barcode,Bib ID,Total Checkouts\nb1,1,7\n",
	} {
		s.load(settings{}, files{"report.csv": report})
		s.has(catalogue, before...)
	}
	s.load(settings{Replace: true}, files{"report.csv": "Bib ID,Title,Barcode,Branch,Total Checkouts\n1,EMMA /,b1,EAST,8\n"})
	s.has(`SELECT count(*) FROM records WHERE NOT deleted`, "4")
	s.has(totalsQuery, "1,2020-01-01 2021-01-01,5", "1,ever,52")
}

func TestATableThatCouldBeTwoKindsIsAskedAbout(t *testing.T) {
	s := smallSite(t)
	for _, content := range []string{
		"Barcode,Bib ID,Branch,Ausleihe\nb1,2,WEST,2024-01-02\n",
		"Barcode,Bib ID,Home library,When\nb1,2,WEST,01/02/2024 10:15\n",
		"Barcode,Bib ID,Branch,Status,Checkout Date\nb1,1,WEST,Available,2024-01-02\n",
	} {
		s.refuses(settings{}, files{"export.csv": content}, "could be a table of", "--mapping")
	}
	s.refuses(settings{}, files{"holds.csv": "Bib ID,Date,Holds\n1,2024-01-01,40\n"}, "seems to count holds")
	s.counted(s.load(settings{}, files{"export.csv": "Barcode,Bib ID,Branch,Price,Last seen\nb1,1,WEST,4500.00,2024-01-02\n"}), catalog.Items, [5]int{0, 1, 0, 0, 0})
}

func TestWhatADatedCountStandsFor(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{
		"loans.csv": "Bib ID,Date,Qty\n1,2024-03-01,4\n1,2024-03-02,5\n",
		"b.csv":     "Bib ID,Checkout Date,Loans\n2,2023-01-01,6\n2,2024-01-01,7\n",
		"c.csv":     "Bib ID,Date,Number of checkouts\n3,2024-02-29,8\n",
	})
	s.has(totalsQuery, "1,2024-03-01 2024-03-02,4", "1,2024-03-02 2024-03-03,5", "2,2023-01-01 2024-01-01,6", "2,2024-01-01 2025-01-01,7", "3,2024-02-01 2024-03-01,8")
}

const stockMapping = `{"name": "Stock", "table": "items", "header": ["Etikett", "Satz", "Ort", "Zustand"],
	"columns": {"Etikett": "barcode", "Satz": "record", "Ort": "location", "Zustand": "status"},
	"statuses": {"V": "available", "Verliehen": "on_loan"}, "locations": {"o1": {"name": "Fiction", "library": "EAST"}}}`

func TestAColumnOfLoansForEachYear(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{
		"loans-by-year.csv": "Bib ID,Title,2023,2024\n1,Emma,4,\n",
		"report.csv":        "Barcode,Bib ID,Owning library,Checkouts 2023,2024 Circs,2022\nn1,2,EAST,5,6,7\n",
	})
	s.Mapping = &catalog.Mapping{Table: "loan_counts", Columns: map[string]string{"Satz": "record", "FY2023": "loans_in_year", "FY2024": "loans_in_year"}}
	s.load(settings{}, files{"x.csv": "Satz,FY2022,FY2023,FY2024\n3,7,8,9\n"})
	s.has(totalsQuery, "1,2023-01-01 2024-01-01,4", "2,2023-01-01 2024-01-01,5", "2,2024-01-01 2025-01-01,6",
		"3,2023-01-01 2024-01-01,8", "3,2024-01-01 2025-01-01,9")
}

func TestCheckedOutMayBeADateOrYesAndNo(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"a.csv": "Title,Author,Barcode,Checked out?,Checked out to\nEmma,Austen,T1,,\nEmma,Austen,T2,Y,Secret\n"})
	s.has(newItemsQuery, "T1,t,f,f", "T2,f,t,f")
	s.nowhere("Secret")
	s.counted(s.load(settings{}, files{"b.csv": "Title,Author,Barcode,Checked out\nEmma,Austen,T1,2026-03-01\n"}), catalog.Loans, [5]int{1, 0, 0, 0, 0})
	log := "Barcode,Transaction Type,Transaction Date\nT2,Check out,2026-03-01\nT2,Check in,2026-03-10\n"
	s.counted(s.load(settings{}, files{"c.csv": log}), catalog.Loans, [5]int{1, 0, 0, 0, 0})
}

func TestAMappingIsGivenOrSaved(t *testing.T) {
	s := smallSite(t)
	stock := files{"export.csv": "Bestand\n\nSatz;Etikett;Ort;Zustand\n1;e1;o1;V\n2;e2;o2;Verliehen\n2;e3;o1;?\n"}
	s.refuses(settings{}, stock, "--mapping")
	mapping, err := ingest.ReadMapping(strings.NewReader(stockMapping))
	if err != nil {
		t.Fatal(err)
	}
	s.Mapping = &mapping
	s.refuses(settings{}, smallLibrary(), "fits none of the files")
	s.noticed(s.load(settings{}, stock), `status "?" is not one that Laurel knows`)
	s.has(itemsQuery, "e1,1,EAST,Fiction,Available,t,f,f", "e2,2,TOP,o2,Verliehen,f,t,f", "e3,2,EAST,Fiction,?,f,f,f")

	if err := s.store.SaveMapping(s.Context(), mapping); err != nil {
		t.Fatal(err)
	}
	s.Mapping = nil
	w := watch(s)
	w.put("tonight.csv", "ETIKETT,Satz,Ort,Zustand\ne3,2,o1,V\n")
	w.after(0)
	w.after(time.Minute)
	s.has(`SELECT available FROM items WHERE barcode = 'e3'`, "t")
}

func TestAMappingOfTheCodesInMARC(t *testing.T) {
	s := smallSite(t)
	s.Mapping = &catalog.Mapping{
		Statuses:  map[string]catalog.StatusMeaning{"w": catalog.StatusAvailable},
		Locations: map[string]catalog.MappedLocation{"maina": {Name: "Adult", Library: "WEST"}},
	}
	s.load(settings{ItemField: "945:sierra"}, files{"a.xml": marcXML(titled("7", "Kim") + field("945", "is1", "lmaina", "sw", "u12"))})
	s.has(itemsQuery, "s1,7,WEST,Adult,Available,t,f,f")
	s.has(totalsQuery, "7,ever,12")
}

func TestBadMappingsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"table": "books"}`:                                                     "the table must be",
		"{\n\"table\": \"items\",\n}":                                            "line 3 is not valid JSON",
		`{"tabel": "items"}`:                                                     `unknown field "tabel"`,
		`{"table": "items", "columns": {"A": "barcode"}}`:                        "needs a column for record",
		`{"table": "items", "columns": {"A": "barcode", "B": "colour"}}`:         `no column "colour"`,
		`{"table": "items", "columns": {"A": "barcode", "B": "barcode"}}`:        "cannot both",
		`{"table": "items", "columns": {"Patron ID": "barcode", "B": "record"}}`: "about patrons",
		`{"statuses": {"x": "gone"}}`:                                            `cannot mean "gone"`,
	} {
		if _, err := ingest.ReadMapping(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}
