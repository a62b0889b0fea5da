package lab

import (
	"testing"
	"time"

	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/lab/labtest"
)

func TestTheLabRunsByItselfOnceThereAreLoansAndThenMonthly(t *testing.T) {
	t.Parallel()
	files := labtest.Files("long")
	loans := files["loans.csv"]
	delete(files, "loans.csv")
	l, start := newLab(t, files), time.Now()
	for _, step := range []struct {
		loans      string
		days, runs int
		reports    bool
	}{
		{"", 0, 0, false},
		{"record,checkout\nlong-1,2020-01-01\n", 0, 1, false}, // before the title existed
		{loans, 0, 1, false},
		{"", 2, 1, true}, // in place of the one that failed
		{"", 20, 1, true},
		{"", 34, 2, true},
	} {
		if step.loans != "" {
			ingesttest.Files(t, l.Store, map[string]string{"loans.csv": step.loans})
		}
		l.Now = func() time.Time { return start.AddDate(0, 0, step.days) }
		check(t, l.queueIfDue(t.Context()))
		check(t, l.runQueued(t.Context()))
		runs := must(l.Store.LabRuns(t.Context()))(t)
		if len(runs) != step.runs || len(runs) > 0 && (!runs[0].Automatic() || (runs[0].Report != nil) != step.reports) {
			t.Fatalf("after %d days: %+v", step.days, runs)
		}
	}
}
