package ingest_test

import (
	"testing"

	"laurel/db/catalog"
)

func TestAListOfPatronsIsNoPartOfTheCatalogue(t *testing.T) {
	s := smallSite(t)
	before := s.versions()
	for name, content := range (files{
		"export.csv":         "id,title,first name,last name\n1,Mrs,Secret,Secret\n",
		"patron records.csv": "id,title,email\n1,Mrs,Secret\n",
		"users.csv":          "code,name\nSecret1,Secret\n",
		"members.csv":        "barcode,name,home library,record number\nSecret1,Secret,EAST,1\n",
		"overdue.csv":        "surname,barcode,biblionumber,homebranch\nSecret,b1,1,WEST\n",
	}) {
		s.refuses(settings{}, files{name: content}, name, "about patrons")
	}
	if s.versions() != before {
		t.Error("the catalogue has changed")
	}
	report := s.load(settings{}, files{
		"items.csv":            "barcode,record,owner,borrowernumber\nb4,1,EAST,Secret\nb5,Secret,EAST,\n",
		"member libraries.csv": "code,name,parent\nNORTH,North,TOP\n",
	})
	s.counted(report, catalog.Items, [5]int{1, 0, 0, 0, 1})
	s.counted(report, catalog.Libraries, [5]int{1, 0, 0, 0, 0})
	s.nowhere("Secret")
}

func TestAReportOfTitlesBesideTheCatalogue(t *testing.T) {
	s := smallSite(t)
	catalogue := marcXML(`n<controlfield tag="001">7</controlfield>` + field("245", "aMiddlemarch"))
	const top = "biblionumber,title\n7,Middlem.\n"
	s.rejected(s.load(settings{}, files{"best.csv": top, "catalogue.xml": catalogue}), "best.csv, line 2: a MARC record in this import has the same id")
	s.noticed(s.load(settings{}, files{"best.csv": "biblionumber,title,rank\n7,Middlem.,1\n"}), "left the fuller record")
	s.noticed(s.load(settings{}, files{"best.csv": top}), "took the place of a whole MARC record")
	if notices := s.load(settings{}, files{"best.csv": "id,title\n7,Middlemarch\n"}).Files[0].Notices; len(notices) > 0 {
		t.Errorf("a row in the place of a row needs no notice: %v", notices)
	}
}

func TestReplacingPassesOverNoFailedExport(t *testing.T) {
	s := smallSite(t)
	contents := files{"part1.csv": "id,title\n1,Emma\n", "README.txt": "Our records.\n"}
	for name, content := range (files{"part2.mrc": "", "part2.csv": "Query timed out\n", "part2.zip": "PK\x03\x04\x00\x00"}) {
		contents[name] = content
		s.refuses(settings{Replace: true}, contents, name)
		delete(contents, name)
	}
	s.load(settings{Replace: true}, contents)
	s.has(`SELECT code FROM records WHERE NOT deleted`, "1")
}

func TestItemsKeepWhatATableHasNoColumnFor(t *testing.T) {
	s := smallSite(t)
	const query = `SELECT call_number, location, status FROM items WHERE barcode = 'b1'`
	s.load(settings{}, files{"items.csv": "barcode,record,owner,call_number,location\nb1,1,EAST,823,Stacks\n"})
	statuses := files{"items.csv": "barcode,record,owner,status,location\nb1,1,EAST,Lost,\n"}
	s.load(settings{}, statuses)
	s.has(query, "823,,Lost")
	s.load(settings{Replace: true}, statuses)
	s.has(query, ",,Lost")
}

func TestOtherSystemsColumnsForHidingAndLending(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{
		"records.csv": "id,title,Suppressed\n1,Emma,no\n2,Dune,yes\n",
		"items.csv":   "itemnumber,barcode,record,owner,notforloan,opac_visible,deleted\n1,,1,A,-1,t,f\n2,b,1,A,1,t,f\n3,c,1,A,0,f,f\n4,d,1,A,0,t,t\n",
	})
	s.has(`SELECT barcode, status, hidden FROM items ORDER BY 1`, "#1,On order,f", "b,Not for loan,f", "c,,t", "d,Withdrawn,t")
	s.has(`SELECT code FROM records JOIN record_details ON record_id = id WHERE description::jsonb ? 'hidden'`, "2")
}

func TestFilesInTheWrongOrderSayWhatComesFirst(t *testing.T) {
	s := emptySite(t)
	s.noticed(s.load(settings{}, files{"items.csv": smallLibrary()["items.csv"]}), "there are no records yet")
	s.noticed(s.load(settings{}, files{"loans.csv": "barcode,checkout\nb1,2024-01-02\n"}), "there are no items yet")
}

func TestARecordSuppressedInKohaLeavesTheCatalogueAndReturns(t *testing.T) {
	s := emptySite(t)
	for _, c := range []struct{ flag, searchable string }{{"1", "0"}, {"0", "2"}, {"1", "0"}} {
		record := func(id string) string {
			return "n" + field("245", "aEmma") + field("942", "n"+c.flag) + field("999", "c"+id)
		}
		s.load(settings{}, files{
			"koha.xml":   marcXML(record("1"), record("2")+field("952", "aMAIN", "pb1", "97")),
			"issues.csv": "issue_id,itemnumber,issuedate\n1,7,2024-01-02\n",
		})
		s.has(`SELECT count(*) FROM search_documents`, c.searchable)
		s.has(`SELECT count(*) FROM loans`, "1")
	}
}
