package rating_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/rating"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

var june = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

func all(catalog.Badge) bool { return true }

func calculator(t *testing.T, files map[string]string) rating.Calculator {
	t.Helper()
	c := rating.Calculator{Store: dbtest.New(t), Zone: time.UTC, Now: func() time.Time { return june }}
	if files != nil {
		ingesttest.Files(t, c.Store, files)
	}
	return c
}

func recalculate(t *testing.T, c rating.Calculator, request rating.Request) []rating.Result {
	t.Helper()
	results, err := c.Recalculate(t.Context(), request)
	if err != nil {
		t.Error(err)
	}
	return results
}

func badges(t *testing.T, c rating.Calculator) []catalog.Badge {
	t.Helper()
	list, err := c.Store.Badges(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return list
}

// scores lists every score as badge,scope,record,value,rating, sorted.
func scores(t *testing.T, c rating.Calculator) []string {
	t.Helper()
	var lines []string
	for _, badge := range badges(t, c) {
		err := c.Store.EachScore(t.Context(), badge.ID, func(record string, value float64, rating int) error {
			lines = append(lines, fmt.Sprintf("%s,%s,%s,%s,%d", badge.Name, badge.Scope, record, strconv.FormatFloat(value, 'f', -1, 64), rating))
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(lines)
	return lines
}

func TestTheReferenceLibraryGetsItsExpectedScores(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile(dbtest.Data(t, "scoring", "expected-scores.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(file))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, row := range rows[1:] {
		want = append(want, strings.Join(row, ","))
	}
	slices.Sort(want)

	c := calculator(t, nil)
	ingesttest.Paths(t, c.Store, dbtest.Data(t, "scoring", "library"))
	recalculate(t, c, rating.Request{Choose: all, AsOf: june})
	got := scores(t, c)
	if !slices.Equal(got, want) {
		without := func(a, b []string) []string {
			a = slices.DeleteFunc(slices.Clone(a), func(line string) bool { _, found := slices.BinarySearch(b, line); return found })
			return a[:min(len(a), 20)]
		}
		t.Errorf("%d scores, want %d\nmissing %q\nunexpected %q", len(got), len(want), without(want, got), without(got, want))
	}
}

func smallLibrary(badges string) map[string]string {
	return map[string]string{
		"libraries.csv":       "code,parent\nTOP,\nELM,TOP\n",
		"location_groups.csv": "group,owner,location\nDisplays,TOP,front\n",
		"records.csv":         "id,title,year,created\na,A,2027,2020-01-01\nb,B,2028,2020-01-01\nc,C,2020,2020-01-01\nlater,Later,2026,2026-07-01\n",
		"items.csv": "barcode,record,owner,status,location,active\na1,a,ELM,checked out,front,2026-06-05T12:00:00Z\na2,a,ELM,withdrawn,,\n" +
			"b1,b,ELM,lost,,2026-06-05T12:00:00Z\nc1,c,ELM,available,,\nlater1,later,ELM,available,,\n",
		"loans.csv": `barcode,checkout,checkin,renewal,lost
a1,2026-06-01T12:00:00Z,2026-06-07T12:00:00Z,no,no
a2,2025-06-15T12:00:00Z,2025-07-01T00:00:00Z,no,no
a2,2025-06-15T11:59:59Z,2025-06-15T12:00:00Z,no,no
b1,2026-06-06T12:00:00Z,,no,yes
c1,2026-06-10T12:00:00Z,2026-06-20T12:00:00Z,yes,no
c1,2026-06-21T12:00:00Z,,no,no
later1,2026-06-01T12:00:00Z,,no,no
`,
		"badges.json": badges,
	}
}

func TestEdgesOfTheRules(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(`[
		{"name": "lent", "scope": "TOP", "parameter": "circulations", "age_horizon": "1 year"},
		{"name": "open", "scope": "TOP", "parameter": "current_circulations"},
		{"name": "out", "scope": "TOP", "parameter": "out_total_ratio"},
		{"name": "time", "scope": "TOP", "parameter": "percent_time_circulating"},
		{"name": "year", "scope": "TOP", "parameter": "publication_age"}]`))
	asOf := []string{"lent,TOP,a,2,5", "lent,TOP,b,1,1", "open,TOP,c,1,5", "out,TOP,c,1,5", "time,TOP,a,20,5", "year,TOP,a,0,5", "year,TOP,c,6,1"}
	recalculate(t, c, rating.Request{Choose: all, AsOf: june})
	if got := scores(t, c); !slices.Equal(got, asOf) {
		t.Errorf("got  %q\nwant %q", got, asOf)
	}
	recalculate(t, c, rating.Request{Choose: all})
	if got := scores(t, c); !slices.Contains(got, "out,TOP,a,1,5") {
		t.Errorf("in the present a checked-out status should count: %q", got)
	}
}

const twoBadges = `[{"name": "A display", "scope": "TOP", "parameter": "has_copies", "location_group_filter": "Displays"},
	{"name": "B copies", "scope": "TOP", "parameter": "copy_count", "recalculation_interval": "1 day"}]`

func TestAFailingBadgeKeepsItsScoresAndBacksOff(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(twoBadges))
	recalculate(t, c, rating.Request{Choose: all})
	before := scores(t, c)
	c.Store.Pool().MustExec(`DELETE FROM location_groups`)

	results := recalculate(t, c, rating.Request{Choose: all})
	if len(results) != 2 || !strings.Contains(results[0].Run.Failure, `"Displays" is not a location group`) || results[1].Run.Failure != "" {
		t.Fatalf("got %+v", results)
	}
	if after := scores(t, c); !slices.Equal(after, before) {
		t.Errorf("scores went from %q to %q", before, after)
	}
	for _, step := range []struct {
		after time.Duration
		runs  int
	}{{59 * time.Second, 0}, {time.Minute, 1}, {179 * time.Second, 0}, {3 * time.Minute, 1}, {24 * time.Hour, 2}} {
		c.Now = func() time.Time { return june.Add(step.after) }
		if got := len(recalculate(t, c, rating.Request{Choose: c.Due})); got != step.runs {
			t.Errorf("after %s: %d runs, want %d", step.after, got, step.runs)
		}
	}
}

func TestADueBadgeRunsOnceAmongManyCalculators(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(twoBadges))
	recalculate(t, c, rating.Request{Choose: all})
	c.Store.Pool().MustExec(`INSERT INTO settings VALUES ('recalculation_workers', '3'); UPDATE badges SET last_refresh = NULL`)
	var wait sync.WaitGroup
	runs := make([][]rating.Result, 6)
	for i := range runs {
		wait.Go(func() { runs[i] = recalculate(t, c, rating.Request{Choose: c.Due, Wait: true}) })
	}
	wait.Wait()
	if got := len(slices.Concat(runs...)); got != 2 {
		t.Errorf("two badges were run %d times", got)
	}
}

func TestARequestDuringARunIsNotLost(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(twoBadges))
	claim, err := c.Store.ClaimBadge(t.Context(), badges(t, c)[0].ID, 1)
	if err != nil {
		t.Fatal(err)
	}
	if list := badges(t, c); !list[0].Running || list[1].Running {
		t.Errorf("running: %v and %v", list[0].Running, list[1].Running)
	}
	if results := recalculate(t, c, rating.Request{Choose: all}); len(results) != 0 {
		t.Errorf("%d badges ran although the one worker was busy", len(results))
	}
	c.Store.Pool().MustExec(`UPDATE badges SET requests = requests + 1`)
	if err := claim.Succeed(t.Context(), catalog.BadgeRun{Finished: june}, nil); err != nil {
		t.Fatal(err)
	}
	claim.Release(t.Context())
	if badge := badges(t, c)[0]; badge.Running || !c.Due(badge) {
		t.Errorf("got %+v", badge)
	}
}

func TestPreviewSavesNothing(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(twoBadges))
	recalculate(t, c, rating.Request{Choose: all})
	before, edited := scores(t, c), badges(t, c)[0]
	edited.LocationGroupFilter, edited.Parameter, edited.FixedRating = "", "current_circulations", 2
	preview, err := c.Preview(t.Context(), edited)
	if err != nil || preview.Gains != 1 || preview.Losses != 1 || preview.PulledDown != 1 {
		t.Fatalf("got %+v, %v", preview, err)
	}
	if got := preview.Top[0].Record.Code + preview.Gained[0].Record.Code + preview.Lost[0].Record.Code; got != "cca" {
		t.Errorf("top, gained and lost are %s", got)
	}
	if after := scores(t, c); !slices.Equal(after, before) {
		t.Errorf("scores went from %q to %q", before, after)
	}
}

func TestARunIsReviewedAsItWasPreviewed(t *testing.T) {
	t.Parallel()
	c := calculator(t, smallLibrary(twoBadges))
	recalculate(t, c, rating.Request{Choose: all})
	edited := badges(t, c)[0]
	edited.LocationGroupFilter, edited.Parameter, edited.FixedRating = "", "current_circulations", 2
	preview, err := c.Preview(t.Context(), edited)
	if err == nil {
		edited, err = c.Store.SaveBadge(t.Context(), edited)
	}
	if err != nil {
		t.Fatal(err)
	}
	recalculate(t, c, rating.Request{Choose: c.Due})
	runs, err := c.Store.BadgeRuns(t.Context(), edited.ID)
	if err != nil {
		t.Fatal(err)
	}
	review, err := c.Review(t.Context(), edited, runs[0])
	if err != nil || review.Losses != 1 || !reflect.DeepEqual(review, preview) {
		t.Errorf("got %+v, %v\nwant %+v", review, err, preview)
	}
	if first := runs[len(runs)-1].Statistics.Change; first != nil {
		t.Errorf("the first run has a change: %+v", first)
	}
}
