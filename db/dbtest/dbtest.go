// Package dbtest gives tests databases of their own on a real PostgreSQL server.
//
// Test packages that run at the same time share one private server under the
// temporary folder, which stops with the last of them.
package dbtest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"laurel/db"
)

// The test binary's session, opened by the first test to need it.
var (
	mutex   sync.Mutex
	inMain  bool
	slow    bool
	current *session
)

// Main runs the tests and then releases the server. Call it from TestMain.
func Main(m *testing.M) int {
	inMain = true
	status := m.Run()
	if current != nil {
		if err := current.close(); err != nil {
			fmt.Fprintln(os.Stderr, "dbtest:", err)
		}
	}
	return status
}

// SlowMain is Main for a package whose tests of the database take too long for -short.
func SlowMain(m *testing.M) int {
	slow = true
	return Main(m)
}

// Slow skips the test under -short.
func Slow(t testing.TB, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short: " + reason)
	}
}

func sessionFor(t testing.TB) *session {
	t.Helper()
	if slow {
		Slow(t, "it is one of this package's many tests of the database")
	}
	mutex.Lock()
	defer mutex.Unlock()
	if !inMain {
		t.Fatal("call dbtest.Main from this package's TestMain")
	}
	if current == nil {
		var err error
		if current, err = openSession(context.Background(), sharedDir()); err != nil {
			t.Fatal(err)
		}
	}
	return current
}

func sharedDir() string {
	return filepath.Join(os.TempDir(), fmt.Sprintf("laurel-test-%d", os.Getuid()))
}

// New opens a fresh, migrated database, which is dropped when the test ends.
func New(t testing.TB) *db.Store {
	t.Helper()
	return Open(t, URL(t))
}

// Open opens a store that is closed when the test ends.
func Open(t testing.TB, url string) *db.Store {
	t.Helper()
	store, err := db.Open(t.Context(), db.Config{URL: url})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// URL is the connection string of a fresh, migrated database, which is dropped when the test ends.
func URL(t testing.TB) string {
	t.Helper()
	s := sessionFor(t)
	return s.fresh(t, s.template)
}

// EmptyURL is like URL, but the database has no tables.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return sessionFor(t).fresh(t, "template0")
}

// Data is the path of a file or folder under LAUREL_TEST_DATA. Without that
// variable the test is skipped, or under CI=true fails.
func Data(t testing.TB, path ...string) string {
	t.Helper()
	Slow(t, "it reads the test data")
	root := os.Getenv("LAUREL_TEST_DATA")
	if root == "" {
		Missing(t, "LAUREL_TEST_DATA does not name the folder of test data")
	}
	full := filepath.Join(append([]string{root}, path...)...)
	if _, err := os.Stat(full); err != nil {
		Missing(t, "test data is missing: "+err.Error())
	}
	return full
}

// Missing skips a test that lacks something, except under CI=true, where nothing may be lacking.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
