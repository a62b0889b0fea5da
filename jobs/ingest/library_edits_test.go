package ingest_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/db/search"
	"laurel/ranking"
)

func (s site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s site) editor() load.Editor { return load.Editor{Store: s.store, Now: time.Now} }

// edited checks that a change was made, and indexes it.
func (s site) edited(err error) {
	s.Helper()
	s.must(errors.Join(err, s.editor().Reindex(s.Context())))
}

func (s site) refused(err error, words string) {
	s.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		s.Errorf("got %v, want a refusal that says %q", err, words)
	}
}

func (s site) tree() catalog.Tree {
	s.Helper()
	tree, err := s.store.Libraries(s.Context())
	s.must(err)
	return tree
}

func (s site) library(code string) catalog.Library {
	s.Helper()
	library, known := s.tree().ByCode(code)
	if !known {
		s.Fatalf("there is no library %s", code)
	}
	return library
}

func (s site) editLibrary(code string, change func(*catalog.Library)) error {
	return s.editor().EditLibrary(s.Context(), s.library(code).ID, change)
}

func (s site) merge(code, into string) error {
	return s.editor().MergeLibrary(s.Context(), s.library(code).ID, s.library(into).ID)
}

func (s site) search(request catalog.Search) catalog.Results {
	s.Helper()
	results, err := search.New(s.store).Search(s.Context(), request)
	s.must(err)
	return results
}

// finds checks which records are available at a library.
func (s site) finds(code string, want ...string) {
	s.Helper()
	var got []string
	for _, hit := range s.search(catalog.Search{Library: s.library(code).ID, Available: true}).Hits {
		got = append(got, hit.Record.Code)
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		s.Errorf("%s has %q, want %q", code, got, want)
	}
}

func (s site) menu(want string) {
	s.Helper()
	var names []string
	for _, library := range s.tree().Menu() {
		names = append(names, library.Name)
	}
	if got := strings.Join(names, ","); got != want {
		s.Errorf("the menu is %s, want %s", got, want)
	}
}

func TestImportsRespectAnEditedLibrary(t *testing.T) {
	s := smallSite(t)
	east, top := s.library("EAST"), s.library("TOP")
	s.load(settings{}, files{"records.csv": "id,title,url,url_library\n4,Online,https://example.org/4,EAST\n"})
	s.edited(s.editLibrary("WEST", func(l *catalog.Library) { l.Name, l.Parent, l.Address = "Sunset", east.ID, "1 Main Street" }))
	s.finds("EAST", "1", "2", "3", "4")
	s.finds("WEST", "3", "4")
	s.has(`SELECT bool_and(requests > served) FROM badges`, "t")
	s.edited(s.editLibrary("EAST", func(l *catalog.Library) { l.Hidden = true }))
	s.finds("TOP", "3")

	s.load(settings{Replace: true}, files{"libraries.csv": "code,name,parent,hidden\nTOP,Everywhere,,no\nEAST,Orient,TOP,no\nWEST,Occident,TOP,no\n"})
	s.has(treeQuery, "EAST,TOP", "TOP,", "WEST,EAST")
	s.has(`SELECT name, hidden, address FROM libraries WHERE parent_id IS NOT NULL ORDER BY code`, "Orient,t,", "Sunset,f,1 Main Street")
	s.finds("TOP", "3")

	s.refused(s.editLibrary("EAST", func(l *catalog.Library) { l.Parent = s.library("WEST").ID }), "below itself")
	s.refused(s.editLibrary("TOP", func(l *catalog.Library) { l.Hidden = true }), "top library")
	s.refused(s.editLibrary("EAST", func(l *catalog.Library) { l.Hours = "javascript:alert(1)" }), "web address")

	// Set back to what the import says, a field follows imports again.
	s.edited(s.editLibrary("WEST", func(l *catalog.Library) { l.Name, l.Parent = "Occident", top.ID }))
	s.edited(s.editLibrary("EAST", func(l *catalog.Library) { l.Hidden = false }))
	s.finds("WEST", "3")
	s.load(settings{}, files{"libraries.csv": "code,name,parent,hidden\nEAST,East,TOP,yes\nWEST,West,EAST,no\n"})
	s.has(treeQuery, "EAST,TOP", "TOP,", "WEST,EAST")
	s.menu("Everywhere,West")
	s.has(`SELECT count(*) FROM audit_log WHERE kind = 'Library'`, "4")
}

