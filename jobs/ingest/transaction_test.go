package ingest_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
)

func (s site) history() []catalog.Import {
	s.Helper()
	history, err := s.store.Imports(s.Context(), 0, 100)
	if err != nil {
		s.Fatal(err)
	}
	return history
}

func TestAFailureOrADryRunChangesNothing(t *testing.T) {
	s := smallSite(t)
	before := s.versions()
	more := files{"libraries.csv": "code,parent\nNEW,TOP\n", "a.xml": marcXML(titled("9", "Kim")), "loans.csv": "record,checkout\n9,2024-01-02\n8,2024-01-02\n"}

	s.counted(s.load(settings{DryRun: true, Source: "new"}, more), catalog.Loans, [5]int{1, 0, 0, 0, 1})
	whole := marcXML(titled("10", "Sound"), titled("11", "Cut off"))
	more["b.xml"] = whole[:len(whole)-40]
	s.refuses(settings{}, more, "b.xml")
	if s.versions() != before {
		t.Error("something changed")
	}

	history := s.history()
	if failed := history[0]; failed.State != catalog.ImportFailed || !strings.Contains(failed.Failure, "b.xml") {
		t.Errorf("the failure is in the history as %+v", failed)
	}
	if dry := history[1]; dry.State != catalog.ImportDone || !dry.Settings.DryRun || dry.Report.Rejected() != 1 {
		t.Errorf("the dry run is in the history as %+v", dry)
	}
	s.has(`SELECT kind FROM freshness ORDER BY 1`, "items", "libraries", "records")
}

func TestStoppingAnImportAtAnyStepChangesNothing(t *testing.T) {
	s := smallSite(t)
	before := s.versions()
	folder := ingesttest.Folder(t, files{"records.csv": "id,title\n9,Kim\n", "loans.csv": "record,checkout\n9,2024-01-02\n"})
	for _, step := range []string{"Reading records.csv", "Storing loans.csv", "Updating the search index"} {
		ctx, cancel := context.WithCancel(t.Context())
		s.Progress = func(progress catalog.ImportProgress) {
			if progress.Step == step {
				cancel()
			}
		}
		if _, err := s.Import(ctx, settings{}, folder); !errors.Is(err, context.Canceled) {
			t.Errorf("stopping at %q gave %v", step, err)
		}
		cancel()
		if s.versions() != before || s.history()[0].State != catalog.ImportFailed {
			t.Errorf("stopping at %q changed something, or is not in the history", step)
		}
	}
}

func TestImportsQueueWhileReadersCarryOn(t *testing.T) {
	s := smallSite(t)
	folder := ingesttest.Folder(t, files{"records.csv": "id,title\n9,Kim\n", "items.csv": "barcode,record,owner\nb9,9,NEW\n"})
	waiting := make(chan struct{})
	var second catalog.ImportReport
	var done sync.WaitGroup
	first, other := s.Importer, s.Importer
	other.Progress = func(progress catalog.ImportProgress) {
		if strings.HasPrefix(progress.Step, "Waiting") {
			close(waiting)
		}
	}
	first.Progress = func(progress catalog.ImportProgress) {
		if progress.Step != "Updating the search index" || progress.Total > 0 {
			return
		}
		done.Go(func() {
			var err error
			if second, err = other.Import(t.Context(), settings{}, folder); err != nil {
				t.Error(err)
			}
		})
		<-waiting
		s.has(`SELECT count(*) FROM search_documents JOIN items USING (record_id)`, "3")
	}
	if _, err := first.Import(t.Context(), settings{}, folder); err != nil {
		t.Fatal(err)
	}
	done.Wait()
	s.counted(second, catalog.Items, [5]int{0, 0, 1, 0, 0})
}

func TestALargeFirstLoadDoesNotWaitForAReader(t *testing.T) {
	s := smallSite(t)
	reader, err := s.store.Pool().BeginTx(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reader.Rollback() }()
	if _, err := reader.ExecContext(t.Context(), `SELECT FROM loans`); err != nil {
		t.Fatal(err)
	}
	var loans strings.Builder
	for id := range 25_000 {
		fmt.Fprintf(&loans, "%d,b1,2024-01-02\n", id)
	}
	s.counted(s.load(settings{}, files{"loans.csv": "id,barcode,checkout\n" + loans.String()}), catalog.Loans, [5]int{25_000, 0, 0, 0, 0})
	s.has(`SELECT reltuples FROM pg_class WHERE relname = 'loans'`, "25000")
}

func TestAnImportWhoseProcessDiedReadsAsInterrupted(t *testing.T) {
	s := emptySite(t)
	claim, err := s.store.StartImport(t.Context(), catalog.Import{Origin: catalog.FromCommand, Started: s.Now()})
	if err != nil {
		t.Fatal(err)
	}
	if state := s.history()[0].State; state != catalog.ImportRunning {
		t.Errorf("while claimed it is %s", state)
	}
	claim.Release(t.Context())
	if entry := s.history()[0]; entry.State != catalog.ImportFailed || entry.Failure == "" {
		t.Errorf("once abandoned it is %+v", entry)
	}
}
