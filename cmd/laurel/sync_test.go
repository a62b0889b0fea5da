package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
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

// oneTitleKoha gives every request for a list the same answer, which is enough for a catalogue of one title.
func oneTitleKoha(t *testing.T, password string) string {
	lists := map[string]string{
		"/api/v1/libraries": `[{"library_id": "MAIN", "name": "Main Street"}]`,
		"/api/v1/items":     `[{"item_id": 7, "biblio_id": 41, "external_id": "K7", "home_library_id": "MAIN"}]`,
		"/api/v1/biblios": `<collection><record><leader>00000nam a2200000 a 4500</leader>
			<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Middlemarch</subfield></datafield>
			<datafield tag="999" ind1=" " ind2=" "><subfield code="c">41</subfield></datafield></record></collection>`,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, given, _ := r.BasicAuth(); given != password {
			http.Error(w, "wrong password "+given, http.StatusUnauthorized)
			return
		}
		list, filled := lists[r.URL.Path]
		if filled {
			w.Header().Set("X-Total-Count", "1")
		}
		if !filled || r.URL.Path == "/api/v1/biblios" && r.Header.Get("Accept") == "application/json" {
			list = "[]"
		}
		fmt.Fprint(w, list)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestSyncKoha(t *testing.T) {
	t.Parallel()
	const password = "never-shown"
	from, file := oneTitleKoha(t, password), filepath.Join(t.TempDir(), "password")
	check(t, os.WriteFile(file, []byte(password+"\n"), 0o600))
	l := onDatabase(t, dbtest.URL(t)).withEnv("LAUREL_KOHA_USER=laurel")
	results := []result{
		l.expect(statusUsage, "sync", "koha", "--from", from),
		l.expect(statusUsage, "sync", "koha", "--from", strings.Replace(from, "//", "//laurel:"+password+"@", 1)),
		l.withEnv("LAUREL_KOHA_PASSWORD="+password+"-not").expect(statusFailed, "sync", "koha", "--from", from),
	}
	l = l.withEnv("LAUREL_KOHA_PASSWORD_FILE=" + file)
	results = append(results, l.expect(statusDone, "sync", "koha", "--from", from+"/api/v1/", "--dry-run"))
	if strings.Contains(l.ok("export", "records"), "Middlemarch") {
		t.Error("the dry run stored the record")
	}
	server := l.start("serve", "--listen", "127.0.0.1:0", "--koha-from", from)
	server.await("synced from Koha")
	results = append(results, server.stop(), l.expect(statusDone, "sync", "koha", "--from", from, "--status-only"))
	if !strings.Contains(l.ok("export", "records"), "Middlemarch") {
		t.Error("the scheduled sync stored no record")
	}
	for _, r := range results {
		if shown := r.stdout + r.stderr; strings.Contains(shown, password) {
			t.Errorf("the password shows in:\n%s", shown)
		}
	}
}
