package ingest_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

// counterReport has a column for January and for February 2024. Its rows are a
// title, ISBN, ISSN, data type, access type, access method, metric and the two counts.
func counterReport(id, release, platform string, rows ...string) files {
	text := "Report_ID," + id + "\nRelease," + release + "\n\n" +
		"Platform,Title,ISBN,Online_ISSN,Data_Type,Access_Type,Access_Method,Metric_Type,Jan-2024,Feb-2024\n"
	for _, row := range rows {
		text += platform + "," + row + "\n"
	}
	return files{"report.csv": text}
}

func emmaRequests(january, february int) string {
	return fmt.Sprintf("Emma,978-0-14-143958-7,,Book,,,Total_Item_Requests,%d,%d", january, february)
}

const (
	batchQuery = `SELECT to_char(b.month, 'Mon'), b.report || ' ' || b.release, c.report || ' ' || c.release
		FROM online_batches b LEFT JOIN online_batches c ON c.id = b.carrier_id ORDER BY b.month, 2`
	interestQuery = `SELECT l.code, lower(platform), month, report, release, t.name, identifiers, kind, profile, metric, access_type, access_method, count
		FROM interest JOIN online_batches b ON b.id = batch_id JOIN online_titles t ON t.id = title_id JOIN libraries l ON l.id = library_id
		ORDER BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12`
	onlineUse = `"parameter":"online_use","age_horizon":"1 year","scope":`
)

var spring = time.Date(2024, 3, 15, 0, 0, 0, 0, time.UTC)

func (s site) libraryID(code string) catalog.LibraryID {
	s.Helper()
	tree, err := s.store.Libraries(s.Context())
	if err != nil {
		s.Fatal(err)
	}
	library, _ := tree.ByCode(code)
	return library.ID
}

func (s site) batches() []catalog.Batch {
	s.Helper()
	batches, err := s.store.Batches(s.Context(), catalog.InterestQuery{Library: s.libraryID("TOP")}, 0, 1000)
	if err != nil {
		s.Fatal(err)
	}
	return batches
}

func (s site) deleteBatches(which func(catalog.Batch) bool) {
	s.Helper()
	for _, batch := range s.batches() {
		if !which(batch) {
			continue
		}
		if err := s.store.DeleteBatch(s.Context(), batch.ID); err != nil {
			s.Fatal(err)
		}
	}
}

func everyBatch(catalog.Batch) bool { return true }

func (s site) recompute() int {
	s.Helper()
	n, err := s.store.RecomputeInterest(s.Context())
	if err != nil {
		s.Fatal(err)
	}
	return n
}

func TestDefinitionsAndMappingsMakeInterest(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, counterReport("TR", "5", "P",
		"A,,,Book,Controlled,Regular,Total_Item_Requests,1,0", "A,,,Book,,,total item requests,2,0", "A,,,,Novel,Novel,Total_Item_Requests,4,0",
		"A,,,Book,OA_Gold,TDM,Unique_Item_Requests,8,0", "A,,,sound,Free_To_Read,Regular,Total_Item_Requests,16,0",
		"A,,,Multimedia,,,No_License,32,0", "A,,,Book,,,Total_Item_Investigations,64,0", "A,,,Book,,,Searches_Regular,128,0"))
	s.load(settings{}, counterReport("DR", "5", "P", "D,,,Database,,,Searches_Regular,256,0", "D,,,Book,,,Total_Item_Requests,512,0"))
	s.has(`SELECT kind, profile, metric, access_type, access_method, count FROM interest ORDER BY count`,
		"full_text,total,Total_Item_Requests,controlled,normal,7", "full_text,unique,Unique_Item_Requests,open,tdm,8",
		"multimedia,total,Total_Item_Requests,open,normal,16", "denial,,No_License,controlled,normal,32", "search,,Searches_Regular,controlled,normal,256")

	s.store.Pool().MustExecContext(s.Context(), `INSERT INTO interest_definitions (kind, report, metric) VALUES ('full_text', 'TR', 'Total_Item_Investigations')`)
	if n := s.recompute(); n != 2 {
		t.Errorf("a new definition recomputed %d batches, want both", n)
	}
	s.has(`SELECT kind, count FROM interest WHERE metric = 'Total_Item_Investigations'`, "full_text,64")
}

