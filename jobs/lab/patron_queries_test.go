package lab

import (
	"math"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/lab/labtest"
	"laurel/ranking/query"
)

func TestPatronsQueriesAreUsedOnceThereAreEnough(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long"))
	check(t, l.Store.SetInsightDays(t.Context(), 90, l.Now()))
	search := func(text string, times int) {
		key := catalog.SearchKey{Day: l.Now().UTC().Format(time.DateOnly), Library: libraryID(t, l, "NORTH"), Query: strings.ToLower(text), Class: query.Keyword}
		check(t, l.Store.AddSearchCounts(t.Context(), map[catalog.SearchKey]catalog.SearchCount{key: {Count: times, Results: 2}}))
	}
	request := labtest.Request()
	request.Recommend = false
	tested := func() catalog.QueryResults {
		return must(l.Evaluate(t.Context(), request, nil))(t).Of(catalog.ByPatrons)
	}

	for n := range labtest.Topics {
		search(labtest.Topic(n), 2)
		if n < catalog.FewTitles-1 {
			search(labtest.Topic(n), 1)
		}
	}
	search("not in the catalogue", 9)
	if results := tested(); results.Titles != 0 {
		t.Errorf("29 queries that match a borrowed title were taken as enough: %+v", results)
	}

	for n := range labtest.Topics {
		search(labtest.Topic(n), 1)
	}
	// This matches every borrowed title and is the commonest search, but has the fewest searches for each match.
	search("old days", 20)
	results := tested()
	if results.Titles != labtest.Topics || math.Abs(results.Of(relevance).MRR.Value-0.5) > 1e-9 || math.Abs(results.Of(mostPopular).MRR.Value-1) > 1e-9 {
		t.Errorf("want each title second of two by relevance and first by popularity, got %+v", results)
	}
}
