package connection_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/load"
	"laurel/jobs/connection"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type sourceFunc func(context.Context, *connection.Run) error

func (f sourceFunc) Sync(ctx context.Context, run *connection.Run) error { return f(ctx, run) }

// fixture is a runner on a clock that the test moves.
type fixture struct {
	*testing.T
	connection.Runner
	now time.Time
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{T: t, now: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)}
	f.Runner = connection.Runner{Store: dbtest.New(t), Zone: time.UTC, Now: func() time.Time { return f.now }}
	return f
}

func (f *fixture) state(name string) catalog.Connection {
	all, err := f.Store.Connections(f.Context(), 10)
	check(f.T, err)
	for _, c := range all {
		if c.Name == name {
			return c
		}
	}
	return catalog.Connection{}
}

func (f *fixture) records() (count int) {
	check(f.T, f.Store.Pool().GetContext(f.Context(), &count, `SELECT count(*) FROM records WHERE NOT deleted`))
	return count
}

// putRecords stores or removes the records with ids from prefix+"0" up, and adds the prefix to the cursor.
func putRecords(prefix string, count int, deleted bool, failure error) sourceFunc {
	return func(ctx context.Context, run *connection.Run) error {
		return run.Import(ctx, catalog.ImportSettings{Source: prefix}, func(im *load.Import) (string, error) {
			err := im.File(ctx, load.Input{Name: "records", Kind: catalog.Records}, func(f *load.File) (err error) {
				for i := range count {
					record := catalog.Record{Code: prefix + strconv.Itoa(i), MARC: []byte("x"), Deleted: deleted}
					err = errors.Join(err, f.Record(ctx, i+1, load.Record{Record: record}))
				}
				return err
			})
			return run.Cursor + prefix, errors.Join(err, failure)
		})
	}
}

func TestTheCursorMovesOnlyWithTheChanges(t *testing.T) {
	f := newFixture(t)
	for _, step := range []struct {
		prefix, address string
		options         connection.Options
		failure         error
		cursor          string // that the run is given
		records         int    // afterwards
	}{
		{prefix: "a", records: 1},
		{prefix: "b", failure: errors.New("refused " + key), cursor: "a", records: 1},
		{prefix: "c", options: connection.Options{DryRun: true}, cursor: "a", records: 1},
		{prefix: "d", cursor: "a", records: 2},
		{prefix: "e", cursor: "ad", records: 3},
		{prefix: "f", options: connection.Options{Full: true}, records: 4},
		{prefix: "g", address: "elsewhere", records: 5},
	} {
		var given string
		c := connection.Connection{Name: "Test", Address: step.address, Secrets: []connection.Secret{connection.NewSecret(key)}}
		c.Source = sourceFunc(func(ctx context.Context, run *connection.Run) error {
			given = run.Cursor
			return putRecords(step.prefix, 1, false, step.failure)(ctx, run)
		})
		_, err := f.Runner.Run(t.Context(), c, step.options)
		if (err != nil) != (step.failure != nil) || strings.Contains(fmt.Sprint(err), key) || given != step.cursor || f.records() != step.records {
			t.Errorf("step %s: cursor %q, %d records, error %v", step.prefix, given, f.records(), err)
		}
	}
	runs := f.state("Test").Runs
	if len(runs) != 6 || runs[4].Message != "refused [secret]" || runs[4].State != catalog.SyncFailed || runs[0].Tallies[0].Added != 1 {
		t.Fatalf("history: %+v", runs)
	}
	if entry, err := f.Store.Import(t.Context(), runs[4].Import); err != nil || entry.Failure != "refused [secret]" {
		t.Errorf("the import failed with %q, error %v", entry.Failure, err)
	}
}

func TestSchedule(t *testing.T) {
	f := newFixture(t)
	var runs int
	var outcome func() error
	c := connection.Connection{Name: "Test", Every: time.Hour, Source: sourceFunc(func(context.Context, *connection.Run) error {
		runs++
		return outcome()
	})}
	tick := func() error { return f.RunIfDue(t.Context(), c, slog.New(slog.DiscardHandler)) }
	check(t, f.Announce(t.Context(), c))
	succeed := func() error { return nil }
	for i, step := range []struct {
		after   time.Duration
		request bool
		outcome func() error // nil if there must be no run
		state   catalog.SyncState
	}{
		{outcome: tick, state: catalog.SyncDone}, // a tick during a run starts no second one
		{after: 59 * time.Minute, state: catalog.SyncDone},
		{after: time.Minute, outcome: func() error { panic("fault") }, state: catalog.SyncFailed},
		{after: time.Minute, state: catalog.SyncFailed},
		{request: true, outcome: func() error { return &connection.Postponed{Delay: 3 * time.Hour, Cause: errors.New("busy")} }, state: catalog.SyncPostponed},
		{after: 2 * time.Hour, state: catalog.SyncPostponed},
		{after: time.Hour, outcome: succeed, state: catalog.SyncDone},
		{state: catalog.SyncDone},
	} {
		f.now, runs, outcome = f.now.Add(step.after), 0, step.outcome
		if step.request {
			check(t, f.Store.RequestRun(t.Context(), c.Name))
		}
		check(t, tick())
		if state := f.state(c.Name).LastRun().State; runs > 1 || (runs == 1) != (step.outcome != nil) || state != step.state {
			t.Errorf("step %d: %d runs, state %s", i, runs, state)
		}
	}
	if state := f.state(c.Name); !state.Succeeded.Equal(f.now) || !state.Due.Equal(f.now.Add(time.Hour)) || state.Scheduled(f.now) {
		t.Errorf("state: %+v", state)
	}
}

func TestARunWhoseProcessDiedReadsAsFailed(t *testing.T) {
	f := newFixture(t)
	claim, err := f.Store.ClaimConnection(t.Context(), "Test", "", false)
	check(t, err)
	check(t, claim.Begin(t.Context(), catalog.BySchedule, f.now))
	during := f.state("Test").LastRun().State
	claim.Release(t.Context())
	if after := f.state("Test").LastRun().State; during != catalog.SyncRunning || after != catalog.SyncFailed {
		t.Errorf("%s, and then %s", during, after)
	}
}

func TestEachConnectionCanHaveASyncHeld(t *testing.T) {
	f := newFixture(t)
	run := func(name string, count int, deleted bool) (catalog.ImportID, error) {
		report, err := f.Runner.Run(t.Context(), connection.Connection{Name: name, Source: putRecords(name, count, deleted, nil)}, connection.Options{Unattended: true})
		return report.ID, err
	}
	held := map[string]catalog.ImportID{}
	for _, name := range []string{"a", "b"} {
		_, err := run(name, 700, false)
		check(t, err)
		_, err = run(name, 101, true) // under a fifth of the source, though all that the sync saw
		check(t, err)
		held[name], err = run(name, 700, true)
		if !errors.Is(err, load.ErrRemovalLimit) {
			t.Fatalf("%s: error %v", name, err)
		}
	}
	check(t, f.Store.DecideHeldImport(t.Context(), held["a"], catalog.DecisionConfirmed))
	_, stillHeld := run("b", 700, true)
	if _, err := run("a", 700, true); err != nil || stillHeld == nil || f.records() != 599 {
		t.Errorf("%d records, errors %v and %v", f.records(), err, stillHeld)
	}
}
