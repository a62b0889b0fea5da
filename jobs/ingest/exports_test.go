package ingest_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
)

// Each file in testdata/exports stands for a kind of export. They were written for Laurel, and are model-labelled.

func (s site) importExports(with settings, names ...string) catalog.ImportReport {
	s.Helper()
	var paths []string
	for _, name := range names {
		paths = append(paths, filepath.Join("testdata", "exports", name))
	}
	s.Now = func() time.Time { return time.Date(2026, 6, 15, 0, 0, 0, 0, time.UTC) }
	report, err := s.Import(s.Context(), with, paths...)
	if err != nil {
		s.Fatal(err)
	}
	s.rejected(report)
	return report
}

const (
	totalsQuery = `SELECT r.code, CASE WHEN isfinite(starts) THEN to_char(starts AT TIME ZONE 'UTC', 'YYYY-MM-DD') || ' ' || to_char(ends AT TIME ZONE 'UTC', 'YYYY-MM-DD')
		ELSE 'ever' END, sum(count) FROM loan_counts JOIN records r ON r.id = record_id GROUP BY 1, 2 ORDER BY 1, 2`
	titlesQuery = `SELECT description::json->'title'->>'proper', (SELECT count(*) FROM items WHERE record_id = records.id AND NOT hidden)
		FROM records JOIN record_details ON record_id = id WHERE code NOT IN ('101', '102') ORDER BY 1`
	// newItemsQuery has whether each item is available, on loan and hidden.
	newItemsQuery = `SELECT barcode, available, on_loan, hidden FROM items WHERE barcode NOT LIKE 'B_' ORDER BY 1`
)

func TestExportsOfOtherSystems(t *testing.T) {
	for _, c := range []struct {
		file   string
		with   settings
		notice string
		want   map[string]string // rows by query, joined by "; "
	}{
		{file: "checkouts-monthly.csv", want: map[string]string{
			totalsQuery: "101,2026-01-01 2026-02-01,250; 102,2026-01-01 2026-02-01,1; 102,2026-02-01 2026-03-01,0", loansQuery: "",
		}},
		{file: "items-lifetime.csv", want: map[string]string{totalsQuery: "101,2026-01-01 2027-01-01,14; 101,ever,290"}},
		{file: "spl-2017.csv", with: settings{Library: "MAIN"}, want: map[string]string{
			loansQuery: "101,MAIN,01-22,", `SELECT call_number FROM items WHERE call_number <> ''`: "",
		}},
		{file: "collection-report.csv", want: map[string]string{totalsQuery: "101,ever,290", newItemsQuery: "N1,t,f,f; N2,f,t,f", loansQuery: ""}},
		{file: "items-due.csv", want: map[string]string{`SELECT barcode FROM items WHERE on_loan AND NOT available`: "B1"}},
		{file: "items-status.csv", want: map[string]string{newItemsQuery: "F1,t,f,f; F2,f,f,t; F3,f,f,t; F4,f,f,t; F5,t,f,f; F6,f,f,t"}},
		{file: "loans-dates.csv", with: settings{DateOrder: "mdy"}, want: map[string]string{
			`SELECT (checkout AT TIME ZONE 'UTC')::date, count(*) FROM loans GROUP BY 1`: "2024-03-25,14",
		}},
		{file: "flat-export.csv", want: map[string]string{titlesQuery: "Emma,2"}},
		{file: "books-no-id.csv", want: map[string]string{titlesQuery: "Emma,1"}},
		{file: "records-excel-isbn.csv", notice: "ISBN was left out", want: map[string]string{titlesQuery: "Emma,0", `SELECT * FROM record_identifiers`: ""}},
		{file: "sierra-945.mrc", notice: "945:sierra", want: map[string]string{newItemsQuery: ""}},
		{file: "sierra-945.mrc", with: settings{ItemField: "945:sierra"}, want: map[string]string{
			newItemsQuery: "39990,f,f,t; 39991,f,f,t; 39992,f,f,t; 39993,f,f,t; 39994,t,f,f",
		}},
		{file: "destiny-852.mrc", notice: "852:destiny"},
		{file: "destiny-852.mrc", with: settings{ItemField: "852:destiny"}, want: map[string]string{newItemsQuery: "T 12345,t,f,f"}},
		{file: "local-901c.mrc", want: map[string]string{visibleQuery: "101; 102; n1; n2; n3"}},
		{file: "unimarc-iso5426.mrc", want: map[string]string{titlesQuery: "Les Misérables,1"}},
	} {
		t.Run(c.file+" "+c.with.ItemField, func(t *testing.T) {
			s := emptySite(t)
			s.importExports(settings{}, "base-records.csv", "base-items.csv")
			report := s.importExports(c.with, c.file)
			if c.notice != "" {
				s.noticed(report, c.notice)
			}
			for query, want := range c.want {
				if got := strings.Join(s.rows(query), "; "); got != want {
					t.Errorf("%s\n got %s\nwant %s", query, got, want)
				}
			}
		})
	}
}