func TestAnUnknownCodeWaitsOnlyWhereThereIsATable(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"records.csv": "id,title\n1,Emma\n2,Dune\n", "items.csv": "barcode,record,owner\nb1,1,A\nb2,2,B\nb3,1,C\n"})
	s.menu("All libraries,A,B,C")
	s.edited(s.editLibrary("A", func(l *catalog.Library) { l.Name = "Ash" }))
	s.load(settings{}, files{"libraries.csv": "code,hidden\nA,no\nZ,yes\n"})
	s.menu("All libraries,Ash,B,C")

	s.load(settings{}, files{"libraries.csv": "code,name,parent\nTOP,Town,\nA,Alder,TOP\n", "items.csv": "barcode,record,owner\nb4,1,D\n"})
	s.menu("Town,Ash")
	s.finds("TOP", "1", "2")
	s.edited(s.editLibrary("B", func(l *catalog.Library) { l.Address = "Unnamed still" }))
	s.edited(s.editLibrary("D", func(l *catalog.Library) { l.Name = "D" }))
	s.load(settings{}, files{"libraries.csv": "code,name,parent\nC,Cedar,TOP\n"})
	s.menu("Town,Ash,Cedar,D")
}

func TestImportingAgainAfterAMergeChangesNothing(t *testing.T) {
	s := emptySite(t)
	contents := smallLibrary()
	contents["libraries.csv"] += "VAN,Van,WEST\n"
	contents["groups.csv"] = "group,owner,location\nNew,EAST,front\nNew,WEST,window\n"
	contents["loans.csv"] = "record,library,checkout\n1,EAST,2024-01-02\n1,WEST,2024-01-02\n"
	contents["uses.csv"] = "barcode,record,library,used\nlater,3,WEST,2024-01-02\n"
	contents["holds.csv"] = "record,pickup_library,placed\n1,WEST,2024-01-02\n"
	contents["loan_counts.csv"] = "record,library,year,loans\n1,EAST,2024,5\n1,WEST,2024,7\n"
	contents["badges.json"] = `[{"name": "Lent", "scope": "EAST", "parameter": "copy_count"}, {"name": "Far", "scope": "WEST", "parameter": "copy_count"}]`
	s.load(settings{}, contents)
	s.load(settings{}, files{"more.json": `[{"name": "lent", "scope": "WEST", "parameter": "has_copies"}]`})
	online := func(code string, requests int) {
		s.load(settings{Library: code}, files{"tr.csv": titleReport(requests)})
	}
	online("EAST", 3)
	online("WEST", 4)

	s.refused(s.merge("WEST", "VAN"), "below it")
	s.refused(s.merge("TOP", "EAST"), "below it")
	s.edited(s.merge("WEST", "EAST"))
	check := func() {
		t.Helper()
		s.menu("Everywhere,East,Van")
		s.finds("WEST", "1", "2", "3")
		s.has(loansQuery, "1,EAST,01-02,", "1,EAST,01-02,")
		s.has(`SELECT l.code FROM (SELECT library_id FROM holds UNION ALL SELECT library_id FROM uses) e JOIN libraries l ON l.id = library_id`, "EAST", "EAST")
		s.has(`SELECT l.code, round(sum(count)) FROM net_loan_counts JOIN libraries l ON l.id = library_id GROUP BY 1`, "EAST,10")
		s.has(`SELECT name, locations FROM location_groups`, "New,{front,window}")
		s.has(`SELECT platform, sum(count) FROM online_batches JOIN online_usage ON batch_id = id GROUP BY 1 ORDER BY 1`, "Shelf,3", "Shelf (WEST),4")
	}
	check()
	s.has(`SELECT name FROM badges ORDER BY lower(name)`, "Far", "Lent", "lent (WEST)")
	for _, with := range []settings{{}, {Replace: true}} {
		report := s.load(with, contents)
		s.rejected(report)
		for _, total := range report.Totals() {
			if total.Added+total.Updated > 0 {
				t.Errorf("importing again changed something: %+v", total)
			}
		}
		online("WEST", 4)
		check()
	}
	s.has(`SELECT name FROM badges ORDER BY lower(name)`, "Far", "Lent")
	s.load(settings{}, files{"items.csv": "barcode,record,owner\nlater,3,west\n", "uses.csv": contents["uses.csv"]})
	check()

	s.edited(s.merge("EAST", "TOP"))
	s.load(settings{}, contents)
	online("WEST", 4)
	s.menu("Everywhere,Van")
	s.has(loansQuery, "1,TOP,01-02,", "1,TOP,01-02,")
	s.has(`SELECT platform FROM online_batches ORDER BY 1`, "Shelf (EAST)", "Shelf (WEST)")
}

