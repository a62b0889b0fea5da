package dbtest

import (
	"testing"
	"time"
)

// Eventually waits until holds is true, for work that goes on in the background.
// It ends the test after three minutes, or as soon as the test has failed.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if t.Failed() || time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %s", what)
		}
	}
}
