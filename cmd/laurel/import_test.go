package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestImportReportsAndExitStatuses(t *testing.T) {
	t.Parallel()
	l := onDatabase(t, dbtest.URL(t))
	folder := ingesttest.Folder(t, map[string]string{
		"titles, new.csv": "id,title,price\n1,Emma,9.99\n",
		"loans.csv":       "record,checkout\n1,2024-01-02\n\x1b[2J9,2024-01-02\n",
		"vague.csv":       "record,checkout\n1,01/02/2024\n",
	})
	records, rejects := filepath.Join(folder, "titles, new.csv"), filepath.Join(t.TempDir(), "rejects.csv")

	l.expect(statusUsage, "import", "--date-order", "ymd", records)
	if failed := l.expect(statusFailed, "import", folder); !strings.Contains(failed.stderr, "vague.csv") || !strings.Contains(failed.stderr, "--date-order") {
		t.Errorf("the failure says %q", failed.stderr)
	}
	l.ok("import", "--dry-run", records)
	if strings.Contains(l.ok("export", "records"), "Emma") {
		t.Error("a failure or a dry run stored a record")
	}

	done := l.expect(statusRejected, "import", "--date-order", "dmy", "--rejects", rejects, folder)
	for _, want := range []string{`columns ignored: price`, `loans +2 +0 +0 +0 +1\n`, `starter badges installed`, `earned by`} {
		if !regexp.MustCompile(want).MatchString(done.stdout) {
			t.Errorf("the summary lacks %q:\n%s", want, done.stdout)
		}
	}
	if want := "rejected: loans.csv, line 3: there is no record \"[2J9\"\n"; done.stderr != want {
		t.Errorf("standard error is %q, want %q", done.stderr, want)
	}
	if saved, err := os.ReadFile(rejects); err != nil || !strings.Contains(string(saved), "loans.csv,line 3,") {
		t.Errorf("the saved rejects are %q (%v)", saved, err)
	}
	if !strings.Contains(l.ok("export", "records"), "Emma") || !strings.Contains(l.ok("export", "badges"), `"parameter"`) {
		t.Error("the exports lack the record or the badges")
	}
}

func TestTwoServersImportADroppedFileOnce(t *testing.T) {
	t.Parallel()
	url, folder := dbtest.URL(t), t.TempDir()
	l := onDatabase(t, url)
	l.expect(statusFailed, "serve", "--listen", "127.0.0.1:0", "--drop-folder", filepath.Join(folder, "absent"))
	l.expect(statusUsage, "serve", "--listen", "127.0.0.1:0", "--drop-folder", folder, "--no-jobs")
	for range 2 {
		server := l.withEnv("LAUREL_DROP_SOURCE=night").start("serve", "--listen", "127.0.0.1:0", "--drop-folder", folder, "--drop-wait", "1s")
		server.await("serving at")
		defer server.stop()
	}
	if err := os.WriteFile(filepath.Join(folder, "records.csv"), []byte("id,title\n1,Emma\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	dbtest.Eventually(t, "the file was moved", func() bool {
		moved, _ := filepath.Glob(filepath.Join(folder, "*", "*", "records.csv"))
		return len(moved) > 0
	})
	history, err := dbtest.Open(t, url).Imports(t.Context(), 0, 10)
	if err != nil || len(history) != 1 || history[0].Failure != "" || history[0].Settings.Source != "night" {
		t.Errorf("the history is %+v (%v)", history, err)
	}
}