func titleReport(requests int) string {
	return fmt.Sprintf(`Report_Name,Title Master Report
Report_ID,TR
Release,5
Reporting_Period,Begin_Date=2024-01-01; End_Date=2024-01-31

Title,Platform,ISBN,Data_Type,Metric_Type,Reporting_Period_Total,Jan-2024
Emma,Shelf,9780141439587,Book,Total_Item_Requests,%[1]d,%[1]d
`, requests)
}

func TestImportsRespectEditedGroups(t *testing.T) {
	s := smallSite(t)
	imported := files{"groups.csv": "group,owner,location\nNew,EAST,front\nOld,TOP,cellar\nKept,TOP,attic\n"}
	s.load(settings{}, imported)
	s.load(settings{}, files{"badges.json": `[{"name": "Shown", "scope": "TOP", "parameter": "has_copies", "location_group_filter": "new"},
		{"name": "Local", "scope": "EAST", "parameter": "has_copies", "location_group_filter": "new"}]`})
	groups, err := s.store.LocationGroups(t.Context(), s.library("TOP").ID)
	s.must(err)
	named := func(name string) catalog.LocationGroup {
		group, _ := catalog.FindLocationGroup(groups, name)
		group.Edited = true
		return group
	}
	editor, renamed, kept := s.editor(), named("New"), named("Kept")
	renamed.Name, kept.Locations = "Fresh", []string{"loft"}
	s.must(errors.Join(editor.SaveGroup(t.Context(), renamed), editor.SaveGroup(t.Context(), kept), editor.DeleteGroup(t.Context(), named("Old").ID),
		editor.SaveGroup(t.Context(), catalog.LocationGroup{Name: "Own", Owner: kept.Owner, Locations: []string{"b", "a", "b"}, Edited: true})))
	s.has(`SELECT DISTINCT definition->>'location_group_filter' FROM badges WHERE name IN ('Shown', 'Local')`, "Fresh")
	s.refused(editor.DeleteGroup(t.Context(), renamed.ID), "uses this group")
	s.refused(editor.SaveGroup(t.Context(), catalog.LocationGroup{Name: "own", Owner: kept.Owner, Locations: []string{"c"}}), "already has")

	const query = `SELECT name, locations FROM location_groups ORDER BY 1`
	s.noticed(s.load(settings{Replace: true}, imported), "left as staff have it")
	s.has(query, "Fresh,{front}", "Kept,{loft}", "Own,{a,b}")
	kept.Edited = false
	s.must(editor.SaveGroup(t.Context(), kept))
	s.load(settings{}, imported)
	s.has(query, "Fresh,{front}", "Kept,{attic}", "Own,{a,b}")

	s.edited(s.editLibrary("WEST", func(l *catalog.Library) { l.Parent = s.library("EAST").ID }))
	s.load(settings{}, files{"badges.json": `[{"name": "Below", "scope": "WEST", "parameter": "has_copies", "location_group_filter": "Fresh"}]`})
	s.refused(s.editLibrary("WEST", func(l *catalog.Library) { l.Parent = s.library("TOP").ID }), "out of reach")
}

func TestASoleBranchesBadgesApplyInTheDefaultSearch(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{
		"records.csv": "id,title\n1,Emma\n", "items.csv": "barcode,record,owner\nb1,1,MAIN\n", "holds.csv": "record,placed\n1,2024-01-02\n",
		"badges.json": `[{"name": "Wanted", "scope": "MAIN", "parameter": "current_holds", "fixed_rating": 4}]`,
	})
	_, err := s.RateNewBadges(t.Context())
	s.must(err)
	popularity := func(want float64) {
		t.Helper()
		if got := s.search(catalog.Search{Sort: ranking.ByPopularity}).Hits[0].Popularity; got != want {
			t.Errorf("the popularity is %v, want %v", got, want)
		}
	}
	popularity(4)
	s.noticed(s.load(settings{}, files{"items.csv": "barcode,record,owner\nb2,1,MIAN\n"}), "no longer the only library")
	popularity(0)
	s.edited(s.merge("MIAN", "MAIN"))
	popularity(4)

	s.edited(s.editLibrary("MAIN", func(l *catalog.Library) { l.Name, l.Address = "Ours", "1 Main Street" }))
	s.load(settings{}, files{"libraries.csv": "code,name\nMAIN,Main Library\n"})
	s.has(`SELECT code, name, address FROM libraries WHERE merged_into IS NULL`, "MAIN,Ours,1 Main Street")
	s.finds("MIAN", "1")
	popularity(4)
}

