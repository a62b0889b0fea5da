package dbtest

import (
	"testing"
	"testing/fstest"

	"laurel/db"
)

func TestMain(m *testing.M) { Main(m) }

func ask[T any](t *testing.T, store *db.Store, query string) T {
	t.Helper()
	var answer T
	if err := store.Pool().GetContext(t.Context(), &answer, query); err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestDatabasesAreMigratedAndSeparate(t *testing.T) {
	first, second := New(t), New(t)
	first.Pool().MustExecContext(t.Context(), `INSERT INTO sources (name) VALUES ('one')`)
	if n := ask[int](t, second, `SELECT count(*) FROM sources WHERE name = 'one'`); n != 0 {
		t.Errorf("the second database has %d of the first's rows", n)
	}
}

func TestSweepDropsOnlyWhatDeadSessionsLeft(t *testing.T) {
	live, s := New(t), sessionFor(t)
	left := s.name + "killed_1" // other checkouts may be running this test on the same server
	s.admin.MustExecContext(t.Context(), `CREATE DATABASE `+left)
	if err := s.prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	if ask[bool](t, live, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = '`+left+`')`) {
		t.Error("a dead session's database is still there")
	}
}

func TestDigestFollowsTheMigrations(t *testing.T) {
	before, _ := digestOf(fstest.MapFS{"1.sql": {Data: []byte("a")}})
	after, _ := digestOf(fstest.MapFS{"1.sql": {Data: []byte("b")}})
	if before == after {
		t.Errorf("different migrations share the digest %q", before)
	}
}

func TestReplicaFollowsAPrimaryThatCrashes(t *testing.T) {
	primary := Server(t)
	store := Open(t, primary.URL())
	replica, err := db.Connect(db.Config{URL: Replica(t, primary).URL()})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = replica.Close() }()
	store.Pool().MustExecContext(t.Context(), `INSERT INTO sources (name) VALUES ('kept')`)
	if err := primary.Crash(t.Context()); err != nil {
		t.Fatal(err)
	}
	if store.Pool().PingContext(t.Context()) == nil {
		t.Fatal("the primary answers after a crash")
	}
	if err := primary.Resume(t.Context()); err != nil {
		t.Fatal(err)
	}
	const arrived = `SELECT EXISTS (SELECT FROM sources WHERE name = 'kept')`
	if !ask[bool](t, Open(t, primary.URL()), arrived) {
		t.Error("a committed row was lost in the crash")
	}
	Eventually(t, "the row reached the replica", func() bool { return ask[bool](t, replica, arrived) })
}
