package dbtest

import (
	"testing"

	"laurel/db/local"
)

// Server starts a server of the test's own, to crash or replicate. Its database has no tables.
func Server(t testing.TB) *local.Server {
	t.Helper()
	return ownServer(t, "")
}

// Replica starts a streaming replica of a server from Server.
func Replica(t testing.TB, primary *local.Server) *local.Server {
	t.Helper()
	return ownServer(t, primary.URL())
}

func ownServer(t testing.TB, standbyOf string) *local.Server {
	t.Helper()
	Slow(t, "it starts a server of its own")
	server, err := local.Start(t.Context(), local.Options{Dir: t.TempDir(), Throwaway: true, TCP: true, StandbyOf: standbyOf})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := server.Close(); err != nil {
			t.Error(err)
		}
	})
	return server
}
