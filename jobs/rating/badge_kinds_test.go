package rating_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/rating"
	"laurel/ranking"
)

// ranked measures a badge, given as JSON fields, and lists its records from the highest value down, with any reasons.
func ranked(t *testing.T, c rating.Calculator, fields string, at time.Time) string {
	t.Helper()
	badge, err := ranking.ParseBadge([]byte(`{"name":"Test",` + fields + `}`))
	if err != nil {
		t.Fatal(err)
	}
	values, err := c.Store.Values(t.Context(), badge, db.Moment{Time: at})
	if err != nil {
		t.Fatal(err)
	}
	best := badge.Best(ranking.Rate(badge, values).Scores)
	earners, err := c.Store.Earners(t.Context(), best)
	if err != nil {
		t.Fatal(err)
	}
	reasons := []string{"", ":loans", ":holds", ":online", ":new", ":author", ":series", ":editions", ":branches"}
	var words []string
	for i, earner := range earners {
		words = append(words, earner.Record.Code+reasons[best[i].Reason])
	}
	return strings.Join(words, " ")
}

func TestExpectedDemandFromYearlyCountsWhateverTheDate(t *testing.T) {
	t.Parallel()
	c := calculator(t, map[string]string{
		"libraries.csv": "code,parent\nTOP,\nEAST,TOP\nWEST,TOP\n",
		"records.csv": "id,title,author,series,year,created\n" +
			"rising,Alpha,\"Ames, A\",Saga,2000,2010-01-01\nfading,Beta,\"Bell, B\",,2000,2010-01-01\nclose,Gamma,\"Cole, C\",,2000,2010-01-01\n" +
			"idle,Delta,\"Dunn, D\",,2000,2010-01-01\nsequel,Epsilon,\"Eyre, E\",Saga,2000,2010-01-01\nqueued,Zeta,\"Finn, F\",,2000,2010-01-01\n",
		"items.csv": "barcode,record,owner\n1,rising,EAST\n2,fading,EAST\n3,close,EAST\n4,idle,EAST\n5,sequel,EAST\n6,queued,EAST\n7,rising,WEST\n8,close,WEST\n9,fading,WEST\n",
		"loan_counts.csv": "record,library,period,count\nrising,EAST,2022,100\nrising,EAST,2023,5000\nfading,EAST,2022,9000\nfading,EAST,2023,1000\n" +
			"close,EAST,2022,100\nclose,EAST,2023,4900\nfading,WEST,2023,40\nfading,EAST,2024,99000\n",
		"holds.csv":   "record,pickup_library,placed\n" + strings.Repeat("queued,EAST,2023-12-01\n", 30),
		"badges.json": "[]",
	})
	const expected = `"parameter":"expected_demand","smooth":true,"scope":`
	for _, at := range []string{"2023-12-31T00:00:00Z", "2024-01-01T00:00:00+13:00", "2024-01-01T00:00:00Z", "2024-07-15T00:00:00Z"} {
		asOf, _ := time.Parse(time.RFC3339, at)
		if got, want := ranked(t, c, expected+`"TOP"`, asOf), "rising:loans close:loans fading:loans queued:holds sequel:series"; got != want {
			t.Errorf("as of %s: got %s, want %s", at, got, want)
		}
	}
	newYear := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	if got, want := ranked(t, c, expected+`"WEST"`, newYear), "fading:loans rising:branches close:branches"; got != want {
		t.Errorf("at a branch: got %s, want %s", got, want)
	}
	if got := ranked(t, c, expected+`"TOP","attribute_filter":{"attr":"series","value":"saga"}`, newYear); got != "rising:loans sequel:series" {
		t.Errorf("with a filter: got %s", got)
	}
	if got := ranked(t, c, expected+`"TOP"`, newYear.AddDate(20, 0, 0)); !strings.HasPrefix(got, "fading:loans") {
		t.Errorf("long after the last loan: got %s", got)
	}
}

