// Package ingesttest imports data for tests.
package ingesttest

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

// Importer imports into the store in UTC, by the real clock.
func Importer(store *db.Store) ingest.Importer {
	return ingest.Importer{Store: store, Zone: time.UTC, Now: time.Now}
}

// Paths imports files and folders and calculates new badges, as the command
// does. Real data has rejects, so they are left in the report.
func Paths(t testing.TB, store *db.Store, paths ...string) catalog.ImportReport {
	t.Helper()
	return importAndRate(t, Importer(store), paths)
}

// PathsAt is Paths on a clock that stands still, for data whose ratings change with the date.
func PathsAt(t testing.TB, store *db.Store, now time.Time, paths ...string) catalog.ImportReport {
	t.Helper()
	importer := Importer(store)
	importer.Now = func() time.Time { return now }
	return importAndRate(t, importer, paths)
}

func importAndRate(t testing.TB, importer ingest.Importer, paths []string) catalog.ImportReport {
	t.Helper()
	report, err := importer.Import(t.Context(), catalog.ImportSettings{}, paths...)
	if err != nil {
		t.Fatalf("import: %v", err)
	}
	if _, err := importer.RateNewBadges(t.Context()); err != nil {
		t.Fatalf("rate: %v", err)
	}
	return report
}

// Files is Paths for files given as contents by name, of which nothing may be rejected.
func Files(t testing.TB, store *db.Store, files map[string]string) catalog.ImportReport {
	t.Helper()
	report := Paths(t, store, Folder(t, files))
	if len(report.Rejects) > 0 {
		t.Fatalf("import: %d rejected, the first being %v", report.Rejected(), report.Rejects[0])
	}
	return report
}

// Folder writes the files to a temporary folder, and returns its path.
func Folder(t testing.TB, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}
