package main

import (
	"io/fs"
	"net/http"
	"path/filepath"
	"testing"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/db/local"
	"laurel/jobs/ingest/ingesttest"
)

// Both obstacles let readers by, and stop a writer after it has done the bulk of its work.
const (
	beforeAnImportEnds      = `LOCK TABLE search_generation, search_documents IN EXCLUSIVE MODE`
	beforeScoresAreReplaced = `LOCK TABLE badge_results IN EXCLUSIVE MODE`
)

func TestKilledImportAndRecalculationLeaveNothingHalfDone(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store, l := dbtest.Open(t, url), onDatabase(t, url)
	ingesttest.Paths(t, store, edition(t, 1))
	s := l.serve("--no-jobs")
	stop := s.keepSearching()

	second := edition(t, 2)
	stopper := obstruct(t, store, beforeAnImportEnds)
	importing := l.start("import", second)
	stopper.await()
	s.expect("during an import", shelfOf(1, 1))
	importing.kill()
	stopper.remove()
	s.expect("after a killed import", shelfOf(1, 1))
	expectCount(t, store, "loans", 1)

	l.ok("import", second)
	s.expect("after the import was repeated", shelfOf(2, 1))
	expectCount(t, store, "loans", 2)

	stopper = obstruct(t, store, beforeScoresAreReplaced)
	recalculating := l.start("recalc")
	stopper.await()
	s.expect("during a recalculation", shelfOf(2, 1))
	recalculating.kill()
	stopper.remove()
	s.expect("after a killed recalculation", shelfOf(2, 1))
	expectCount(t, store, "badge_runs", 1)

	// The badge is still due, so any runner finishes the work.
	l.serve()
	s.comesTo(shelfOf(2, 2))
	expectCount(t, store, "badge_runs", 2)
	stop()
}

func TestAKilledMigrationIsFinishedByTheNextCommand(t *testing.T) {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	store, err := db.OpenUnmigrated(t.Context(), db.Config{URL: url})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	l := onDatabase(t, url)

	// The migration that makes badge_results has made badges by then.
	stopper := obstruct(t, store, `CREATE TABLE badge_results ()`)
	migrating := l.start("flag", "list")
	stopper.await()
	migrating.kill()
	stopper.remove()
	expectCount(t, store, "pg_tables WHERE tablename = 'loans'", 1)
	expectCount(t, store, "pg_tables WHERE tablename = 'badges'", 0)

	for _, together := range []*process{l.start("flag", "list"), l.start("flag", "list")} {
		if r := together.wait(); r.status != statusDone {
			t.Errorf("status %d: %s", r.status, r.stderr)
		}
	}
	migrations, _ := fs.Glob(db.Migrations(), "*.sql")
	expectCount(t, store, "goose_db_version WHERE version_id > 0", len(migrations))

	store.Pool().MustExecContext(t.Context(), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (99999, true)`)
	mustSay(t, l.expect(statusFailed, "serve", "--listen", "127.0.0.1:0").stderr, "used by a newer release, so upgrade Laurel")
}

func TestServiceResumesAfterAnOutsideServerRestarts(t *testing.T) {
	t.Parallel()
	postgres := dbtest.Server(t)
	store := dbtest.Open(t, postgres.URL())
	ingesttest.Paths(t, store, edition(t, 1))
	s := onDatabase(t, postgres.URL()).serve()
	s.expect("at first", shelfOf(1, 1))

	// The crash comes while the runner is storing scores.
	stopper := obstruct(t, store, beforeScoresAreReplaced)
	store.Pool().MustExecContext(t.Context(), `
		UPDATE badges SET definition = definition || '{"fixed_rating": 2}', requests = requests + 1`)
	stopper.await()
	if err := postgres.Crash(t.Context()); err != nil {
		t.Fatal(err)
	}
	stopper.remove()
	for _, path := range []string{"/", "/search?q=confidential", "/record/r1", "/api/v1/search", "/staff/login", "/readyz"} {
		status, body := s.get(http.DefaultClient, path)
		if status != http.StatusServiceUnavailable {
			t.Errorf("%s: status %d during the outage", path, status)
		}
		mustSay(t, body, "temporarily unavailable")
	}
	if !s.answers("/healthz") {
		t.Error("the process should count as alive")
	}

	if err := postgres.Resume(t.Context()); err != nil {
		t.Fatal(err)
	}
	dbtest.Eventually(t, "it is ready", func() bool { return s.answers("/readyz") })
	s.comesTo(shelfOf(1, 2))
	if !s.answers("/staff/login") {
		t.Error("the staff pages did not come back")
	}
	keepsSecrets(t, s.stop(), postgres.URL(), "confidential")
}

func TestServiceResumesAfterThePrivateServerDies(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "data")
	// A throwaway hold is quick to create, and leaves restarting the server to Laurel.
	postgres, err := local.Start(t.Context(), local.Options{Dir: dir, Throwaway: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = postgres.Close() })
	ingesttest.Paths(t, dbtest.Open(t, postgres.URL()), edition(t, 1))
	s := onDataDir(t, dir).serve()
	s.expect("at first", shelfOf(1, 1))

	if err := postgres.Crash(t.Context()); err != nil {
		t.Fatal(err)
	}
	dbtest.Eventually(t, "it answers again", func() bool {
		status, body := s.get(http.DefaultClient, "/search?q=garden")
		if status != http.StatusOK && status != http.StatusServiceUnavailable {
			t.Errorf("status %d: %s", status, body)
		}
		return status == http.StatusOK
	})
	s.expect("afterwards", shelfOf(1, 1))
}