func TestTheFinerAndNewerReportWins(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, counterReport("TR_B1", "5", "P", emmaRequests(1, 1)))
	s.load(settings{}, counterReport("TR_J1", "5", "P", "Nature,,0028-0836,,,,Total_Item_Requests,2,2"))
	s.measures(onlineUse+`"TOP"`, spring, "1:2 2:2 3:4")

	s.noticed(s.load(settings{}, counterReport("IR", "5", "p", emmaRequests(0, 100))), "that these override: 2")
	s.noticed(s.load(settings{}, counterReport("TR", "5.1", "P", emmaRequests(0, 10))), "overridden by IR (Release 5): 1")
	s.has(batchQuery, "Jan,TR_B1 5,TR_B1 5", "Jan,TR_J1 5,TR_J1 5", "Feb,IR 5,IR 5", "Feb,TR 5.1,IR 5", "Feb,TR_B1 5,IR 5", "Feb,TR_J1 5,IR 5")
	s.measures(onlineUse+`"TOP"`, spring, "1:101 2:101 3:2")

	s.deleteBatches(func(b catalog.Batch) bool { return b.Report == "IR" })
	s.has(batchQuery, "Jan,TR_B1 5,TR_B1 5", "Jan,TR_J1 5,TR_J1 5", "Feb,TR 5.1,", "Feb,TR_B1 5,", "Feb,TR_J1 5,")
	if first, second := s.recompute(), s.recompute(); first != 3 || second != 0 {
		t.Errorf("recomputed %d batches and then %d, want 3 and 0", first, second)
	}
	s.measures(onlineUse+`"TOP"`, spring, "1:11 2:11 3:2")
}

func TestImportingABatchAgain(t *testing.T) {
	s := onlineSite(t)
	s.counted(s.load(settings{}, counterReport("TR", "5", "P", emmaRequests(3, 5))), catalog.OnlineUse, [5]int{2, 0, 0, 0, 0})
	s.counted(s.load(settings{}, counterReport("TR", "5", "P", emmaRequests(1, 6), emmaRequests(2, 0))), catalog.OnlineUse, [5]int{0, 1, 1, 0, 0})

	for _, empty := range []files{
		counterReport("TR", "5", "P"), counterReport("IR", "5.1", "P", emmaRequests(0, 0)),
		{"sushi.json": `{"Code":3030,"Message":"No Usage Available for Requested Dates"}`},
	} {
		s.noticed(s.load(settings{Replace: true}, empty), "shows no use")
	}
	s.load(settings{DryRun: true}, counterReport("IR", "5", "P", emmaRequests(9, 9)))
	s.refuses(settings{}, counterReport("PR", "5", "P", emmaRequests(9, 9)), "report.csv", "platform report")
	s.refuses(settings{}, files{"cut.json": `{"Report_Header":{"Report_ID":"TR","Release":"5.1"},"Report_Items":[
		{"Title":"T","Platform":"P","Attribute_Performance":[{"Performance":{"Total_Item_Requests":{"2024-01":9}}}]},{"Ti`}, "cut.json", "cut short")
	s.measures(onlineUse+`"TOP"`, spring, "1:9 2:9")

	report := s.load(settings{}, counterReport("TR", "5", "P", emmaRequests(1, 1), "Dune,,,,,,Total_Item_Requests,many,1"))
	s.rejected(report, `report.csv, line 6: Jan 2024: "many" is not a count`)
}

