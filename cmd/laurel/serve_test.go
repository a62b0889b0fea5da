package main

import (
	"net/http"
	"strings"
	"testing"

	"laurel/db/dbtest"
)

func TestServeAnswersUntilStopped(t *testing.T) {
	l := onDatabase(t, dbtest.URL(t))
	l.expect(statusUsage, "serve", "--listen", "8080")

	server := l.start("serve", "--listen", "127.0.0.1:0")
	address := server.await(`http://\S+`)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address+"/search?q=emma", nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	if err := response.Body.Close(); err != nil || response.StatusCode != http.StatusOK {
		t.Errorf("status %d, %v", response.StatusCode, err)
	}

	taken := l.expect(statusFailed, "serve", "--listen", strings.TrimPrefix(address, "http://"))
	if !strings.Contains(taken.stderr, "--listen") {
		t.Errorf("a taken port gave %q", taken.stderr)
	}
	if ended := server.stop(); ended.status != statusDone {
		t.Errorf("stopping gave %+v", ended)
	}
}
