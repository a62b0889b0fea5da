package lab

import (
	"fmt"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/lab/labtest"
)

// countedLibrary is labtest's with only yearly counts: the long titles are lent up to 2024, and the short ones in 2025.
func countedLibrary(t *testing.T) Lab {
	t.Helper()
	files := labtest.Files()
	delete(files, "loans.csv")
	files["loan_counts.csv"] = "record,period,count\n"
	for n := range labtest.Topics {
		files["loan_counts.csv"] += fmt.Sprintf("long-%d,2023,900\nlong-%[1]d,2024,900\nshort-%[1]d,2025,1000\n", n)
	}
	return newLab(t, files)
}

func TestLoanCountsFeedTheLabWithoutLeaking(t *testing.T) {
	t.Parallel()
	l := countedLibrary(t)
	for asOf, loans := range map[string]int{"2024-12-31T00:00:00Z": 40_000, "2025-01-01T00:00:00Z": 40_000, "2025-07-02T12:00:00Z": 20_000} {
		request := labtest.Request()
		request.AsOf, request.Recommend = must(time.Parse(time.RFC3339, asOf))(t), false
		report := must(l.Evaluate(t.Context(), request, nil))(t)
		if report.Loans.Total != loans || report.Loans.Tested != request.Sample {
			t.Errorf("as of %s: %+v, want %d loans", asOf, report.Loans, loans)
		}
		for baseline, want := range map[catalog.Ranking]float64{mostPopular: 0.5, weighted: 0.5, {Sort: catalog.LastYearLoans}: 0.5, {Sort: catalog.Hindsight}: 1} {
			if got := report.Of(catalog.BySurname).Of(baseline).MRR.Value; got != want {
				t.Errorf("as of %s, %s scores %v, want %v", asOf, baseline.Label(), got, want)
			}
		}
	}
}
