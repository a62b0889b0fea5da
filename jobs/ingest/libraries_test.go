package ingest_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
)

func TestThePlaceholderGivesWayAndKeepsItsBadges(t *testing.T) {
	s := emptySite(t)
	report := s.load(settings{}, files{
		"records.csv": "id,title\n1,Emma\n",
		"items.csv":   "barcode,record,owner\nb1,1,EAST\nb2,1,TOP\n",
		"loans.csv":   "record,library,checkout\n1,TOP,2024-01-02\n",
	})
	s.noticed(report, `library "EAST" was unknown`)
	s.has(treeQuery, "ALL,", "EAST,ALL", "TOP,ALL")
	top := s.rows(`SELECT id FROM libraries WHERE parent_id IS NULL`)

	s.load(settings{}, files{"libraries.csv": "code,name,parent\nEAST,East,SYS\nSYS,System,top\nTOP,Everywhere,\n"})
	s.has(treeQuery, "EAST,SYS", "SYS,TOP", "TOP,")
	s.has(`SELECT id FROM libraries WHERE code = 'TOP' AND NOT placeholder`, top...)
	s.has(`SELECT DISTINCT library_id FROM badges`, top...)
	s.has(`SELECT owner_id FROM items WHERE barcode = 'b2'`, top...)
	s.counted(s.load(settings{}, files{"loans.csv": "record,library,checkout\n1,TOP,2024-01-02\n"}), catalog.Loans, [5]int{0, 0, 1, 0, 0})
}

func TestLibraryTables(t *testing.T) {
	for name, c := range map[string]struct {
		before, table string
		tree          []string
		rejected      int
	}{
		"a flat list stays under the placeholder": {"", "A,,\nB,,\n", []string{"A,ALL", "ALL,", "B,ALL"}, 0},
		"a parent with no row is the top":         {"", "A,,T\nB,,T\n", []string{"A,T", "B,T", "T,"}, 0},
		"a top named like the placeholder":        {"", "ALL,Us,\nB,,ALL\n", []string{"ALL,", "B,ALL"}, 0},
		"a cycle":                                 {"", "T,,\nA,,B\nB,,A\nC,,T\n", []string{"C,T", "T,"}, 2},
		"its own parent":                          {"", "T,,\nA,,A\n", []string{"T,"}, 1},
		"a cycle through stored libraries":        {"T,,\nA,,T\nB,,A\n", "A,,B\n", []string{"A,T", "B,A", "T,"}, 1},
		"the top under its own branch":            {"T,,\nA,,T\n", "T,,A\nA,,T\n", []string{"A,T", "T,"}, 2},
		"a new top above the old":                 {"T,,\nA,,T\n", "T,,N\nN,,\n", []string{"A,T", "N,", "T,N"}, 0},
		"a second root":                           {"T,,\n", "U,,\nB,,U\n", []string{"B,U", "T,", "U,T"}, 0},
		"names alone move nothing":                {"T,,\nA,,T\nB,,A\n", "B,Bee,\n", []string{"A,T", "B,A", "T,"}, 0},
		"one code twice":                          {"", "T,,\nA,One,T\na,Two,T\n", []string{"A,T", "T,"}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := emptySite(t)
			if c.before != "" {
				s.load(settings{}, files{"libraries.csv": "code,name,parent\n" + c.before})
			}
			for range 2 {
				if report := s.load(settings{}, files{"libraries.csv": "code,name,parent\n" + c.table}); report.Rejected() != c.rejected {
					t.Errorf("rejected %v, want %d", report.Rejects, c.rejected)
				}
				s.has(treeQuery, c.tree...)
			}
		})
	}
}

func TestHidingALibraryHidesItsRecords(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{"libraries.csv": "code,hidden\nEAST,yes\n"})
	s.has(visibleQuery, "3")
	s.load(settings{}, smallLibrary())
	s.has(visibleQuery, "3")
	s.load(settings{}, files{"libraries.csv": "code,hidden\nEAST,no\n"})
	s.has(visibleQuery, "1", "2", "3")
}

func TestAGroupHasJustTheMembersGiven(t *testing.T) {
	s := smallSite(t)
	s.load(settings{}, files{"a.csv": "group,owner,location\nNew,TOP,front\nOld,TOP,cellar\n", "b.csv": "group,owner,location\nnew,TOP,window\n"})
	const query = `SELECT name, locations FROM location_groups ORDER BY 1`
	s.has(query, "New,{front,window}", "Old,{cellar}")
	report := s.load(settings{Replace: true}, files{"a.csv": "group,owner,location\nNew,TOP,front\nNew,TOP,desk\n"})
	s.counted(report, catalog.LocationGroups, [5]int{1, 0, 1, 2, 0})
	s.has(query, "New,{desk,front}")
}

func TestStarterBadgesComeOnce(t *testing.T) {
	s := smallSite(t)
	s.has(`SELECT count(*) > 1 FROM badges`, "t")
	s.load(settings{Replace: true}, files{"badges.json": "[]"})
	s.load(settings{}, smallLibrary())
	s.has(`SELECT name FROM badges`)
}

func TestBadges(t *testing.T) {
	s := emptySite(t)
	contents := smallLibrary()
	contents["mine.json"] = `[
		{"name": "Held", "scope": "EAST", "parameter": "has_copies"},
		{"name": "Lost", "scope": "NOWHERE", "parameter": "has_copies"},
		{"name": "Typo", "scope": "TOP", "parameter": "has_copies", "wieght": 2},
		{"name": "held", "scope": "east", "parameter": "copy_count"}]`
	s.rejected(s.load(settings{}, contents), `mine.json, badge 2: "Lost"`, "mine.json, badge 3: ", "mine.json, badge 4: an earlier badge")
	if _, err := s.RateNewBadges(t.Context()); err != nil {
		t.Fatal(err)
	}
	s.has(`SELECT name, earners FROM badges JOIN badge_results ON badge_id = id`, "Held,2")
	s.refuses(settings{}, files{"badges.json": "[\n{\"name\": \"A\",}\n]"}, "badges.json", "line 2")
}

func TestABadgesNameIsTheSameHoweverItIsSaved(t *testing.T) {
	s := smallSite(t)
	named := func(name string) files {
		return files{"badges.json": `[{"name": "` + name + `", "scope": "TOP", "parameter": "has_copies"}]`}
	}
	s.load(settings{}, named("Très lu"))
	for _, name := range []string{"Tre\u0300s lu", "Tr\xe8s lu"} {
		s.counted(s.load(settings{}, named(name)), catalog.Badges, [5]int{0, 0, 1, 0, 0})
	}
	cyrillic := named("\xcd\xee\xe2\xe8\xed\xea\xe8")
	s.refuses(settings{}, cyrillic, "save it as UTF-8")
	s.load(settings{Encoding: "windows-1251", Replace: true}, cyrillic)
	s.has(`SELECT name FROM badges`, "Новинки")
}

func TestTheFirstLoansAreRatedAtOnce(t *testing.T) {
	s := emptySite(t)
	contents := smallLibrary()
	contents["badges.json"] = `[{"name": "Out", "scope": "TOP", "parameter": "current_circulations"}]`
	ingesttest.Files(t, s.store, contents)
	for _, barcode := range []string{"b1", "b2"} { // the second waits for the badge's interval
		ingesttest.Files(t, s.store, files{"loans.csv": "barcode,checkout\n" + barcode + ",2024-01-02\n"})
		s.has(`SELECT earners FROM badge_results`, "1")
	}
}
