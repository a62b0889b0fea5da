package main

import (
	"net/http"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestWebFlags(t *testing.T) {
	t.Parallel()
	l := onDatabase(t, dbtest.URL(t))
	for flag, cause := range map[string]string{
		"--trusted-proxy=proxy.example": "IP address or a network", "--rate-limit=-1": "negative", "--log-level=loud": "--log-level",
	} {
		mustSay(t, l.expect(statusUsage, "serve", flag).stderr, cause)
	}
	mustSay(t, onDataDir(t, t.TempDir()).expect(statusUsage, "serve", "--read-database-url", "postgres:///x").stderr, "--database-url")

	usual := l.serve("--no-jobs")
	for i := range defaultRateLimit * 3 / 2 {
		if !usual.answers("/robots.txt") {
			t.Fatalf("request %d from this machine was refused", i)
		}
	}
	strict := l.withEnv("LAUREL_RATE_LIMIT=1", "LAUREL_TRUSTED_PROXY=127.0.0.1,10.0.0.0/8").serve("--no-jobs")
	for _, want := range []int{http.StatusOK, http.StatusTooManyRequests} {
		if status, _ := strict.get(http.DefaultClient, "/robots.txt"); status != want {
			t.Errorf("status %d, want %d", status, want)
		}
	}
}

func TestScoresHoldNoFormula(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	ingesttest.Files(t, dbtest.Open(t, url), map[string]string{
		"libraries.csv": "code,name\nTOWN,Town\n", "records.csv": "id,title\n-1,A\nb-2,B\n@SUM(1),C\n-1+2,D\n",
		"badges.json": `[{"name": "=1+1", "scope": "TOWN", "parameter": "has_attributes", "fixed_rating": 3}]`,
	})
	scores := onDatabase(t, url).ok("scores")
	for _, record := range strings.Fields("-1 b-2 '@SUM(1) '-1+2") {
		mustSay(t, scores, "\n'=1+1,TOWN,"+record+",1,3\n")
	}
}
