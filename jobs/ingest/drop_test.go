package ingest_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

// watcher is a drop folder with a clock that moves only when it is told to.
type watcher struct {
	site
	folder *ingest.DropFolder
	now    time.Time
}

func watch(s site) *watcher {
	s.Helper()
	w := &watcher{site: s, now: time.Date(2025, 3, 1, 2, 0, 0, 0, time.UTC)}
	s.Now = func() time.Time { return w.now }
	w.folder = &ingest.DropFolder{Importer: s.Importer, Path: s.TempDir(), Quiet: time.Minute}
	if err := w.folder.Prepare(); err != nil {
		s.Fatal(err)
	}
	return w
}

func (w *watcher) put(name, content string) {
	w.Helper()
	if err := os.WriteFile(filepath.Join(w.folder.Path, name), []byte(content), 0o600); err != nil {
		w.Fatal(err)
	}
}

func (w *watcher) after(pause time.Duration) {
	w.Helper()
	w.now = w.now.Add(pause)
	if err := w.folder.Look(w.Context()); err != nil {
		w.Fatal(err)
	}
}

func (w *watcher) holds(pattern string, want ...string) {
	w.Helper()
	paths, _ := filepath.Glob(filepath.Join(w.folder.Path, pattern))
	for i := range paths {
		paths[i] = filepath.Base(paths[i])
	}
	if !slices.Equal(paths, want) {
		w.Errorf("%s is %q, want %q", pattern, paths, want)
	}
}

func TestTheDropFolderWaitsForTheWholeSet(t *testing.T) {
	w := watch(smallSite(t))
	w.put("loans.csv", "barcode,checkout\nb9,2024-01-02\n")
	w.put("items.csv", "barcode,record,own")
	w.put("records.csv.part", "id,title\n9,Ki")
	w.after(0)
	w.put("items.csv", "barcode,record,owner\nb9,1,WEST\n")
	w.after(time.Minute)
	w.after(59 * time.Second)
	w.has(loansQuery)

	w.after(time.Second)
	w.has(loansQuery, "1,WEST,01-02,")
	w.holds("*.*", "records.csv.part")
	w.holds("done/*/*", "items.csv", "loans.csv")
	w.after(time.Hour)
	if history := w.history(); len(history) != 2 || history[0].Origin != catalog.FromDropFolder {
		t.Errorf("the history is %+v", history)
	}
}

func TestAnEmptyExportHoldsUpAReplacement(t *testing.T) {
	w := watch(smallSite(t))
	w.put("replace/part1.csv", "id,title\n1,Emma\n")
	w.put("replace/part2.csv", "")
	w.after(0)
	w.after(2 * time.Hour)
	w.has(`SELECT code FROM records WHERE NOT deleted ORDER BY 1`, "1", "2", "3")
}

func TestTheDropFolderSetsFailuresAside(t *testing.T) {
	w := watch(smallSite(t))
	w.put("loans.csv", "barcode,checkout\nb1,01/02/2024\n")
	w.after(0)
	w.now = w.now.Add(time.Minute)
	if err := w.folder.Look(t.Context()); catalog.KindOf(err) != catalog.Invalid {
		t.Errorf("got %v, want the file's fault", err)
	}
	w.holds("failed/*/*", "loans.csv")
}

func TestReplacingWaitsForEveryPart(t *testing.T) {
	w := watch(smallSite(t))
	w.put("replace/records.csv", "id,title\n1,Emma\n")
	w.put("replace/more.csv.part", "id,title\n2,Dune\n")
	w.after(0)
	w.after(2 * time.Hour)
	w.has(visibleQuery, "1", "2", "3")
	part := filepath.Join(w.folder.Path, "replace", "more.csv.part")
	if err := os.Rename(part, strings.TrimSuffix(part, ".part")); err != nil {
		t.Fatal(err)
	}
	w.after(0)
	w.after(time.Minute)
	w.has(visibleQuery, "1", "2")
}

func TestAFileThatNeverSettlesHoldsOthersUpForAnHour(t *testing.T) {
	w := watch(smallSite(t))
	w.put("loans.csv", "barcode,checkout\nb1,2024-01-02\n")
	growing := ""
	for range 4 {
		w.has(loansQuery)
		growing += "more\n"
		w.put("export.log", growing)
		w.after(20 * time.Minute)
	}
	w.has(loansQuery, "1,EAST,01-02,")
	w.holds("*.*", "export.log")
}
