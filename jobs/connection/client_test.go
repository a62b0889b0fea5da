package connection_test

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"laurel/jobs/connection"
)

const key = "s3cret/+key"

// script serves each reply in turn, and the last one from then on.
func script(t *testing.T, replies ...http.HandlerFunc) (url string, requests *atomic.Int32) {
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		replies[min(int(requests.Add(1)), len(replies))-1](w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, requests
}

func reply(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(header, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func TestClientRepeatsOnlyWhatMayWork(t *testing.T) {
	t.Parallel()
	ok := reply(200, `"whole"`)
	stall := func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}
	bomb := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		fmt.Fprint(packed, strings.Repeat(" ", 5000))
		_ = packed.Close()
	}
	for name, c := range map[string]struct {
		replies   []http.HandlerFunc
		timeout   time.Duration
		waits     string
		failure   string
		postponed time.Duration
	}{
		"server errors":       {replies: []http.HandlerFunc{reply(500, ""), reply(502, ""), ok}, waits: "[1s 2s]"},
		"Retry-After":         {replies: []http.HandlerFunc{reply(429, "", "Retry-After", "7"), ok}, waits: "[7s]"},
		"Retry-After as date": {replies: []http.HandlerFunc{reply(503, "", "Date", "Mon, 01 Jan 2001 00:00:00 GMT", "Retry-After", "Mon, 01 Jan 2001 00:00:30 GMT"), ok}, waits: "[30s]"},
		"long Retry-After":    {replies: []http.HandlerFunc{reply(503, "", "Retry-After", "3600")}, waits: "[]", failure: "a wait of 1h0m0s", postponed: time.Hour},
		"always busy":         {replies: []http.HandlerFunc{reply(429, "", "Retry-After", "3")}, waits: "[3s 3s 4s]", failure: "429", postponed: 3 * time.Second},
		"always failing":      {replies: []http.HandlerFunc{reply(500, key)}, waits: "[1s 2s 4s]", failure: "500 Internal Server Error (tried 4 times)"},
		"refused":             {replies: []http.HandlerFunc{reply(403, "bad key "+key)}, waits: "[]", failure: "403 Forbidden"},
		"cut off":             {replies: []http.HandlerFunc{reply(200, `"a longer reply, in pa`, "Content-Length", "90"), ok}, waits: "[1s]"},
		"garbled":             {replies: []http.HandlerFunc{reply(200, `"a longer reply, in pa`), ok}, waits: "[1s]"},
		"stalled":             {replies: []http.HandlerFunc{stall}, timeout: 20 * time.Millisecond, waits: "[1s 2s 4s]", failure: "did not answer within 20ms"},
		"too large":           {replies: []http.HandlerFunc{reply(200, strings.Repeat(" ", 5000))}, waits: "[]", failure: "larger than the limit"},
		"unpacks too far":     {replies: []http.HandlerFunc{bomb}, waits: "[]", failure: "larger than the limit"},
		"moved":               {replies: []http.HandlerFunc{reply(302, "", "Location", "/new"), ok}, waits: "[]"},
		"redirect loop":       {replies: []http.HandlerFunc{reply(302, "", "Location", "/")}, waits: "[]", failure: "more than 5 times"},
	} {
		t.Run(name, func(t *testing.T) {
			url, _ := script(t, c.replies...)
			var waits []time.Duration
			client := connection.Client{
				Secrets: []connection.Secret{connection.NewSecret(key)}, Timeout: c.timeout, MaxReply: 1000,
				Sleep: func(_ context.Context, d time.Duration) error { waits = append(waits, d); return nil },
			}
			path := filepath.Join(t.TempDir(), "reply")
			_, err := client.Download(t.Context(), connection.Request{
				URL: url + "/?api_key=" + key, Check: func(body io.Reader) error { return json.NewDecoder(body).Decode(new(string)) },
			}, path)
			if fmt.Sprint(waits) != c.waits {
				t.Errorf("waited %v, want %s", waits, c.waits)
			}
			if c.failure == "" {
				if saved, _ := os.ReadFile(path); err != nil || string(saved) != `"whole"` {
					t.Errorf("saved %q, error %v", saved, err)
				}
				return
			}
			shown := fmt.Sprintf("%+v", err)
			if refusal, ok := errors.AsType[*connection.StatusError](err); ok {
				shown += string(refusal.Body)
			}
			if !strings.Contains(shown, c.failure) || strings.Contains(shown, "s3cret") {
				t.Errorf("the error is %q, want %q", shown, c.failure)
			}
			if postponed, ok := errors.AsType[*connection.Postponed](err); ok != (c.postponed > 0) || ok && postponed.Delay != c.postponed {
				t.Errorf("postponed by %v, want %v", postponed, c.postponed)
			}
		})
	}
}

func TestCredentialsDoNotFollowARedirectToAnotherServer(t *testing.T) {
	t.Parallel()
	other, reached := script(t, reply(200, "moved"))
	url, _ := script(t, reply(307, "", "Location", other+"/?api_key="+key))
	_, inQuery := connection.Client{Secrets: []connection.Secret{connection.NewSecret(key)}}.Do(t.Context(), connection.Request{URL: url})
	_, inHeader := connection.Client{}.Do(t.Context(), connection.Request{URL: url, Header: http.Header{"Authorization": {"Bearer " + key}}})
	for _, err := range []error{inQuery, inHeader} {
		if err == nil || !strings.Contains(err.Error(), "redirected to "+other) || strings.Contains(err.Error(), "s3cret") || reached.Load() > 0 {
			t.Errorf("%d requests arrived, error %v", reached.Load(), err)
		}
	}
	if got, err := (connection.Client{}).Do(t.Context(), connection.Request{URL: url}); err != nil || string(got.Body) != "moved" {
		t.Errorf("without credentials: %q, error %v", got.Body, err)
	}
}

func TestParseURL(t *testing.T) {
	for text, valid := range map[string]bool{
		"https://koha.example.org/api/v1": true, "http://[::1]:8080": true,
		"koha.example.org": false, "ftp://example.org": false, "https://": false,
		"https://me:s3cret@example.org": false, "https://me:12/s3cret@example.org": false, "https://me:s3cret/@example.org": false,
	} {
		if _, err := connection.ParseURL(text); (err == nil) != valid || strings.Contains(fmt.Sprint(err), "s3cret") {
			t.Errorf("%q: error %v", text, err)
		}
	}
}

func TestSecretsAreReadAndNeverPrinted(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	check(t, os.WriteFile(path, []byte("\ufeff"+key+"\r\n"), 0o600))
	t.Setenv("A_KEY_FILE", path)
	secret, err := connection.ReadSecret("A_KEY")
	if err != nil || secret.Reveal() != key {
		t.Fatalf("read %q, error %v", secret.Reveal(), err)
	}
	encoded, err := json.Marshal(struct{ Key connection.Secret }{secret})
	if shown := fmt.Sprintf("%v %+v %#v %s %v", secret, struct{ s connection.Secret }{secret}, secret, encoded, err); strings.Contains(shown, "s3cret") {
		t.Errorf("it shows in %s", shown)
	}
	t.Setenv("A_KEY", key)
	t.Setenv("B_KEY_FILE", key)
	for _, variable := range []string{"A_KEY", "B_KEY"} {
		if _, err := connection.ReadSecret(variable); err == nil || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: error %v", variable, err)
		}
	}
}
