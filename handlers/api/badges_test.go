package api_test

import (
	"net/http"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestSmoothDemotingAndDraftBadgesInTheCatalogue(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"records.csv":     "id,title,year\nfew,Maps,2001\nsome,Maps,2002\nmany,Maps,2003\nnone,Maps,2004\nstale,Maps,2005\n",
		"items.csv":       "barcode,record,owner\n1,few,ALL\n2,some,ALL\n3,many,ALL\n4,none,ALL\n5,stale,ALL\n",
		"loan_counts.csv": "record,period,count\nfew,2020,9\nsome,2020,120\nmany,2020,900\n",
		"badges.json": `[{"name": "Lent", "scope": "ALL", "parameter": "circulations", "age_horizon": "100 years", "smooth": true},
			{"name": "Outdated", "scope": "ALL", "parameter": "has_copies", "fixed_rating": -3, "attribute_filter": {"attr": "year", "value": "2005"}},
			{"name": "Unfinished", "scope": "ALL", "parameter": "has_copies", "status": "draft"}]`,
	})
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()
	for query, want := range map[string]string{
		"sort=poprel": "many some few none stale", "sort=popularity": "many some few none stale", "sort=relevance": "stale none many some few",
		"badge=Lent&min_rating=3": "many some", "badge=Lent&min_rating=4": "many", "badge=Outdated": "", "badge=Unfinished": "",
	} {
		var got []string
		for _, r := range read[results](t, c, "/api/v1/search?q=maps&"+query, http.StatusOK).Results {
			got = append(got, r.ID)
			if r.Popularity < 0 {
				t.Errorf("%s shows a popularity of %v", r.ID, r.Popularity)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", query, got, want)
		}
	}
	if body := c.Get("/api/v1/records/some").Body; !strings.Contains(body, `"rating":3,"exact_rating":3.25,`) {
		t.Errorf("got %s", body)
	}
	if got := c.Get("/search?q=maps&badge=Lent&facets=1").Words(`[data-facet="min_rating"] .count`); got != "1 1 2 2" {
		t.Errorf("the least ratings from 5 to 2 count %s", got)
	}
	for _, path := range []string{"/api/v1/search?q=maps", "/search?q=maps&facets=1", "/record/stale", "/search/feed?q=maps"} {
		if page := c.Get(path); page.Status != http.StatusOK || strings.Contains(page.Body, "Outdated") || strings.Contains(page.Body, "Unfinished") {
			t.Errorf("%s: status %d, or it names a badge that is not for patrons", path, page.Status)
		}
	}
}
