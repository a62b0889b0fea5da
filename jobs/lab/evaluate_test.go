package lab

import (
	"maps"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/lab/labtest"
	"laurel/ranking"
	"laurel/ranking/query"
)

var (
	relevance   = catalog.Ranking{Sort: ranking.ByRelevance}
	mostPopular = catalog.Ranking{Sort: ranking.ByPopularity}
	lifetime    = catalog.Ranking{Sort: catalog.LifetimeLoans}
	weighted    = catalog.Ranking{Sort: catalog.WeightedLoans}
	random      = catalog.Ranking{Sort: catalog.RandomOrder}
)

func adjusted(mpim float64) catalog.Ranking { return rankingOf(ranking.ByAdjusted, mpim) }

func TestReport(t *testing.T) {
	t.Parallel()
	files := labtest.Files("long")
	files["records.csv"] += "later,Later,,2025,2025-02-01\nlost,Lost,,2000,2021-01-01\n"
	files["more-items.csv"] = "barcode,record,owner,status\nlost,lost,NORTH,lost\n"
	files["more-loans.csv"] = "record,library,checkout,renewal\nlater,NORTH,2025-03-01,no\nlost,NORTH,2025-03-01,no\n" +
		"short-1,NORTH,2025-03-01,yes\nshort-1,NORTH,2026-01-02,no\n"
	l := newLab(t, files)
	live := must(l.Store.Badges(t.Context()))(t)
	report := must(l.Evaluate(t.Context(), labtest.Request(), nil))(t)

	if want := (catalog.LabLoans{Total: 82, TooNew: 1, Gone: 1, Tested: 80}); report.Loans != want {
		t.Errorf("loans: got %+v, want %+v", report.Loans, want)
	}
	for kind, rankings := range map[catalog.QueryKind]map[catalog.Ranking]float64{
		catalog.BySurname:   {relevance: 0.5, mostPopular: 1, adjusted(1.05): 1, lifetime: 1, weighted: 1, random: 0.75},
		catalog.ByTitleWord: {relevance: 0.5, mostPopular: 1, adjusted(1.2): 0.5, adjusted(1.5): 1},
		catalog.ByFullTitle: {relevance: 1, mostPopular: 1},
	} {
		results := report.Of(kind)
		for r, want := range rankings {
			got := results.Of(r)
			if results.Loans != 80 || results.Titles != 40 || got.MRR.Value != want || got.Gain.Value != want-rankings[relevance] {
				t.Errorf("%s, %s: got %+v of %d loans, want %v", kind, r.Label(), got, results.Loans, want)
			}
		}
	}
	if effect := report.Badges[0]; effect.Earners != 40 || effect.Popular.Value != 1.0/3 || effect.Adjusted.Value != 1.0/6 {
		t.Errorf("the badge's effect: %+v", effect)
	}
	if after := must(l.Store.Badges(t.Context()))(t); !reflect.DeepEqual(after, live) {
		t.Errorf("the live badges changed from %+v to %+v", live, after)
	}
}

func TestWeightedLoansFavourTheLastYear(t *testing.T) {
	t.Parallel()
	files := labtest.Files("long")
	// Each long title has 4 loans, worth 2 + 1. These 29 are worth 2.9, and those 7 are worth 3.5.
	files["loans.csv"] += strings.Repeat("short-0,NORTH,2022-06-01\n", 29) + strings.Repeat("short-1,NORTH,2023-06-01\n", 7)
	results := must(newLab(t, files).Evaluate(t.Context(), labtest.Request(), nil))(t).Of(catalog.BySurname)
	if ever, byYear := results.Of(lifetime).MRR.Value, results.Of(weighted).MRR.Value; ever != 39.0/40 || byYear != 39.5/40 {
		t.Errorf("lifetime %v, weighted %v", ever, byYear)
	}
}

func TestAnOnlineTitleIsNotRarelyBorrowed(t *testing.T) {
	t.Parallel()
	files := labtest.Files("long")
	files["online.csv"] = "id,title,url,created\nweb,Weather,https://example.org/1,2021-01-01\nboth,Bothies,https://example.org/2,2021-01-01\n"
	files["items.csv"] += "both,both,NORTH\n"
	// The 40 short titles, and the one that has a copy as well as a link.
	if got := must(newLab(t, files).Evaluate(t.Context(), labtest.Request(), nil))(t).Cost.Titles; got != 41 {
		t.Errorf("%d titles are rarely borrowed", got)
	}
}

