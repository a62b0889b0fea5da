package main

import (
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"laurel/db/dbtest"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestTwoProcessesAndAReplica(t *testing.T) {
	t.Parallel()
	primary := dbtest.Server(t)
	store := dbtest.Open(t, primary.URL())
	ingesttest.Paths(t, store, edition(t, 1))
	replica := dbtest.Replica(t, primary)
	wireA, wireB := newRelay(t, replica.URL()), newRelay(t, replica.URL())
	l := onDatabase(t, primary.URL())
	a := l.serve("--read-database-url", wireA.url)
	b := l.withEnv("LAUREL_READ_DATABASE_URL="+wireB.url).serve("--log-format", "json")

	t.Log("one sign-in works on both")
	l.withStdin(stafftest.Password).ok("user", "add", "ada", "--role", "admin", "--library", "TOWN", "--password-stdin")
	ada := signIn(t, a, "ada")
	if status, _ := b.get(ada, "/staff/settings"); status != http.StatusOK {
		t.Errorf("the other process gave status %d", status)
	}

	t.Log("changes reach both, and a due badge is calculated once")
	stopA, stopB := a.keepSearching(), b.keepSearching()
	l.ok("import", edition(t, 2))
	l.ok("flag", "set", "default_sort", "title")
	want := shelfOf(2, 2)
	want.sort = "title"
	a.comesTo(want)
	b.comesTo(want)
	expectCount(t, store, "badge_runs", 2)
	stopA()
	stopB()

	t.Log("the replica keeps the catalogue up without the primary")
	if err := primary.Crash(t.Context()); err != nil {
		t.Fatal(err)
	}
	dbtest.Eventually(t, "a page is served", func() bool { return b.answers("/readyz") && b.answers("/record/r1") })
	if err := primary.Resume(t.Context()); err != nil {
		t.Fatal(err)
	}

	t.Log("the replica freezes")
	stop := wireB.freezeUnder(b)
	b.await(`"msg":"a replica is out of use[^}]*"replica":1`)
	stop()
	b.expect("with the replica frozen", want)
	wireB.frozen.Unlock()

	t.Log("the replica dies in mid-request")
	stop = wireA.freezeUnder(a)
	if err := replica.Crash(t.Context()); err != nil {
		t.Error(err)
	}
	wireA.frozen.Unlock()
	stop()
	a.expect("with the replica lost", want)

	t.Log("a process starts while the replica is down")
	c := l.serve("--read-database-url", replica.URL(), "--no-jobs")
	c.expect("with the replica down from the start", want)
	for _, s := range []server{a, b, c} {
		keepsSecrets(t, s.stop(), primary.URL(), stafftest.Password, "garden")
	}
}

func TestStaffPagesGiveUpOnAFrozenDatabase(t *testing.T) {
	t.Parallel()
	wire := newRelay(t, dbtest.Server(t).URL())
	l := onDatabase(t, wire.url)
	l.withStdin(stafftest.Password).ok("user", "add", "ada", "--role", "admin", "--password-stdin")
	s := l.serve("--no-jobs")
	ada := signIn(t, s, "ada")
	ada.Timeout = time.Minute
	wire.frozen.Lock()
	frozen, _ := s.get(ada, "/staff/badges")
	wire.frozen.Unlock()
	if thawed, _ := s.get(ada, "/staff/badges"); frozen != http.StatusServiceUnavailable || thawed != http.StatusOK {
		t.Errorf("status %d while frozen, and %d afterwards", frozen, thawed)
	}
}

// signIn gives a client with the user's session, which follows no redirect.
func signIn(t *testing.T, s server, name string) *http.Client {
	t.Helper()
	jar, _ := cookiejar.New(nil) // it cannot fail
	client := &http.Client{Jar: jar, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	form := url.Values{"username": {name}, "password": {stafftest.Password}}
	request, _ := http.NewRequest(http.MethodPost, s.origin+"/staff/login", strings.NewReader(form.Encode()))
	request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"same-origin"}}
	response, err := client.Do(request)
	if err != nil || response.StatusCode != http.StatusSeeOther {
		t.Fatalf("signing in: %v, %v", response, err)
	}
	_ = response.Body.Close()
	return client
}

// keepsSecrets checks that a process printed neither the database's password nor any of the other secrets.
func keepsSecrets(t *testing.T, r result, database string, secrets ...string) {
	t.Helper()
	address, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	password, _ := address.User.Password()
	for _, secret := range append(secrets, password) {
		if strings.Contains(r.stdout+r.stderr, secret) {
			t.Errorf("%q is in the log:\n%s", secret, r.stderr)
		}
	}
}

// relay stands between Laurel and a test's database. While frozen is locked, connections stay open and nothing passes.
type relay struct {
	url     string
	frozen  sync.RWMutex
	arrived atomic.Int64 // pieces of data, whether or not they have passed
}

func newRelay(t *testing.T, database string) *relay {
	t.Helper()
	address, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	target := address.Host
	address.Host = listener.Addr().String()
	r := &relay{url: address.String()}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := net.Dial("tcp", target); err == nil {
				go r.carry(near, far)
				go r.carry(far, near)
			} else {
				_ = near.Close()
			}
		}
	}()
	return r
}

// freezeUnder keeps the server searching, and returns once a search is stuck in the relay.
func (r *relay) freezeUnder(s server) (stopSearching func()) {
	r.frozen.Lock()
	before := r.arrived.Load()
	stopSearching = s.keepSearching()
	dbtest.Eventually(s.t, "a search goes to the replica", func() bool { return r.arrived.Load() > before })
	return stopSearching
}

func (r *relay) carry(to io.WriteCloser, from io.Reader) {
	defer to.Close()
	buffer := make([]byte, 32<<10)
	for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
		r.arrived.Add(1)
		r.frozen.RLock()
		_, _ = to.Write(buffer[:n]) // the other direction notices a lost connection
		r.frozen.RUnlock()
	}
}
