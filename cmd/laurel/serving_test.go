package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

const titlesInAnEdition = 30

// edition is a folder of files that rename every title and add one more loan. So all that a
// search finds has one title, and one rating too, unless it has seen part of some change.
func edition(t *testing.T, number int) string {
	records := "id,title\n"
	for id := range titlesInAnEdition {
		records += fmt.Sprintf("r%d,Garden %d\n", id, number)
	}
	return ingesttest.Folder(t, map[string]string{
		"libraries.csv": "code,name\nTOWN,Town\n", "records.csv": records,
		"loans.csv":   fmt.Sprintf("record,checkout\nr1,2024-01-%02d\n", number),
		"badges.json": fmt.Sprintf(`[{"name": "All", "scope": "TOWN", "parameter": "has_attributes", "fixed_rating": %d}]`, number),
	})
}

// shelf is what a search for every title found.
type shelf struct {
	title  string
	rating float64
	sort   string
}

func shelfOf(edition, rating int) shelf {
	return shelf{fmt.Sprint("Garden ", edition), float64(rating), "poprel"}
}

// server is a running "laurel serve".
type server struct {
	*process
	origin string
}

func (p program) serve(args ...string) server {
	p.t.Helper()
	r := p.start(append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	return server{r, r.await(`serving at (\S+)\n`)}
}

// get gives status 0 and the error's text if there was no answer. Any goroutine may call it.
func (s server) get(client *http.Client, path string) (status int, body string) {
	response, err := client.Get(s.origin + path)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err.Error()
	}
	return response.StatusCode, string(text)
}

func (s server) answers(path string) bool {
	status, _ := s.get(http.DefaultClient, path)
	return status == http.StatusOK
}

// search fails the test unless it finds every title, all of one edition and one rating.
func (s server) search() shelf {
	s.t.Helper()
	status, body := s.get(http.DefaultClient, "/api/v1/search?q=garden&per_page=100")
	type hit struct {
		Title      string
		Popularity float64
	}
	var page struct {
		Sort    string
		Results []hit
	}
	if err := json.Unmarshal([]byte(body), &page); err != nil || len(page.Results) != titlesInAnEdition || len(slices.Compact(page.Results)) != 1 {
		s.t.Errorf("a search gave status %d: %.500s\n%s", status, body, s.stderr.String())
		return shelf{}
	}
	return shelf{page.Results[0].Title, page.Results[0].Popularity, page.Sort}
}

func (s server) expect(when string, want shelf) {
	s.t.Helper()
	if got := s.search(); got != want {
		s.t.Errorf("%s a search found %+v, want %+v", when, got, want)
	}
}

func (s server) comesTo(want shelf) {
	s.t.Helper()
	dbtest.Eventually(s.t, fmt.Sprintf("a search finds %+v", want), func() bool { return s.search() == want })
}

// keepSearching searches until stop is called, or the test has failed.
func (s server) keepSearching() (stop func()) {
	done := make(chan struct{})
	var searcher sync.WaitGroup
	searcher.Go(func() {
		for s.search(); !s.t.Failed(); s.search() {
			select {
			case <-done:
				return
			case <-time.After(10 * time.Millisecond):
			}
		}
	})
	stop = sync.OnceFunc(func() { close(done); searcher.Wait() })
	s.t.Cleanup(stop)
	return stop
}

func count(t *testing.T, store *db.Store, from string) (n int) {
	t.Helper()
	if err := store.Pool().GetContext(t.Context(), &n, "SELECT count(*) FROM "+from); err != nil {
		t.Fatal(err)
	}
	return n
}

func expectCount(t *testing.T, store *db.Store, from string, want int) {
	t.Helper()
	if got := count(t, store, from); got != want {
		t.Errorf("%s: %d rows, want %d", from, got, want)
	}
}

// obstacle is an open transaction that stops Laurel at a known step.
type obstacle struct {
	await  func() // until Laurel has run into it
	remove func()
}

func obstruct(t *testing.T, store *db.Store, statement string) obstacle {
	t.Helper()
	tx := store.Pool().MustBeginTx(t.Context(), nil)
	var pid int
	if err := tx.GetContext(t.Context(), &pid, statement+"; SELECT pg_backend_pid()"); err != nil {
		t.Fatal(err)
	}
	blocked := fmt.Sprintf("pg_locks WHERE NOT granted AND %d = ANY (pg_blocking_pids(pid))", pid)
	return obstacle{
		await: func() {
			dbtest.Eventually(t, "Laurel waits for "+statement, func() bool { return count(t, store, blocked) > 0 })
		},
		remove: func() { _ = tx.Rollback() }, // the server may have gone
	}
}

func mustSay(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Errorf("%q is missing from: %.1000s", want, text)
	}
}
