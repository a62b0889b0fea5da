package lab

import (
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

func newLab(t *testing.T, files map[string]string) Lab {
	t.Helper()
	l := Lab{Store: dbtest.New(t), Zone: time.UTC, Now: time.Now}
	ingesttest.Files(t, l.Store, files)
	return l
}

// must is called as must(f())(t).
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func libraryID(t *testing.T, l Lab, code string) catalog.LibraryID {
	t.Helper()
	library, _ := must(l.Store.Libraries(t.Context()))(t).ByCode(code)
	return library.ID
}
