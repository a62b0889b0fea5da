package ingest_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
)

// numberedRecords is a table of the records from first to last.
func numberedRecords(first, last int) string {
	var text strings.Builder
	text.WriteString("id,title\n")
	for id := first; id <= last; id++ {
		fmt.Fprintf(&text, "%d,Title %[1]d\n", id)
	}
	return text.String()
}

const liveRecords = `SELECT count(*) FROM records WHERE NOT deleted`

func TestTheRemovalLimit(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"records.csv": numberedRecords(1, 600)})
	guarded := settings{Replace: true, MaxRemoval: "20%"}
	s.refuses(guarded, files{"records.csv": numberedRecords(1, 479)}, "121 of 600 records", "20%")
	s.load(guarded, files{"records.csv": numberedRecords(1, 480)})
	s.load(guarded, files{"records.csv": numberedRecords(1, 380)}) // over a fifth, but not over 100
	s.has(liveRecords, "380")
	s.refuses(settings{MaxRemoval: "lots"}, smallLibrary(), "percentage")
}

// hold drops a replacement that removes too much, and returns its import.
func (w *watcher) hold(name, content string) catalog.Import {
	w.Helper()
	w.put(name, content)
	w.after(0)
	w.now = w.now.Add(time.Minute)
	if err := w.folder.Look(w.Context()); !errors.Is(err, load.ErrRemovalLimit) {
		w.Fatalf("got %v, want it held", err)
	}
	w.after(time.Hour) // It is not tried again.
	held := w.history()[0]
	if held.Held != catalog.DecisionPending {
		w.Fatalf("the latest import is %+v", held)
	}
	return held
}

func TestTheDropFolderHoldsALargeRemoval(t *testing.T) {
	w := watch(emptySite(t))
	w.load(settings{}, files{"records.csv": numberedRecords(1, 400)})
	decide := func(held catalog.Import, decision catalog.Decision) error {
		return w.store.DecideHeldImport(t.Context(), held.ID, decision)
	}

	first := w.hold("replace/part1.csv", numberedRecords(1, 200))
	w.has(liveRecords, "400")
	w.put("replace/part2.csv", numberedRecords(201, 399))
	w.after(0)
	w.after(time.Minute)
	w.has(liveRecords, "399")
	if err := decide(first, catalog.DecisionConfirmed); catalog.KindOf(err) != catalog.Conflict {
		t.Errorf("confirming what has been overtaken gave %v", err)
	}

	for _, step := range []struct {
		decision     catalog.Decision
		live, folder string
	}{{catalog.DecisionDiscarded, "399", "failed"}, {catalog.DecisionConfirmed, "10", "done"}} {
		if err := decide(w.hold("replace/weeded.csv", numberedRecords(1, 10)), step.decision); err != nil {
			t.Fatal(err)
		}
		w.after(time.Second)
		w.after(time.Second)
		w.has(liveRecords, step.live)
		w.holds(step.folder+"/*/weeded.csv", "weeded.csv")
	}
}

func TestTheDropFolderRefusesTooManyFiles(t *testing.T) {
	w := watch(smallSite(t))
	w.put("replace/0.csv", numberedRecords(1, 1))
	for n := range 10_000 {
		folder := filepath.Join(w.folder.Path, "replace")
		if err := os.Link(filepath.Join(folder, "0.csv"), filepath.Join(folder, fmt.Sprint(n+1, ".csv"))); err != nil {
			t.Fatal(err)
		}
	}
	w.after(0)
	w.now = w.now.Add(time.Minute)
	if err := w.folder.Look(t.Context()); err == nil || !strings.Contains(w.history()[0].Failure, "at most 10000 files") {
		t.Errorf("got %v", err)
	}
	w.has(liveRecords, "3")
}

func TestCompressedFilesMayExpandOnlySoFar(t *testing.T) {
	s := emptySite(t)
	for _, c := range [][2]string{{"id,title\n", "\n"}, {"", "\n"}, {`<collection xmlns="http://www.loc.gov/MARC21/slim">`, "<a/>"}} {
		var zipped bytes.Buffer
		out := gzip.NewWriter(&zipped)
		_, err := out.Write([]byte(c[0] + strings.Repeat(c[1], 24<<20/len(c[1]))))
		if err := errors.Join(err, out.Close()); err != nil {
			t.Fatal(err)
		}
		s.refuses(settings{}, files{"records.gz": zipped.String()}, "unpacks to more than")
	}
}

func TestRejectsAreGroupedByCause(t *testing.T) {
	s := smallSite(t)
	report := s.load(settings{}, files{"items.csv": "barcode,record,owner,active\n" +
		"c1,8,EAST,\nc2,8,EAST,\nc3,9,EAST,\nc4,1,EAST,soon\nc5,1,EAST,later\n,1,EAST,\n"})
	want := []string{
		"3 items belong to 2 missing records",
		`2 items have a cause like this: active: "soon" is not a date: write it like 2024-03-31 or 2024-03-31 14:05`,
	}
	if got := report.Files[0].RejectCauses; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
