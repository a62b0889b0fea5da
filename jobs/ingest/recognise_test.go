package ingest_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
)

func TestTablesAreRecognisedByTheirHeaders(t *testing.T) {
	s := smallSite(t)
	for _, c := range []struct{ name, header, want string }{
		{"export.csv", "Item Barcode,Bib ID,Home Library,Call No.", "items"},
		{"export.csv", "barcode,record,library,Checkout Date", "loans"},
		{"items out.csv", "barcode,record,library,checked out", "loans"},
		{"export.csv", "id,barcode,title,checkout", "loans"},
		{"loans.csv", "barcode,date", "loans"},
		{"in-house.csv", "barcode,date", "in-house uses"},
		{"holds.csv", "biblionumber,date", "holds"},
		{"export.csv", "Record ID,Title", "records"},
		{"export.csv", "branchcode,branchname", "libraries"},
		{"export.csv", "group,owner,location", "location groups"},
		{"items.csv", "barcode,record,owner,group,location", "items"},
		{"holdings.csv", "barcode,record,owner,date", "items"},
	} {
		report := s.load(settings{DryRun: true}, files{c.name: "Monthly report\n\n" + c.header + "\n"})
		if got := report.Files[0].Format; got != "table of "+c.want {
			t.Errorf("%s with %q is a %s, want %s", c.name, c.header, got, c.want)
		}
	}
}

func TestWhatCannotBeRecognised(t *testing.T) {
	s := smallSite(t)
	s.refuses(settings{}, files{"loans.csv": "barcode,record,library,when\nb1,2,WEST,2024-01-02\n"}, "loans.csv", "needs a column named checkout")
	s.refuses(settings{}, files{"copies.csv": "barcode,record\nb1,2\n"}, "copies.csv", "--library")
	s.refuses(settings{}, files{"notes.txt": "Nothing to see.\n"}, "nothing to import")

	folder := ingesttest.Folder(t, files{
		"README.md": "These are our records.\n", "logo.png": "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", ".hidden/loans.csv": "barcode\n",
		"~$loans.xlsx": "lock", "deep/down/loans.csv": "barcode,checkout\nb1,2024-01-02\n",
	})
	report, err := s.Import(t.Context(), settings{}, folder, filepath.Join(folder, "deep"))
	if err != nil {
		t.Fatal(err)
	}
	s.counted(report, catalog.Loans, [5]int{1, 0, 0, 0, 0})
	s.noticed(report, "README.md was passed over")
	for _, name := range []string{"README.md", "logo.png", "absent.csv"} {
		if _, err := s.Import(t.Context(), settings{}, filepath.Join(folder, name)); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("naming %s gave %v, want an error about it", name, err)
		}
	}
}

func TestAWorkbookWithASheetForEachTable(t *testing.T) {
	s := emptySite(t)
	book := workbook(t,
		worksheet{"Loans", [][]any{{"Loans in January"}, {}, {"Barcode", "Date"}, {31234000012345, 45293}, {"Total", 1}}},
		worksheet{"Notes", [][]any{{"Ask at the desk"}}},
		worksheet{"Stock", [][]any{{"Barcode", "Record", "Owner"}, {31234000012345, 1, "MAIN"}}},
		worksheet{"Books", [][]any{{"ID", "Title", "Year"}, {1, 1984, 1949}}},
	)
	s.noticed(s.load(settings{}, files{"library.xlsx": book}), "library.xlsx (Notes) was passed over")
	s.has(loansQuery, "1,MAIN,01-02,")
}

type worksheet struct {
	name string
	rows [][]any
}

func workbook(t *testing.T, sheets ...worksheet) string {
	t.Helper()
	book := excelize.NewFile()
	for _, sheet := range sheets {
		if _, err := book.NewSheet(sheet.name); err != nil {
			t.Fatal(err)
		}
		for i, row := range sheet.rows {
			if err := book.SetSheetRow(sheet.name, "A"+string(rune('1'+i)), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestACounterWorkbookAccountsForEverySheet(t *testing.T) {
	s := smallSite(t)
	report := func(id string) worksheet {
		return worksheet{id, [][]any{
			{"Report_ID", id}, {"Release", 5}, {"Platform", "Title", "Metric_Type", "Jan-2024"}, {"P", "Emma", "Total_Item_Requests", 3},
		}}
	}
	book := workbook(t, report("PR"), worksheet{"Summary", [][]any{{"ID", "Title"}, {9, "Emma"}}}, report("TR"))
	got := s.load(settings{}, files{"usage.xlsx": book})
	s.counted(got, catalog.OnlineUse, [5]int{1, 0, 0, 0, 1})
	s.counted(got, catalog.Records, [5]int{})
	s.rejected(got, "usage.xlsx (PR), header: PR is a platform report")
	s.noticed(got, "usage.xlsx (Summary) was passed over")
	if len(got.Notices) != 1 {
		t.Errorf("the empty sheet needs no notice: %v", got.Notices)
	}
}

func TestAnUnusableReportInAFolderCostsOnlyItself(t *testing.T) {
	s := smallSite(t)
	contents := files{"pr.csv": counterReport("PR", "5", "P")["report.csv"], "error.json": `{"Code":2020,"Message":"APIKey Invalid"}`}
	s.refuses(settings{}, contents, "nothing to import", "pr.csv: PR is a platform report", "error.json: the platform sent")

	contents["tr.csv"] = counterReport("TR", "5", "P", emmaRequests(1, 2))["report.csv"]
	folder := ingesttest.Folder(t, contents)
	if _, err := s.Import(t.Context(), settings{}, filepath.Join(folder, "tr.csv"), filepath.Join(folder, "pr.csv")); err == nil {
		t.Error("a file that was named and cannot be used must fail the import")
	}
	report := s.load(settings{}, contents)
	s.counted(report, catalog.OnlineUse, [5]int{2, 0, 0, 0, 2})
	s.rejected(report, "error.json, header: the platform sent", "pr.csv, header: PR is a platform report")
}

func TestEveryUnreadableFileIsNamedAtOnce(t *testing.T) {
	emptySite(t).refuses(settings{}, files{"loans.csv": "barcode,when\nb1,x\n", "holds.csv": "record,when\n1,x\n"}, "leave out", "loans.csv", "holds.csv")
}

func TestMARCsOwnEncodingLeavesTablesAlone(t *testing.T) {
	s := emptySite(t)
	s.load(settings{Encoding: "MARC-8"}, files{"libraries.csv": "code,name\nM,Montréal\n"})
	s.has(`SELECT name FROM libraries`, "Montréal")
}