func TestMergedAndSplitWorksOutlastImportsAndRebuilds(t *testing.T) {
	s := emptySite(t)
	ctx, editor := t.Context(), s.editor()
	const header = "id,title,author\n"
	s.load(settings{}, files{"records.csv": header + "a1,Golden Compass,Pullman\na2,Golden Compass,Pullman\nb1,Northern Lights,Pullman\nc1,Lyra,Pullman\n"})
	works := func(want ...string) {
		t.Helper()
		s.has(`SELECT string_agg(code, ' ' ORDER BY code) FROM search_documents GROUP BY work ORDER BY 1`, want...)
		if got := s.search(catalog.Search{Group: true}).Total; got != len(want) {
			t.Errorf("a search finds %d works, want %d", got, len(want))
		}
	}
	s.edited(editor.MergeWorks(ctx, "a1", "b1"))
	works("a1 a2 b1", "c1")
	s.refused(editor.MergeWorks(ctx, "a2", "b1"), "already")
	s.refused(editor.MergeWorks(ctx, "a2", "zz"), "no record")
	s.load(settings{}, files{"records.csv": header + "a3,Golden Compass,Pullman\nb2,Northern Lights,Pullman\nb1,Northern Lites,Pullman\n"})
	works("a1 a2 a3 b1 b2", "c1")

	s.refused(editor.SplitWork(ctx, []string{"a1", "c1"}), "of one work")
	s.refused(editor.SplitWork(ctx, []string{"c1"}), "Leave at least one")
	s.edited(editor.SplitWork(ctx, []string{"a2", "a3"}))
	works("a1 b1 b2", "a2 a3", "c1")
	s.edited(editor.MergeWorks(ctx, "a2", "c1"))
	_, err := s.store.Pool().ExecContext(ctx, `UPDATE search_generation SET index_version = 0`)
	s.must(errors.Join(err, s.Upgrade(ctx)))
	works("a1 b1 b2", "a2 a3 c1")

	edits, err := s.store.WorkEdits(ctx, 0, 10)
	s.must(err)
	s.refused(editor.UndoWorkEdit(ctx, edits[1].ID), "First undo")
	for i, want := range [][]string{{"a1 b1 b2", "a2 a3", "c1"}, {"a1 a2 a3 b1 b2", "c1"}, {"a1 a2 a3", "b1", "b2", "c1"}} {
		s.edited(editor.UndoWorkEdit(ctx, edits[i].ID))
		works(want...)
	}
	s.refused(editor.UndoWorkEdit(ctx, edits[0].ID), "undone already")
	s.has(`SELECT action FROM audit_log WHERE kind = 'Work' ORDER BY id`, "merged", "split off", "merged", "merge undone", "split undone", "merge undone")
}

func TestAMergeBringsListsAndSearchTotalsAlong(t *testing.T) {
	s := smallSite(t)
	east, west := s.library("EAST").ID, s.library("WEST").ID
	_, err := s.store.Pool().ExecContext(t.Context(), fmt.Sprintf(`
		INSERT INTO lists (library_id, name) VALUES (%[1]d, 'Picks'), (NULL, 'picks');
		INSERT INTO search_counts SELECT current_date, id, 3, 1, 0, 5, 'q' FROM libraries WHERE id IN (%[1]d, %[2]d);
		INSERT INTO search_opens SELECT current_date, id, 1, 2, 'q' FROM libraries WHERE id IN (%[1]d, %[2]d)`, east, west))
	s.must(err)
	s.edited(s.merge("EAST", "WEST"))
	s.has(`SELECT l.code, searches, empty, opens FROM search_counts JOIN search_opens USING (library_id) JOIN libraries l ON l.id = library_id`, "WEST,6,2,4")
	s.refused(s.merge("WEST", "TOP"), "lists of the same name")

	s.load(settings{}, files{"libraries.csv": "code,parent\nVAN,WEST\n", "badges.json": `[{"name": "Chosen", "scope": "VAN", "parameter": "list_value", "list": "Picks"}]`})
	_, err = s.store.Pool().ExecContext(t.Context(), `DELETE FROM lists WHERE library_id IS NULL`)
	s.must(err)
	s.refused(s.editLibrary("VAN", func(l *catalog.Library) { l.Parent = s.library("TOP").ID }), "out of reach of its list")
	s.edited(s.merge("WEST", "TOP"))
	s.has(`SELECT name FROM lists WHERE library_id IS NULL`, "Picks")
}
