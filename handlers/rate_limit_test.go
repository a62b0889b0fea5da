package handlers

import (
	"net/netip"
	"testing"
	"time"
)

func TestARateLimitRefillsWithTime(t *testing.T) {
	a, now := newRateLimiter(6), time.Unix(1e9, 0)
	who := clientAt(netip.MustParseAddr("192.0.2.1"), Public)
	for _, step := range []struct {
		after  time.Duration
		served int
		wait   time.Duration
	}{{0, 6, 10 * time.Second}, {25 * time.Second, 2, 5 * time.Second}, {45 * time.Second, 5, 10 * time.Second}, {time.Hour, 6, 10 * time.Second}} {
		now = now.Add(step.after)
		served := 0
		for a.take(who, now) == 0 {
			served++
		}
		if wait := a.take(who, now).Round(time.Millisecond); served != step.served || wait != step.wait {
			t.Errorf("after %v: %d served, then a wait of %v; want %d and %v", step.after, served, wait, step.served, step.wait)
		}
	}
}

func TestACrowdNeitherFillsMemoryNorFreesAHeavyClient(t *testing.T) {
	a, now := newRateLimiter(1), time.Unix(1e9, 0)
	heavy := clientAt(netip.MustParseAddr("192.0.2.1"), Public)
	a.take(heavy, now)
	address := netip.MustParseAddr("10.0.0.0")
	for i := range 3 * generationSize {
		address = address.Next()
		a.take(clientAt(address, Public), now)
		if i%1000 == 0 && a.take(heavy, now) == 0 {
			t.Fatalf("the heavy client was forgotten after %d others", i)
		}
	}
	if known := len(a.newer) + len(a.older); known > 2*generationSize {
		t.Errorf("%d clients are remembered", known)
	}
}
