package ingest_test

import (
	"fmt"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

const listQuery = `SELECT l.name, r.code, value, to_char(dated AT TIME ZONE 'UTC', 'YYYY-MM-DD'), origin
	FROM list_entries JOIN lists l ON l.id = list_id JOIN records r ON r.id = record_id ORDER BY 1, 2, 4, 5`

// onlineSite has Emma in print (1) and online (2) under one ISBN, a journal (3) and a record that is neither held nor online (4).
func onlineSite(t *testing.T) site {
	t.Helper()
	s := emptySite(t)
	s.load(settings{}, files{
		"libraries.csv": smallLibrary()["libraries.csv"],
		"records.csv": "id,title,isbn,issn,url,created\n1,Emma,0-14-143958-0,,,2000-01-01\n2,Emma,9780141439587,,https://example.org/2,2000-01-01\n" +
			"3,Nature,,0028-0836,https://example.org/3,2000-01-01\n4,Dune,9780441013593,,,2000-01-01\n",
		"items.csv": "barcode,record,owner\nb1,1,EAST\n",
	})
	return s
}

// measures checks the raw values of a badge, given as JSON fields, at an instant.
func (s site) measures(fields string, at time.Time, want string) {
	s.Helper()
	badge, err := ranking.ParseBadge([]byte(`{"name":"Test",` + fields + `}`))
	if err != nil {
		s.Fatal(err)
	}
	values, err := s.store.Values(s.Context(), badge, db.Moment{Time: at})
	if err != nil {
		s.Fatal(err)
	}
	got := map[string]float64{}
	for _, v := range values {
		got[s.rows(fmt.Sprintf(`SELECT code FROM records WHERE id = %d`, v.Record))[0]] = v.Value
	}
	if fmt.Sprint(got) != "map["+want+"]" {
		s.Errorf("%s at %s: got %v, want %s", fields, at.Format(time.RFC3339), got, want)
	}
}

func TestListRowsFindTheirRecords(t *testing.T) {
	s := onlineSite(t)
	list := files{"list.csv": "List,Record,ISBN,Value,Date\n" +
		"Prize,3,,,2019\n" +
		"prize,,141439580,\"4,5\",\n" + // the short form, having lost its zero
		"Prize,gone,978-0-441-01359-3 (pbk.),2,2020-05-01\n" +
		"Prize,4,,7,2020-05-01\n" +
		"Prize,,0-00-000000-0,,\n" +
		"Prize,gone,,,\n" +
		"Prize,,9.78014E+12,,\n" +
		"Prize,,soon,,\n" +
		"Prize,3,,high,\n" +
		",3,,,\n" +
		"Prize,,,1,\n"}
	report := s.load(settings{}, list)
	s.has(listQuery, "Prize,1,4.5,,table", "Prize,2,4.5,,table", "Prize,3,1,2019-01-01,table", "Prize,4,7,2020-05-01,table")
	s.rejected(report,
		"list.csv, line 6: there is no record with ISBN 0-00-000000-0", `list.csv, line 7: there is no record "gone"`,
		`list.csv, line 8: ISBN: "9.78014E+12" is a number that a spreadsheet`, `list.csv, line 9: ISBN: "soon" is not an ISBN`,
		`list.csv, line 10: Value: "high" is not a number`, "list.csv, line 11: the list needs a name", "list.csv, line 12: it has no record or ISBN")
	s.counted(s.load(settings{}, list), catalog.Lists, [5]int{0, 0, 4, 0, 7})
}

func TestReplacingListsSparesOtherSourcesAndStaff(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, files{"a.csv": "list,record\nPicks,1\nPicks,2\n", "b.csv": "list,record\nPicks,3\n"})
	s.load(settings{Source: "Other"}, files{"a.csv": "list,record\nPicks,4\n"})
	if err := s.store.AddToList(s.Context(), "2", catalog.ListEntry{List: " PICKS ", Value: 5}); err != nil {
		t.Fatal(err)
	}
	report := s.load(settings{Replace: true}, files{"a.csv": "list,record,value\nPicks,1,2\nPicks,3,unreadable\n"})
	s.counted(report, catalog.Lists, [5]int{0, 1, 0, 1, 1})
	s.has(listQuery, "Picks,1,2,,table", "Picks,2,5,,staff", "Picks,3,1,,table", "Picks,4,1,,table")
}

func TestListValue(t *testing.T) {
	s := onlineSite(t)
	s.load(settings{}, files{"list.csv": "list,record,value,date\nBest,1,9,2020-01-01\nBest,1,3,2024-01-01\nBest,2,4,\nBest,3,8,2030-01-01\nBest,4,5,\nOther,3,1,\n"})
	const best = `"parameter":"list_value","list":"best","scope":`
	at := time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC)
	s.measures(best+`"TOP"`, at, "1:9 2:4")
	s.measures(best+`"TOP","age_horizon":"1 year"`, at, "1:3 2:4")
	s.measures(best+`"TOP","age_horizon":"1 year"`, at.AddDate(6, 0, 0), "2:4 3:8")
	s.measures(best+`"WEST"`, at, "2:4")
}