func TestFiltersOnARecordsText(t *testing.T) {
	t.Parallel()
	c := calculator(t, map[string]string{
		"records.mrk": "=LDR  00000nam a2200000 a 4500\n=001  1\n=008  200101s1995\\\\\\\\xx\n=100  1\\$aBrontë, Anne\n=245  10$aOne\n=526  0\\$aSchool curriculum$cYear 9\n" +
			"=650  \\0$aYorkshire$xLocal history\n=655  \\7$aDetective fiction.\n\n" +
			"=LDR  00000nam a2200000 a 4500\n=001  2\n=008  200101s2020\\\\\\\\xx\n=245  10$aTwo\n=490  0\\$aDiscworld\n=700  1\\$aAusten, Jane\n",
		"items.csv":   "barcode,record,owner,call_number\na,1,TOP,942.8 BRO\nb,2,TOP,FIC AUS\n",
		"badges.json": "[]",
	})
	for filter, want := range map[string]string{
		`{"attr":"subject","value":"local history"}`: "1", `{"attr":"genre","value":"Detective"}`: "1", `{"attr":"author","value":"Jane Austen"}`: "2",
		`{"attr":"series","value":"Discworld"}`: "2", `{"attr":"call_number","value":"940 to 949"}`: "1", `{"attr":"year","value":"2000 to"}`: "2",
		`{"attr":"marc","value":"526$a curriculum"}`: "1", `{"attr":"marc","value":"526$c curriculum"}`: "",
		`{"all":[{"attr":"format","value":"book"},{"not":{"attr":"marc","value":"5XX"}}]}`: "2",
	} {
		if got := ranked(t, c, `"parameter":"has_copies","scope":"TOP","attribute_filter":`+filter, june); got != want {
			t.Errorf("%s: got %q, want %q", filter, got, want)
		}
	}
}

func oneTitle(badges string) map[string]string {
	return map[string]string{"records.csv": "id,title,created\n1,Emma,2000-01-01\n", "items.csv": "barcode,record,owner\na,1,TOP\n", "badges.json": badges}
}

func TestSeasonsDraftsPausesAndDemotion(t *testing.T) {
	t.Parallel()
	const every = `"scope":"TOP","parameter":"has_copies","recalculation_interval":"5 years"`
	c := calculator(t, oneTitle("[]"))
	for _, fields := range []string{
		`"name":"Summer","season":{"from":"06-16","until":"08-31"}`, `"name":"Draft","status":"draft"`, `"name":"Paused","status":"paused"`, `"name":"Stale","fixed_rating":-2`,
	} {
		badge, err := ranking.ParseBadge([]byte("{" + fields + "," + every + "}"))
		if err == nil {
			_, err = c.Store.SaveBadge(t.Context(), catalog.Badge{Badge: badge})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	always := []string{"Draft,TOP,1,1,5", "Stale,TOP,1,1,-2"}
	for _, step := range []struct {
		days int
		want []string
	}{{0, always}, {1, append(always, "Summer,TOP,1,1,5")}, {80, always}} {
		c.Now = func() time.Time { return june.AddDate(0, 0, step.days) }
		recalculate(t, c, rating.Request{Choose: c.Due})
		if got := scores(t, c); !slices.Equal(got, step.want) {
			t.Errorf("after %d days: got %q", step.days, got)
		}
	}
	tree, err := c.Store.Libraries(t.Context())
	top, _ := tree.ByCode("TOP")
	inForce := catalog.InForce(badges(t, c), tree, top.ID)
	if err != nil || len(inForce) != 2 || inForce[0].Name != "Stale" {
		t.Fatalf("in force: %v, %v", inForce, err)
	}
	if ratings, err := c.Store.Ratings(t.Context(), inForce[0].ID); err != nil || ratings.Of(ratings.Records[0]) != -2 {
		t.Errorf("read back as %v, %v", ratings, err)
	}
}

func TestRatingsBySeveralStaffAreAveraged(t *testing.T) {
	t.Parallel()
	c := calculator(t, oneTitle(`[{"name":"Picks","scope":"TOP","parameter":"list_value","list":"Picks"}]`))
	valueIs := func(want float64, err error) {
		t.Helper()
		recalculate(t, c, rating.Request{Choose: all})
		if got := scores(t, c); err != nil || !slices.Equal(got, []string{fmt.Sprintf("Picks,TOP,1,%v,5", want)}) {
			t.Errorf("got %q, want %v; error %v", got, want, err)
		}
	}
	rate := func(user string, value float64) error {
		return c.Store.AddToList(db.WithActor(t.Context(), user), "1", catalog.ListEntry{List: "Picks", Value: value, Date: june})
	}
	valueIs(5, rate("ann", 5))
	valueIs(3.5, rate("bob", 2))
	valueIs(4, rate("bob", 3))
	valueIs(3, c.Store.WithdrawFromList(db.WithActor(t.Context(), "ann"), "1", "Picks"))
}
