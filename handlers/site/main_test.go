package site_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

// stranger is a client's address, from a range kept for documentation. No request here touches a network.
const stranger = "192.0.2.1"

// ask hands the server a GET request from a peer, with headers as names and values in turn.
func ask(t *testing.T, server http.Handler, peer, path string, header ...string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil), httptest.NewRecorder()
	request.RemoteAddr = "[" + peer + "]:1234"
	for i := 0; i < len(header); i += 2 {
		request.Header.Set(header[i], header[i+1])
	}
	server.ServeHTTP(response, request)
	return response
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
