package search_test

import (
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
)

// oneRatedTitle makes a database. Two of them stand in for a primary and its replica, and the title tells which answered.
func oneRatedTitle(t *testing.T, title string) *db.Store {
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name\nTOWN,Town\n", "records.csv": "id,title\n1," + title + "\n",
		"badges.json": `[{"name": "All", "scope": "TOWN", "parameter": "has_attributes", "fixed_rating": 3}]`,
	})
	return store
}

// holdUp makes readers of a table wait until the test ends.
func holdUp(t *testing.T, store *db.Store, table string) {
	store.Pool().MustBeginTx(t.Context(), nil).MustExecContext(t.Context(), "LOCK TABLE "+table)
}

func TestAStalledReplicaIsOvertakenAndThenLeftAlone(t *testing.T) {
	t.Parallel()
	primary, replica := oneRatedTitle(t, "Primary"), oneRatedTitle(t, "Replica")
	// Only the ratings are slow, so the replica stalls while it is filling the cache that both share.
	replica.Pool().MustExecContext(t.Context(), `
		ALTER TABLE badge_results RENAME TO stored_results;
		CREATE FUNCTION stall(integer[]) RETURNS integer[] STABLE LANGUAGE sql AS 'SELECT $1 FROM pg_sleep(600)';
		CREATE VIEW badge_results AS SELECT badge_id, run_id, earners, stall(records) AS records, raw_values, ratings FROM stored_results`)
	engine, losses := search.New(primary, replica), 0
	engine.Timeout, engine.OnReplicaLost = time.Minute, func(int, error) { losses++ }
	for range 2 {
		results, err := engine.Search(t.Context(), catalog.Search{Text: "primary"})
		if err != nil || results.Total != 1 {
			t.Fatalf("found %d (%v)", results.Total, err)
		}
	}
	if losses != 1 || engine.ReplicasInUse() != 0 {
		t.Errorf("%d losses were reported, and %d replicas are in use", losses, engine.ReplicasInUse())
	}
}

func TestASearchThatTakesTooLongIsCancelled(t *testing.T) {
	t.Parallel()
	store := oneRatedTitle(t, "Emma")
	holdUp(t, store, "search_postings")
	engine := search.New(store)
	engine.Timeout = 300 * time.Millisecond
	if _, err := engine.Search(t.Context(), catalog.Search{Text: "emma"}); catalog.KindOf(err) != catalog.Unavailable {
		t.Errorf("the error is %v", err)
	}
	dbtest.Eventually(t, "no statement is still waiting", func() bool {
		var waiting int
		err := store.Pool().GetContext(t.Context(), &waiting, `
			SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)
		return err == nil && waiting == 0
	})
}

func TestAReplicaIsSkippedWhileItIsBehind(t *testing.T) {
	t.Parallel()
	server := dbtest.Server(t)
	primary := dbtest.Open(t, server.URL())
	ingesttest.Files(t, primary, map[string]string{"records.csv": "id,title\n1,Emma\n"})
	replica, err := db.Connect(db.Config{URL: dbtest.Replica(t, server).URL()})
	if err != nil {
		t.Fatal(err)
	}
	defer replica.Close()
	l := library{search.New(primary, replica), t, primary}
	l.MaxReplicaLag, l.Timeout = time.Second, time.Minute

	replica.Pool().MustExecContext(t.Context(), `SELECT pg_wal_replay_pause()`)
	ingesttest.Files(t, primary, map[string]string{"records.csv": "id,title\n2,Persuasion\n"})
	dbtest.Eventually(t, "the primary answers in the replica's place", func() bool {
		return l.find(catalog.Search{}).Total == 2 && l.ReplicasInUse() == 0
	})
	replica.Pool().MustExecContext(t.Context(), `SELECT pg_wal_replay_resume()`)
	dbtest.Eventually(t, "the replica is in use again", func() bool {
		return l.find(catalog.Search{}).Total == 2 && l.ReplicasInUse() == 1
	})
}