func TestProfilesAndFiltersAreInheritedAndRecomputeNothing(t *testing.T) {
	s := onlineSite(t)
	const nature = "Nature,,0028-0836,Journal,"
	s.load(settings{Library: "EAST"}, counterReport("TR", "5.1", "P",
		nature+"Controlled,Regular,Total_Item_Requests,1,0", nature+"Open,Regular,Total_Item_Requests,2,0", nature+"Controlled,TDM,Total_Item_Requests,4,0",
		nature+"Controlled,Regular,Unique_Item_Requests,8,0", nature+"Controlled,Regular,No_License,16,0"))
	s.load(settings{Library: "WEST"}, counterReport("TR", "5.1", "P", nature+",,Total_Item_Requests,100,0", nature+",,Unique_Item_Requests,200,0"))
	const versions = `SELECT xmin::text FROM interest UNION ALL SELECT xmin::text FROM online_batches ORDER BY 1`
	before := s.rows(versions)

	for _, step := range []struct {
		library   string
		choices   catalog.OnlineChoices
		top, east string
	}{
		{"TOP", catalog.OnlineChoices{}, "3:103", "3:3"},
		{"TOP", catalog.OnlineChoices{AccessMethod: catalog.AccessAll}, "3:107", "3:7"},
		{"EAST", catalog.OnlineChoices{AccessType: catalog.AccessOpen}, "3:107", "3:2"},
		{"TOP", catalog.OnlineChoices{Profile: catalog.ProfileUnique}, "3:208", ""},
		{"EAST", catalog.OnlineChoices{Profile: catalog.ProfileTotal}, "3:203", "3:3"},
	} {
		if err := s.store.SetOnlineChoices(s.Context(), s.libraryID(step.library), step.choices); err != nil {
			t.Fatal(err)
		}
		s.measures(onlineUse+`"TOP"`, spring, step.top)
		s.measures(onlineUse+`"EAST"`, spring, step.east)
	}
	s.measures(onlineUse+`"TOP","interest":["denial"]`, spring, "3:16")
	s.has(versions, before...)
}

func TestAMonthIsDatedOnItsFirstDayInTheLibrarysZone(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, counterReport("TR", "5", "P", "Nature,,0028-0836,,,,Total_Item_Requests,1,10"))
	february := time.Date(2024, 2, 1, 0, 0, 0, 0, time.FixedZone("", 13*3600))
	s.measures(onlineUse+`"TOP"`, february.Add(-time.Second), "3:1")
	s.measures(onlineUse+`"TOP"`, february, "3:11")
	s.measures(onlineUse+`"TOP"`, february.AddDate(1, 0, 0), "3:10")
	s.measures(onlineUse+`"TOP"`, february.AddDate(1, 0, 1), "")
	s.measures(onlineUse+`"TOP","importance_horizon":"3 months","importance_interval":"1 month","importance_scale":3`, february, "3:32")
}

func TestUnmatchedUseCountsOnceItsRecordArrives(t *testing.T) {
	s := onlineSite(t)
	s.noticed(s.load(settings{}, files{"ir.csv": "Report_ID,IR\nRelease,5\nItem,Platform,Parent_DOI,Parent_Print_ISSN,Metric_Type,Jan-2024\n" +
		"One,P,10.1000/Journal,1234-5679,Total_Item_Requests,2\nTwo,P,10.1000/Journal,1234-5679,Total_Item_Requests,3\n"}), "match no record yet: 1 of 1")
	s.measures(onlineUse+`"TOP"`, spring, "")

	link, doi := field("856", "uhttps://example.org/"), `<datafield tag="024" ind1="7" ind2=" "><subfield code="a">10.1000/JOURNAL</subfield><subfield code="2">doi</subfield></datafield>`
	s.Now = func() time.Time { return spring }
	s.load(settings{}, files{"new.xml": marcXML(titled("5", "By DOI")+doi+link, titled("6", "By both")+doi+field("022", "a1234-5679")+link)})
	s.measures(onlineUse+`"TOP"`, spring, "5:5 6:5")
}

func TestOfficialSamplesGiveTheSameInterestInEveryForm(t *testing.T) {
	folder := dbtest.Data(t, "counter")
	s := onlineSite(t)
	for _, name := range []string{
		"r5/Sample-TR", "r5/Sample-IR", "r5/Sample-DR", "r5/Sample-TR_B1", "r5/Sample-TR_J1",
		"r51/TR_sample_r51", "r51/IR_sample_r51", "r51/DR_sample_r51", "r51/TRB1_sample_r51", "r51/TRJ1_sample_r51",
	} {
		var first []string
		for _, form := range []string{".tsv", ".json", ".xlsx"} {
			report := ingesttest.Paths(t, s.store, filepath.Join(folder, name+form))
			got := s.rows(interestQuery)
			if first == nil {
				first = got
			}
			if len(got) == 0 || !slices.Equal(got, first) || report.Rejected() > 0 {
				t.Errorf("%s%s gives %d figures, the TSV %d; rejects: %v", name, form, len(got), len(first), report.Rejects)
			}
			s.deleteBatches(everyBatch)
		}
	}
	s.has(`SELECT (SELECT count(*) FROM online_usage), (SELECT count(*) FROM online_titles)`, "0,0")
}