func TestAKohaThatWasMigratedFromEvergreen(t *testing.T) {
	s := emptySite(t)
	s.importExports(settings{}, "koha-migrated")
	s.has(`SELECT string_agg(code, ' ' ORDER BY code::integer) FROM records`, "1 2 3 4 5 6 7 8 9 10 11 12")
	s.has(`SELECT barcode FROM items WHERE hidden ORDER BY 1`, "B12", "B6")
	s.has(`SELECT status, available FROM items WHERE barcode IN ('B4', 'B5') ORDER BY barcode`, "Damaged,f", "Checked out,f")
	s.has(`SELECT call_number FROM items WHERE call_number <> '' ORDER BY 1`, "FIC Z v.1", "FIC Z v.2")

	s.importExports(settings{ShowLost: true}, "koha-migrated/catalogue.mrc", "koha-pseudonymized_transactions.csv")
	s.has(`SELECT barcode FROM items WHERE hidden`, "B12")
	s.has(loansQuery, "1,CPL,01-01,01-05", "10,CPL,03-01,", "3,CPL,01-01,")
	s.nowhere("Leeds")

	s.load(settings{}, files{"holds.csv": "reserve_id,biblionumber,reservedate,found,waitingdate,timestamp,suspend\n" +
		"7,1,2026-01-01,F,2026-01-05,2026-03-01 10:00:00,0\n8,1,2026-01-01,,,2026-03-01 10:00:00,1\n"})
	s.has(`SELECT (filled AT TIME ZONE 'UTC')::date, frozen FROM holds JOIN records r ON r.id = record_id WHERE code = '1' ORDER BY 1`, "2026-01-05,f", ",t")
}

func TestRecordsStoredUnderAWrongIDMoveWithTheirUsage(t *testing.T) {
	s := emptySite(t)
	record := func(title, leftover, biblionumber string) string {
		return "n" + field("245", "a"+title) + field("901", "aocm1", "c"+leftover, "tbiblio") +
			field("952", "aMAIN", "pb"+biblionumber, "9"+biblionumber) + field("999", "c"+biblionumber)
	}
	// Emma's leftover id is nobody's; Dune and Kim have each other's.
	catalogue := files{"koha.xml": marcXML(record("Emma", "88123", "1"), record("Dune", "3", "2"), record("Kim", "2", "3"))}
	s.load(settings{IDField: "901c"}, catalogue)
	s.load(settings{}, files{
		"loans.csv": "barcode,checkout\nb1,2024-01-01\nb2,2024-01-02\n",
		"holds.csv": "id,record,placed\n1,88123,2024-01-01\n2,2,2024-01-01\n",
	})
	s.counted(s.load(settings{}, catalogue), catalog.Records, [5]int{0, 3, 0, 0, 0})
	s.has(`SELECT code, description::json->'title'->>'proper' FROM records JOIN record_details ON record_id = id ORDER BY 1`, "1,Emma", "2,Dune", "3,Kim")
	s.has(visibleQuery, "1", "2", "3")
	s.has(loansQuery, "1,MAIN,01-01,", "2,MAIN,01-02,")
	s.has(`SELECT code FROM holds JOIN records r ON r.id = record_id ORDER BY 1`, "1", "2")
	s.counted(s.load(settings{}, catalogue), catalog.Records, [5]int{0, 0, 3, 0, 0})
}

