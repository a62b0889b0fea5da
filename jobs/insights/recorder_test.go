package insights

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	dbtest.Main(m)
}

var (
	june  = time.Date(2026, time.June, 15, 12, 0, 0, 0, time.UTC)
	found = catalog.Forgiven{Results: catalog.Results{Total: 7}}
)

func typed(text string) catalog.Search { return catalog.Search{Text: text, Library: 1} }

func on(day time.Time) func() time.Time { return func() time.Time { return day } }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func turnedOn(t *testing.T) *db.Store {
	t.Helper()
	store := dbtest.New(t)
	must(t, store.SetInsightDays(t.Context(), 30, june))
	return store
}

// stored lists every query whose text is in the database, with its searches.
func stored(t *testing.T, store *db.Store) string {
	t.Helper()
	var rows []string
	must(t, store.Pool().SelectContext(t.Context(), &rows, `
		SELECT query || ' ' || coalesce(sum(searches), 0) FROM search_queries LEFT JOIN search_counts USING (digest) GROUP BY query ORDER BY 1`))
	return strings.Join(rows, ", ")
}

func TestTextIsStoredFromTheThirdSightingUntilTheTotalsExpire(t *testing.T) {
	t.Parallel()
	store := turnedOn(t)
	// Each sighting is made by another process, on another day.
	for day, want := range []string{"", "", "moss 3"} {
		r := NewRecorder(store, on(june.AddDate(0, 0, day)))
		r.Searched(typed("Moss"), found, 0)
		r.Opened(typed("moss"), 5)
		must(t, r.Flush(t.Context()))
		if got := stored(t, store); got != want {
			t.Errorf("after %d sightings the database has %q", day+1, got)
		}
	}
	for _, step := range []struct {
		day, rows int
		want      string
	}{{29, 6, "moss 3"}, {30, 4, ""}, {32, 0, ""}} {
		must(t, store.ExpireSearches(t.Context(), june.AddDate(0, 0, step.day)))
		var rows int
		must(t, store.Pool().GetContext(t.Context(), &rows, `SELECT (SELECT count(*) FROM search_counts) + (SELECT count(*) FROM search_opens)`))
		if got := stored(t, store); got != step.want || rows != step.rows {
			t.Errorf("after %d days: %q and %d totals, want %q and %d", step.day, got, rows, step.want, step.rows)
		}
	}
}

func TestProcessesAddUpAndFlushAtShutdown(t *testing.T) {
	t.Parallel()
	store := turnedOn(t)
	ctx, stop := context.WithCancel(t.Context())
	var searching, running sync.WaitGroup
	for range 3 {
		r := NewRecorder(store, on(june))
		running.Go(func() { r.Run(ctx, slog.New(slog.DiscardHandler)) })
		searching.Go(func() {
			for range 100 {
				r.Searched(typed("moss"), found, 0)
			}
			r.Searched(typed("ferns"), found, 0)
		})
	}
	searching.Wait()
	stop()
	running.Wait()
	if got := stored(t, store); got != "ferns 3, moss 300" {
		t.Errorf("got %q", got)
	}
}

func TestCountsAreBoundedAndOutlastAFailedFlush(t *testing.T) {
	t.Parallel()
	store := turnedOn(t)
	r := NewRecorder(store, on(june))
	r.Searched(typed("moss"), found, 0)
	for n := range maxPending + 10 {
		r.Searched(typed(fmt.Sprint("flood ", n)), found, 0)
	}
	r.Searched(typed("moss"), found, 0)
	if len(r.pending) != maxPending || len(r.halfFull) != 1 {
		t.Errorf("%d totals are pending, and %d early flushes were asked for", len(r.pending), len(r.halfFull))
	}
	store.Pool().MustExecContext(t.Context(), `ALTER TABLE search_queries RENAME TO away`)
	if r.Flush(t.Context()) == nil {
		t.Fatal("the flush should have failed")
	}
	store.Pool().MustExecContext(t.Context(), `ALTER TABLE away RENAME TO search_queries`)
	r.Searched(typed("moss"), found, 0)
	must(t, r.Flush(t.Context()))
	if got := stored(t, store); got != "moss 3" {
		t.Errorf("got %q", got)
	}
}

func TestTurningOffDeletesTotalsAndRefusesLateOnes(t *testing.T) {
	t.Parallel()
	store := turnedOn(t)
	r := NewRecorder(store, on(june))
	for range 3 {
		r.Searched(typed("moss"), found, 0)
	}
	must(t, r.Flush(t.Context()))
	r.Searched(typed("moss"), found, 0)
	must(t, store.SetInsightDays(t.Context(), 0, june))
	must(t, r.Flush(t.Context()))
	totals, err := store.SearchTotals(t.Context(), catalog.InsightFilter{Libraries: []catalog.LibraryID{1}, Since: "2000-01-01"})
	if got := stored(t, store); got != "" || totals.Searches != 0 || err != nil {
		t.Errorf("got %q and %+v, %v", got, totals, err)
	}
}

func BenchmarkSearched(b *testing.B) {
	r := NewRecorder(nil, time.Now)
	for b.Loop() {
		r.Searched(typed("Harry Potter and the Goblet of Fire"), found, 0)
	}
}
