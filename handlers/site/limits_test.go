package site_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/assets"
	"laurel/db"
	"laurel/db/dbtest"
	"laurel/handlers"
	"laurel/handlers/site"
)

func TestTheRateLimitIsForEachClient(t *testing.T) {
	t.Parallel()
	server := site.New(site.Config{
		Store: dbtest.New(t), Limits: handlers.Limits{PerMinute: 1, SpareLoopback: true},
		TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")},
	})
	for _, c := range []struct {
		who, peer, forwarded, path string
		status                     int
	}{
		{"a client", stranger, "", "/robots.txt", 200},
		{"the same again", stranger, "", "/search", 429},
		{"the same, claiming another address", stranger, "192.0.2.9", "/robots.txt", 429},
		{"the same, by the proxy", "127.0.0.1", stranger, "/robots.txt", 429},
		{"the same, lying to the proxy", "127.0.0.1", "127.0.0.1, " + stranger, "/robots.txt", 429},
		{"its style sheet", stranger, "", assets.URL("base.css"), 200},
		{"its health check", stranger, "", "/healthz", 200},
		{"its readiness check", stranger, "", "/readyz", 200},
		{"staff at that address", stranger, "", "/staff/login", 200},
		{"another, by the proxy", "127.0.0.1", "192.0.2.2", "/robots.txt", 200},
		{"this machine", "127.0.0.1", "", "/robots.txt", 200},
		{"this machine again", "127.0.0.1", "", "/robots.txt", 200},
		{"an IPv6 client", "2001:db8::1", "", "/robots.txt", 200},
		{"another address in its network", "2001:db8::2", "", "/robots.txt", 429},
		{"another network", "2001:db8:0:1::1", "", "/robots.txt", 200},
	} {
		var header []string
		if c.forwarded != "" {
			header = []string{"X-Forwarded-For", c.forwarded}
		}
		response := ask(t, server, c.peer, c.path, header...)
		same(t, c.who, response.Code, c.status)
		same(t, c.who+" is told when to return", response.Header().Get("Retry-After") != "", c.status == 429)
	}
}

// jam makes every catalogue page wait, until the function that it returns is called.
func jam(t *testing.T, store *db.Store) (release func()) {
	t.Helper()
	tx, err := store.Pool().BeginTxx(t.Context(), nil)
	must(t, err)
	tx.MustExecContext(t.Context(), `LOCK TABLE search_generation`)
	return func() { must(t, tx.Rollback()) }
}

func awaitJammed(t *testing.T, public *db.Store) {
	t.Helper()
	dbtest.Eventually(t, "a request has the only place", func() bool { return public.Pool().Stats().InUse == 1 })
}

func TestOverloadShedsCrawlersThenPatronsButNotStaff(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store, public := dbtest.Open(t, url), dbtest.Open(t, url)
	public.Pool().SetMaxOpenConns(1)
	server := site.New(site.Config{Store: store, PublicStore: public, Limits: handlers.Limits{Places: 1, Queue: 2, Wait: time.Minute}})
	var patient sync.WaitGroup
	join := func(path string, header ...string) {
		patient.Go(func() { same(t, "a patient "+path, ask(t, server, stranger, path, header...).Code, 200) })
	}
	turnedAway := func(path string) {
		response := ask(t, server, stranger, path)
		same(t, path, response.Code, http.StatusServiceUnavailable)
		same(t, "when to retry "+path, response.Header().Get("Retry-After"), "5")
		same(t, path+" says why", strings.Contains(response.Body.String(), "temporarily unavailable"), true)
	}

	release := jam(t, store)
	join("/search?q=a")
	awaitJammed(t, public)
	join("/search?q=b")
	dbtest.Eventually(t, "one is waiting", func() bool { return server.Waiting() == 1 })
	turnedAway("/search?format=book")
	join("/search?format=book", "Referer", "http://example.com/search")
	dbtest.Eventually(t, "two are waiting", func() bool { return server.Waiting() == 2 })
	turnedAway("/search?q=c")
	turnedAway("/api/v1/search")
	same(t, "the sign-in page", ask(t, server, stranger, "/staff/login").Code, 200)
	same(t, "a staff page", ask(t, server, stranger, "/staff/badges", "Cookie", "laurel_session=old").Code, 303)
	same(t, "the health check", ask(t, server, stranger, "/healthz").Code, 200)
	release()
	patient.Wait()
	same(t, "a crawler afterwards", ask(t, server, stranger, "/search?format=book").Code, 200)
}

func TestNobodyWaitsForEver(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store, public := dbtest.Open(t, url), dbtest.Open(t, url)
	server := site.New(site.Config{Store: store, PublicStore: public, Limits: handlers.Limits{Places: 1, Wait: time.Millisecond}})
	release := jam(t, store)
	var first sync.WaitGroup
	first.Go(func() { same(t, "the first", ask(t, server, stranger, "/").Code, 200) })
	awaitJammed(t, public)
	same(t, "the second", ask(t, server, stranger, "/").Code, 503)
	release()
	first.Wait()
}

func TestSlowSendersDoNotKeepStaffFromSigningIn(t *testing.T) {
	t.Parallel()
	server := site.New(site.Config{Store: dbtest.New(t), Limits: handlers.Limits{Wait: time.Millisecond}})
	var senders sync.WaitGroup
	defer senders.Wait()
	for range 20 {
		body, sender := io.Pipe()
		defer sender.Close()
		request := httptest.NewRequest(http.MethodPost, "/staff/login", body)
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		senders.Go(func() {
			server.ServeHTTP(httptest.NewRecorder(), request)
			_ = body.Close()
		})
		_, err := io.WriteString(sender, "username=")
		must(t, err)
	}
	same(t, "the sign-in page", ask(t, server, stranger, "/staff/login").Code, 200)
	tooLarge := httptest.NewRecorder()
	server.ServeHTTP(tooLarge, httptest.NewRequest(http.MethodPost, "/staff/login", io.MultiReader(strings.NewReader(strings.Repeat("a", 1<<20+1)))))
	same(t, "too large a form", tooLarge.Code, 413)
}

func TestASilentDatabaseIsGivenUpOn(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store := dbtest.Open(t, url)
	public, err := db.Connect(db.Config{URL: url, Patience: 200 * time.Millisecond})
	must(t, err)
	defer public.Close()
	server := site.New(site.Config{Store: store, PublicStore: public})
	release := jam(t, store)
	same(t, "a page", ask(t, server, stranger, "/").Code, 503)
	release()
	dbtest.Eventually(t, "it answers again", func() bool { return ask(t, server, stranger, "/").Code == 200 })
}