func TestVerdicts(t *testing.T) {
	t.Parallel()
	// The popular title holds every word of the rare one's, and overtakes it at a multiplier of 1.5.
	costly := labtest.Files("long")
	for _, topic := range []string{labtest.Topic(0), labtest.Topic(1), labtest.Topic(2)} {
		costly["records.csv"] = strings.NewReplacer(topic+" tales", topic, topic+" in my old days", topic+": in my old days").Replace(costly["records.csv"])
	}
	costly["records.csv"] = strings.ReplaceAll(costly["records.csv"], ",2020,", ",2000,")
	costlyLater := maps.Clone(costly)
	costlyLater["records.csv"] = regexp.MustCompile(`(?m)^(short-[012],.*),2021-01-01$`).ReplaceAllString(costly["records.csv"], "$1,2024-06-01")
	noHistory := labtest.Files("long")
	noHistory["loans.csv"] = strings.ReplaceAll(noHistory["loans.csv"], "2024-", "2022-")
	noBadges := labtest.Files("long")
	noBadges["badges.json"] = "[]"

	raise := []catalog.SettingChange{{Dial: catalog.DialMPIM, From: 1.1, To: 1.5}}
	for name, c := range map[string]struct {
		files   map[string]string
		verdict catalog.Verdict
		changes []catalog.SettingChange
	}{
		"tastes hold":                  {labtest.Files("long"), catalog.Confirmed, raise},
		"tastes turn":                  {labtest.Files("short"), catalog.NotConfirmed, raise},
		"tastes divide":                {labtest.Files("short", "long"), catalog.NotConfirmed, raise},
		"rare titles would sink":       {costly, catalog.NothingBetter, nil},
		"newer rare titles would sink": {costlyLater, catalog.TooCostly, raise},
		"no earlier loans":             {noHistory, catalog.TooFewLoans, nil},
		"no badges":                    {noBadges, catalog.NothingBetter, nil},
	} {
		t.Run(name, func(t *testing.T) {
			got := must(newLab(t, c.files).Evaluate(t.Context(), labtest.Request(), nil))(t).Recommendation
			if got.Verdict != c.verdict || !reflect.DeepEqual(got.Changes, c.changes) {
				t.Errorf("got %+v, want %s of %v", got, c.verdict, c.changes)
			}
		})
	}
}

func TestABranchHasItsOwnLoansAndLeavesSharedSettingsAlone(t *testing.T) {
	t.Parallel()
	l, request := newLab(t, labtest.Files("long")), labtest.Request()
	request.Library = libraryID(t, l, "NORTH")
	if report := must(l.Evaluate(t.Context(), request, nil))(t); report.Loans.Tested != 80 || report.Recommendation.Verdict != catalog.NothingBetter {
		t.Errorf("NORTH: %+v, %+v", report.Loans, report.Recommendation)
	}
	request.Library = libraryID(t, l, "SOUTH")
	if _, err := l.Evaluate(t.Context(), request, nil); catalog.KindOf(err) != catalog.Invalid || !strings.Contains(err.Error(), "no loans") {
		t.Errorf("SOUTH: %v", err)
	}
}

func TestASampleFollowsItsSeed(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long", "short"))
	sampled := func(seed int64) []catalog.QueryResults {
		request := labtest.Request()
		request.Sample, request.Seed, request.Recommend = 50, seed, false
		report := must(l.Evaluate(t.Context(), request, nil))(t)
		if report.Loans.Tested != 50 || report.Of(catalog.BySurname).Loans != 50 || report.Loans.Eligible() != 160 {
			t.Errorf("seed %d: %+v", seed, report.Loans)
		}
		return report.Queries
	}
	if first := sampled(1); !reflect.DeepEqual(first, sampled(1)) || reflect.DeepEqual(first, sampled(2)) {
		t.Error("the same seed must give the same results, and another seed others")
	}
}

func TestLimitsEndTheSampleAndLeaveOutBroadQueries(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long"))
	within := func(limits limits) catalog.LabReport {
		e := must(l.prepare(t.Context(), labtest.Request(), nil))(t)
		e.limits = limits
		return must(e.run(t.Context()))(t)
	}
	// Each title's three searches hold five matches.
	if report := within(limits{matches: 2, held: 50}); report.Of(catalog.BySurname).Titles != 10 || report.Loans.Tested > 20 {
		t.Errorf("with little memory: %+v, %d titles", report.Loans, report.Of(catalog.BySurname).Titles)
	}
	report := within(limits{matches: 1, held: 1000})
	if surname, all := report.Of(catalog.BySurname), report.Of(catalog.AllQueries); surname.TooBroad != 80 || surname.Loans != 0 || all.TooBroad != 160 || all.Loans != 80 {
		t.Errorf("with one match a query: %+v, and in all %d too broad", surname, all.TooBroad)
	}
}

func TestInferredQueriesArePlainWords(t *testing.T) {
	t.Parallel()
	title := catalog.Description{
		Title:    catalog.Title{Proper: `War OR "peace" -forever*`, Subtitle: "an extraordinary tale"},
		Author:   catalog.Name{Heading: "García Márquez, Gabriel"},
		Subjects: []string{"Cats (Musical)" + catalog.SubjectSeparator + "History", "Dogs"},
		Series:   []catalog.Series{{Title: "title: NOT this", Volume: "3"}},
	}
	for kind, want := range map[catalog.QueryKind]inferredQuery{
		catalog.BySurname:   {query.Author, "garcia marquez"},
		catalog.BySubject:   {query.Subject, "cats musical"},
		catalog.BySeries:    {query.Series, "title not this"},
		catalog.ByTitleWord: {query.Keyword, "forever"},
		catalog.ByFullTitle: {query.Keyword, "war or peace forever"},
	} {
		if got, ok := infer(kind, title); !ok || got != want {
			t.Errorf("%s: got %v, want %v", kind, got, want)
		}
		if got, ok := infer(kind, catalog.Description{Title: catalog.Title{Proper: "?!"}}); ok {
			t.Errorf("%s: got %v from a record with no words", kind, got)
		}
	}
}
