package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
)

func TestDemoKeepsToItsOwnFolder(t *testing.T) {
	dir, url := t.TempDir(), dbtest.URL(t)
	library := onDataDir(t, dir).withEnv("LAUREL_DATABASE_URL=" + url)
	own := onDataDir(t, filepath.Join(dir, "laurel-demo"))
	p := library.start("demo", "--listen", "127.0.0.1:0")
	p.await(`serving at http://`)
	if scores := own.ok("scores", "--badge", "Staff picks"); strings.Count(scores, "\n") != 13 {
		t.Errorf("want a header and twelve staff picks:\n%s", scores)
	}
	signIns := regexp.MustCompile(`admin +\S+ +admin at .*\n +harbour +\S+ +staff at Harbour Branch`)
	if ended := p.stop(); ended.status != statusDone || !signIns.MatchString(ended.stdout) || strings.Contains(ended.stderr, "reject") {
		t.Errorf("%+v", ended)
	}
	if tree, err := dbtest.Open(t, url).Libraries(t.Context()); err != nil || len(tree) != 1 {
		t.Errorf("the library's own database has %v, %v", tree, err)
	}
}

func sampleLoader(now time.Time) *app {
	return &app{Stderr: new(strings.Builder), Zone: time.UTC, Now: func() time.Time { return now }}
}

func TestSampleStaysFreshAndKeepsEditedBadges(t *testing.T) {
	store, today := dbtest.New(t), time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)
	if err := sampleLoader(today.AddDate(-3, 0, 0)).loadSample(t.Context(), store); err != nil {
		t.Fatal(err)
	}
	before := sampleEarners(t, store)
	badges, err := badgesNamed(t.Context(), store, "Film night")
	if err == nil {
		err = store.DeleteBadge(t.Context(), badges[0].ID)
	}
	if err == nil {
		err = sampleLoader(today).loadSample(t.Context(), store)
	}
	if err != nil {
		t.Fatal(err)
	}
	if after := sampleEarners(t, store); after < before*9/10 || after > before*11/10 || after < 100 {
		t.Errorf("%d records were most borrowed, and three years on %d are", before, after)
	}
	if _, err := badgesNamed(t.Context(), store, "Film night"); err == nil {
		t.Error("a deleted badge came back")
	}
	expectSampleCuration(t, store, today)
}

func expectSampleCuration(t *testing.T, store *db.Store, today time.Time) {
	t.Helper()
	state, err := search.New(store).State(t.Context())
	check(t, err)
	rules, err := store.SearchRules(t.Context())
	if len(state.Lists) != 1 || len(rules) != len(catalog.RuleKinds()) || err != nil {
		t.Errorf("want one published list and one rule of each kind: %+v, %+v, %v", state.Lists, rules, err)
	}
	for _, view := range catalog.InsightViews() {
		rows, err := store.Insights(t.Context(), catalog.InsightFilter{View: view, Libraries: state.Tree.IDs(), Since: db.FirstOfDays(30, today)}, 0, 1)
		if len(rows) == 0 {
			t.Errorf("the view %q of the search insights is empty: %v", view, err)
		}
	}
}

func sampleEarners(t *testing.T, store *db.Store) (count int) {
	t.Helper()
	badges, err := badgesNamed(t.Context(), store, "Most borrowed")
	if err == nil {
		err = store.EachScore(t.Context(), badges[0].ID, func(string, float64, int) error { count++; return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return count
}

func TestSampleIsNotLoadedOverAnotherCatalogue(t *testing.T) {
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{"libraries.csv": "code,name,parent\nTOWN,Town Library,\n"})
	if err := sampleLoader(time.Now()).loadSample(t.Context(), store); err == nil || !strings.Contains(err.Error(), "Town Library") {
		t.Errorf("got %v", err)
	}
}

func TestDemoPasswordsAreNewEachTimeAndWork(t *testing.T) {
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{"libraries.csv": "code,name,parent\nVALLEY,Valley,\nHARBOUR,Harbour,VALLEY\n"})
	first, err := demoSignIns(t.Context(), store)
	if err == nil {
		err = store.UpdateUser(t.Context(), "harbour", func(user *catalog.User) { user.Disabled = true })
	}
	if err != nil {
		t.Fatal(err)
	}
	second, err := demoSignIns(t.Context(), store)
	if err != nil || second == first {
		t.Fatalf("%q, then %q, %v", first, second, err)
	}
	for line := range strings.Lines(second) {
		fields := strings.Fields(line)
		if _, err := store.SignIn(t.Context(), db.Attempt{Name: fields[0], Password: fields[1], Address: "127.0.0.1", At: time.Now()}); err != nil {
			t.Errorf("%s: %v", fields[0], err)
		}
	}
}
