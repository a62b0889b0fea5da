package main

import (
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestRecalcExitsWithOneOnlyIfNothingChanged(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store, l := dbtest.Open(t, url), onDatabase(t, url)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code\nMAIN\n", "records.csv": "id,title\n1,Emma\n", "items.csv": "barcode,record,owner\nb1,1,MAIN\n",
		"badges.json": `[{"name": "Copies", "scope": "MAIN", "parameter": "copy_count"}, {"name": "Wanted", "scope": "MAIN", "parameter": "current_holds"}]`,
	})
	if _, err := store.Pool().ExecContext(t.Context(), `DROP TABLE holds`); err != nil {
		t.Fatal(err)
	}
	some := l.expect(statusRejected, "recalc", "--all")
	if !strings.Contains(some.stdout, "Copies (MAIN): earned by 1") || !strings.Contains(some.stderr, "1 of 2 badges failed") {
		t.Errorf("it said %q and %q", some.stdout, some.stderr)
	}
	l.expect(statusFailed, "recalc", "--badge", "Wanted")
}
