package jobs_test

import (
	"context"
	"log/slog"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs"
	"laurel/ranking"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

// cluster stands for several processes on one database, with a clock that the test can put forward.
type cluster struct {
	t     *testing.T
	url   string
	store *db.Store
	ahead atomic.Int64
}

func newCluster(t *testing.T) *cluster {
	t.Parallel()
	url := dbtest.URL(t)
	return &cluster{t: t, url: url, store: dbtest.Open(t, url)}
}

func (c *cluster) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *cluster) start(tasks ...jobs.Task) (stop func()) {
	now := func() time.Time { return time.Now().Add(time.Duration(c.ahead.Load())) }
	runner := jobs.Runner{Store: dbtest.Open(c.t, c.url), Zone: time.UTC, Now: now, Log: slog.New(slog.DiscardHandler), Tasks: tasks}
	stop, err := runner.Start(c.t.Context())
	c.must(err)
	c.t.Cleanup(stop)
	return stop
}

func (c *cluster) addBadge(name string, parameter ranking.Parameter) catalog.BadgeID {
	badge := catalog.Badge{Badge: ranking.NewBadge()}
	badge.Name, badge.Scope, badge.Parameter = name, "ALL", parameter
	badge, err := c.store.SaveBadge(c.t.Context(), badge)
	c.must(err)
	return badge.ID
}

func (c *cluster) badge(id catalog.BadgeID) catalog.Badge {
	badge, err := c.store.Badge(c.t.Context(), id)
	c.must(err)
	return badge
}

func (c *cluster) runs(id catalog.BadgeID) int {
	runs, err := c.store.BadgeRuns(c.t.Context(), id)
	c.must(err)
	return len(runs)
}

func counting(name string, every time.Duration, runs *atomic.Int32) jobs.Task {
	return jobs.Task{Name: name, Every: every, Run: func(context.Context) error { runs.Add(1); return nil }}
}

func TestEachRunHappensOnceAcrossProcesses(t *testing.T) {
	c := newCluster(t)
	c.must(c.store.SetFlag(t.Context(), catalog.FlagRecalculationWorkers, "3"))
	var hourly, watcher, beats atomic.Int32
	watch := counting("watch", 0, &watcher)
	watch.AfterRecalculation = true
	for range 3 {
		c.start(counting("hourly", time.Hour, &hourly), counting("beat", time.Second, &beats), watch)
	}
	dbtest.Eventually(t, "the first runs", func() bool { return hourly.Load() > 0 && watcher.Load() > 0 })
	id := c.addBadge("Copies", ranking.CopyCount)
	dbtest.Eventually(t, "the watcher to see new scores", func() bool { return watcher.Load() > 1 })
	later := beats.Load() + 2
	dbtest.Eventually(t, "every runner to have looked again", func() bool { return beats.Load() >= later })
	if c.runs(id) != 1 || hourly.Load() != 1 || watcher.Load() != 2 {
		t.Errorf("the badge ran %d times, the hourly task %d and the watcher %d; want 1, 1 and 2", c.runs(id), hourly.Load(), watcher.Load())
	}

	c.ahead.Store(int64(32 * 24 * time.Hour))
	c.start(counting("hourly", time.Hour, &hourly))
	dbtest.Eventually(t, "both to fall due", func() bool { return c.runs(id) == 2 && hourly.Load() == 2 })
}

func TestFailuresHoldUpNothingElse(t *testing.T) {
	c := newCluster(t)
	broken, sound := c.addBadge("A", ranking.CopyCount), c.addBadge("B", ranking.CopyCount)
	_, err := c.store.Pool().ExecContext(t.Context(), `UPDATE badges SET definition = definition || '{"location_group_filter": "Gone"}' WHERE id = $1`, broken)
	c.must(err)
	var panics atomic.Int32
	c.start(jobs.Task{Name: "fragile", Every: time.Second, Run: func(context.Context) error { panics.Add(1); panic("oh dear") }})
	dbtest.Eventually(t, "a third panic", func() bool { return panics.Load() > 2 && c.runs(sound) == 1 && c.runs(broken) > 0 })
	if c.runs(broken) != 1 || c.badge(broken).Failure == "" {
		t.Errorf("the broken badge ran %d times, with the failure %q", c.runs(broken), c.badge(broken).Failure)
	}
	c.ahead.Store(int64(2 * time.Minute))
	dbtest.Eventually(t, "the retry", func() bool { return c.runs(broken) == 2 })
}

func TestWorkCutShortIsRepeated(t *testing.T) {
	c := newCluster(t)
	c.must(c.store.SetFlag(t.Context(), catalog.FlagRecalculationWorkers, "2"))
	obstacle, err := c.store.Pool().BeginTx(t.Context(), nil)
	c.must(err)
	_, err = obstacle.ExecContext(t.Context(), `LOCK holds`)
	c.must(err)
	slow := c.addBadge("Slow", ranking.CurrentHolds)
	var began, unwound, repeats atomic.Int32
	stop := c.start(jobs.Task{Name: "long", Every: time.Hour, Run: func(ctx context.Context) error {
		began.Add(1)
		<-ctx.Done()
		unwound.Add(1)
		return ctx.Err()
	}})
	dbtest.Eventually(t, "both to be under way", func() bool { return began.Load() == 1 && c.badge(slow).Running })
	quick := c.addBadge("Quick", ranking.CopyCount)
	dbtest.Eventually(t, "the free worker to take a new badge", func() bool { return c.runs(quick) == 1 })

	stop()
	if unwound.Load() != 1 || c.runs(slow) != 0 {
		t.Errorf("after stopping: %d tasks unwound and %d runs stored; want 1 and 0", unwound.Load(), c.runs(slow))
	}
	c.must(obstacle.Rollback())
	c.start(counting("long", time.Hour, &repeats))
	dbtest.Eventually(t, "both to be repeated", func() bool { return repeats.Load() == 1 && c.runs(slow) == 1 })
}
