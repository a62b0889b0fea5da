package staff_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs"
	"laurel/jobs/connection"
)

// scriptedSource ends each run with the next error that it is sent.
type scriptedSource chan error

func (s scriptedSource) Sync(ctx context.Context, _ *connection.Run) error {
	select {
	case err := <-s:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func TestAnAdministratorWatchesAndRunsConnections(t *testing.T) {
	t.Parallel()
	store, outcomes := dbtest.New(t), make(scriptedSource, 1)
	w := stafftest.Serve(t, site.Config{Store: store})
	admin := w.AddUser("admin", catalog.RoleAdmin, "")

	outcomes <- nil
	old := connection.Connection{Name: "Old <system> & co/1", Address: "https://old.example.org", Source: outcomes}
	if _, err := (connection.Runner{Store: store, Zone: time.UTC, Now: time.Now}).Run(t.Context(), old, connection.Options{}); err != nil {
		t.Fatal(err)
	}
	outcomes <- errors.New("https://staff.example.org/api/v1/items: the server answered 403 Forbidden to the key hunter2")
	stop, err := jobs.Runner{Store: store, Zone: time.UTC, Now: time.Now, Log: slog.New(slog.DiscardHandler), Connections: []connection.Connection{{
		Name: "Koha", Address: "https://staff.example.org/api/v1", Every: time.Hour, Source: outcomes, Secrets: []connection.Secret{connection.NewSecret("hunter2")},
	}}}.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	dbtest.Eventually(t, "the first run begins", func() bool { return len(outcomes) == 0 })

	b := w.Browser(admin, browsertest.Options{})
	b.Visit("/staff/connections")
	b.WaitText(".connection", "403 Forbidden to the key [secret]")
	b.Follow("#connection-0-run")
	b.WaitText(".connection-head", "Running")
	outcomes <- nil
	b.WaitText(".connection-head", "Up to date")
	b.CheckAccessibility()
	b.Screenshot("connections")
	b.Become(browsertest.Options{Phone: true})
	b.Screenshot("connections on a phone")

	c := w.Client(admin)
	for _, step := range []struct {
		action, name string
		status       int
	}{
		{"run", old.Name, http.StatusConflict}, {"forget", "Koha", http.StatusConflict}, {"run", "Unknown", http.StatusNotFound}, {"forget", old.Name, http.StatusSeeOther},
	} {
		if page := c.Post("/staff/connections/"+step.action, url.Values{"name": {step.name}}); page.Status != step.status {
			t.Errorf("%s %s: status %d", step.action, step.name, page.Status)
		}
	}
	for path, want := range map[string]string{
		"/staff": "Up to date", "/staff/connections/history?name=Koha": "Run now", "/staff/audit": "run requested",
	} {
		if text := c.Get(path).Words("main"); !strings.Contains(strings.ToLower(text), strings.ToLower(want)) {
			t.Errorf("%s lacks %q: %s", path, want, text)
		}
	}
}
