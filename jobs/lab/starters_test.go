package lab

import (
	"math"
	"slices"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/rating"
)

func TestStarterBadgesOnRealLoans(t *testing.T) {
	t.Parallel()
	data := dbtest.Data(t, "shakespeare-and-co")
	l := Lab{Store: dbtest.New(t), Zone: time.UTC, Now: time.Now}
	ingesttest.Paths(t, l.Store, data)
	asOf := time.Date(1938, time.January, 1, 0, 0, 0, 0, time.UTC)
	report := must(l.Evaluate(t.Context(), catalog.LabRequest{AsOf: asOf, Until: asOf.AddDate(1, 0, 0), Sample: catalog.DefaultLabSample}, nil))(t)

	results := report.Of(catalog.BySurname)
	if got := results.Of(mostPopular).MRR; results.Loans != 1283 || got.Value < 1.03*results.Of(weighted).MRR.Value || got.Value <= results.Of(relevance).MRR.Value {
		t.Errorf("Most Popular scores %v on %d loans; want 3%% more than weighted loans, and more than Relevance, on 1283", got, results.Loans)
	}
	// These come from a separate calculation on the files, which matches surnames word by word and has no relevance.
	for baseline, want := range map[catalog.Ranking]float64{random: 0.446, lifetime: 0.487, weighted: 0.518} {
		if got := results.Of(baseline).MRR; math.Abs(got.Value-want) > 0.002 {
			t.Errorf("%s scores %v, want %v", baseline.Label(), got, want)
		}
	}
	if all := report.Of(catalog.ByFullTitle); all.Loans != report.Loans.Tested {
		t.Errorf("only %d of %d titles are found by their own title", all.Loans, report.Loans.Tested)
	}
}

func TestStarterBadgesOnRealYearlyCounts(t *testing.T) {
	t.Parallel()
	data := dbtest.Data(t, "toulouse")
	l := Lab{Store: dbtest.New(t), Zone: time.UTC, Now: time.Now}
	ingesttest.Paths(t, l.Store, data)
	asOf := time.Date(2019, time.January, 1, 0, 0, 0, 0, time.UTC)
	results := must(l.Evaluate(t.Context(), catalog.LabRequest{AsOf: asOf, Until: asOf.AddDate(1, 0, 0), Sample: 100_000}, nil))(t).Of(catalog.BySurname)
	got, lastYear := results.Of(mostPopular).MRR.Value, results.Of(catalog.Ranking{Sort: catalog.LastYearLoans}).MRR.Value
	if got < lastYear || got < 1.03*results.Of(weighted).MRR.Value {
		t.Errorf("Most Popular scores %.3f, last year's loans %.3f and weighted loans %v", got, lastYear, results.Of(weighted).MRR)
	}
}

func TestStarterBadgesShowAfterAPlainImport(t *testing.T) {
	t.Parallel()
	data := dbtest.Data(t, "concerto")
	store := dbtest.New(t)
	// A record that has no date is as old as its import, which must not be later than the rating.
	ingesttest.PathsAt(t, store, time.Date(2026, time.December, 31, 0, 0, 0, 0, time.UTC), data)
	// Soon after the sample's last loan, so that the test does not age.
	_, last, err := store.LoanSpan(t.Context())
	check(t, err)
	calculator := rating.Calculator{Store: store, Zone: time.UTC, Now: time.Now}
	must(calculator.Recalculate(t.Context(), rating.Request{Choose: func(catalog.Badge) bool { return true }, AsOf: last.AddDate(0, 1, 0)}))(t)
	for _, badge := range must(store.Badges(t.Context()))(t) {
		if (badge.Earners == 0) != (badge.Name == "New") { // the sample has nothing recent
			t.Errorf("%d titles earn %s", badge.Earners, badge.Name)
		}
	}
	hits := must(search.New(store).Search(t.Context(), catalog.Search{Text: "concerto"}))(t).Hits
	if !slices.ContainsFunc(hits, func(hit catalog.Hit) bool { return hit.Popularity > 0 }) {
		t.Error("nothing on the first page for concerto is popular")
	}
}
