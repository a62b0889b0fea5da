package main

import (
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestReportPrintsCSVAndItsNotesApart(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	l := onDatabase(t, url)
	ingesttest.Files(t, dbtest.Open(t, url), map[string]string{
		"records.csv": "id,title\n1,Emma\n", "items.csv": "barcode,record,owner,active\nb1,1,EAST,2020-01-01\nb2,1,WEST,2023-01-01\n",
		"holds.csv": "record,pickup_library,placed\n" + strings.Repeat("1,EAST,2024-01-01\n", 4), "badges.json": "[]",
	})
	if got := l.ok("report", "purchase", "--ratio", "3", "--library", "east"); !strings.HasSuffix(got, "\n1,Emma,,,book,,,4,1,0,4,1,1,2024-01-01\n") {
		t.Errorf("purchase printed %q", got)
	}
	weeding := l.expect(statusDone, "report", "weeding", "--idle", "3 years", "--as-of", "2024-06-01")
	if strings.Count(weeding.stdout, "\n") != 2 || !strings.Contains(weeding.stdout, ",b1,EAST,") || !strings.Contains(weeding.stderr, "no loans") {
		t.Errorf("weeding printed %+v", weeding)
	}
	for _, args := range [][]string{{"report", "wedding"}, {"report", "weeding", "--idle", "3"}, {"report", "purchase", "--ratio", "0"}} {
		l.expect(statusUsage, args...)
	}
	l.expect(statusFailed, "report", "turnover", "--library", "NOWHERE")
}
