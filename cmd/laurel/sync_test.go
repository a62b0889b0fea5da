package main

import (
	"os"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/dbtest"
)

const evergreenPassword = "never-shown"

// smallEvergreen is the address of an Evergreen database, with a password that its server does not ask for.
func smallEvergreen(t *testing.T) string {
	url := dbtest.EmptyURL(t)
	script, err := os.ReadFile("../../jobs/ingest/evergreen/testdata/evergreen.sql")
	if err != nil {
		t.Fatal(err)
	}
	ils, err := db.Connect(db.Config{URL: url})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = ils.Close() }()
	if _, err := ils.Pool().ExecContext(t.Context(), string(script)); err != nil {
		t.Fatal(err)
	}
	return strings.Replace(url, "@", ":"+evergreenPassword+"@", 1)
}

func TestSyncEvergreen(t *testing.T) {
	url, from := dbtest.URL(t), smallEvergreen(t)
	l := onDatabase(t, url)
	results := []result{
		l.expect(statusUsage, "sync", "evergreen", "--from", "postgres://u:1/"+evergreenPassword+"@db/evergreen"),
		l.expect(statusUsage, "serve", "--evergreen-from", from, "--evergreen-every", "0s"),
		l.expect(statusFailed, "sync", "evergreen", "--from", strings.Replace(from, "?", "_absent?", 1)),
		l.withEnv("LAUREL_FROM="+from).expect(statusDone, "sync", "evergreen"),
	}
	if got := l.ok("flag", "list"); !strings.Contains(got, "1.4") {
		t.Errorf("flags:\n%s", got)
	}
	server := l.start("serve", "--listen", "127.0.0.1:0", "--evergreen-from", from)
	server.await("synced from Evergreen")
	results = append(results, server.stop())

	var history string
	err := dbtest.Open(t, url).Pool().GetContext(t.Context(), &history, `SELECT string_agg(imports::text, E'\n') FROM imports`)
	if err != nil || strings.Count(history, ",sync,") != 3 {
		t.Errorf("history: %s, error %v", history, err)
	}
	for _, r := range results {
		if shown := r.stdout + r.stderr + history; strings.Contains(shown, evergreenPassword) {
			t.Errorf("the password shows in:\n%s", shown)
		}
	}
}