func TestOverlappingCounterReports(t *testing.T) {
	const query = `SELECT kind, sum(count), sum(count) FILTER (WHERE title_id IN (SELECT title_id FROM online_matches))
		FROM interest WHERE coalesce(profile, 'total') = 'total' GROUP BY 1 ORDER BY 1`
	s := emptySite(t)
	s.importExports(settings{}, "base-records.csv", "base-items.csv", "counter-0-records.csv")
	for _, c := range []struct{ files, want string }{
		{"counter-1-tr.tsv counter-2-tr-denials-only.tsv counter-2-tr-denials-only.tsv", "denial,3,3; full_text,120,120"},
		{"counter-5-trb1.tsv counter-2-tr-denials-only.tsv", "denial,3,3; full_text,120,120"},
		{"counter-1-tr.tsv counter-3-ir-no-parents.tsv", "full_text,120,120"},
		{"counter-3-ir-no-parents.tsv counter-5-trb1.tsv", "full_text,120,120"},
		{"counter-3-ir-no-parents.tsv", "full_text,120,"},
		{"counter-7-total-row.tsv", "full_text,120,120"},
	} {
		for name := range strings.FieldsSeq(c.files) {
			s.importExports(settings{}, name)
		}
		if got := strings.Join(s.rows(query), "; "); got != c.want {
			t.Errorf("%s: got %s, want %s", c.files, got, c.want)
		}
		s.store.Pool().MustExecContext(s.Context(), `TRUNCATE online_batches, online_usage, interest`)
	}

	const byLibrary = `SELECT l.code, profile, count FROM interest JOIN online_batches b ON b.id = batch_id JOIN libraries l ON l.id = library_id
		WHERE profile <> 'unique' ORDER BY 1, 2`
	s.noticed(s.importExports(settings{}, "counter-6-consortium.tsv"), `"Other University" was left out`)
	s.has(byLibrary, "MAIN,total,5")
	s.Mapping = &catalog.Mapping{Table: catalog.MappingOfCounter, Libraries: map[string]string{"U2": "ALL"}}
	s.importExports(settings{}, "counter-6-consortium.tsv")
	s.has(byLibrary, "ALL,total,500", "MAIN,total,5")

	s.Mapping = nil
	s.importExports(settings{Library: "MAIN"}, "counter-1-tr.tsv")
	s.importExports(settings{}, "counter-5-trb1.tsv")
	s.has(byLibrary, "ALL,total,500", "MAIN,title,10", "MAIN,total,120") // The TR overrides the view.
	s.importExports(settings{Library: "EAST"}, "counter-5-trb1.tsv")
	top := s.libraryID("ALL")
	if err := s.store.SetOnlineChoices(s.Context(), top, catalog.OnlineChoices{Profile: catalog.ProfileTitle}); err != nil {
		t.Fatal(err)
	}
	for _, code := range []string{"MAIN", "EAST"} {
		if sums, err := s.store.InterestSums(s.Context(), catalog.InterestQuery{Library: s.libraryID(code)}); err != nil || len(sums) != 1 || sums[0].Count != 10 {
			t.Errorf("%s counts %v unique titles (%v), want 10", code, sums, err)
		}
	}
}

func TestAReportReplacesOnlyTheAccessMethodThatItCovers(t *testing.T) {
	s := onlineSite(t)
	filtered := func(method string, rows ...string) files {
		return files{"report.csv": "Report_Filters,Access_Method=" + method + "\n" + counterReport("TR", "5", "P", rows...)["report.csv"]}
	}
	const query = `SELECT access_method, sum(count) FROM interest GROUP BY 1 ORDER BY 1`
	s.load(settings{}, counterReport("TR", "5", "P", emmaRequests(5, 0), "Dune,,,Book,,,Total_Item_Requests,1,0"))
	s.load(settings{}, filtered("TDM", emmaRequests(900, 0)))
	s.has(query, "normal,6", "tdm,900")
	s.load(settings{}, filtered("Regular", emmaRequests(7, 0)))
	s.has(query, "normal,7", "tdm,900")
	s.load(settings{}, counterReport("TR", "5", "P", emmaRequests(2, 0)))
	s.has(query, "normal,2")
}

func TestASUSHIErrorIsNamedByItsCode(t *testing.T) {
	s := emptySite(t)
	for _, content := range []string{
		`{"Code":2010}`, `[{"code":"2010","severity":"Error"}]`, `{"Exception":{"Number":2010,"Message":"No"}}`, `{"error":{"Code":2010}}`,
		`{"Report_Items":[],"Exceptions":[{"Code":2010}]}`, `{"Report_Header":{"Report_ID":"TR","Exceptions":[{"Code":2010}]}}`,
		"Exceptions\t2010: Requestor is Not Authorized\n", "2010: Requestor is Not Authorized\n",
	} {
		s.refuses(settings{}, files{"usage.txt": content}, "SUSHI error", "exception 2010")
	}
}
