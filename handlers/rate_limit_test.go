package handlers

import (
	"net/netip"
	"testing"
	"time"
)

func TestAnAllowanceRefillsWithTime(t *testing.T) {
	a, now := newAllowances(6), time.Unix(1e9, 0)
	who := clientAt(netip.MustParseAddr("192.0.2.1"), Public)
	for _, step := range []struct {
		after  time.Duration
		served int
		wait   time.Duration
	}{{0, 6, 10 * time.Second}, {25 * time.Second, 2, 5 * time.Second}, {45 * time.Second, 5, 10 * time.Second}, {time.Hour, 6, 10 * time.Second}} {
		now = now.Add(step.after)
		served := 0
		for a.spend(who, now) == 0 {
			served++
		}
		if wait := a.spend(who, now); served != step.served || wait != step.wait {
			t.Errorf("after %v: %d served, then a wait of %v; want %d and %v", step.after, served, wait, step.served, step.wait)
		}
	}
}

func TestACrowdNeitherFillsMemoryNorFreesAHeavyClient(t *testing.T) {
	a, now := newAllowances(1), time.Unix(1e9, 0)
	heavy := clientAt(netip.MustParseAddr("192.0.2.1"), Public)
	a.spend(heavy, now)
	address := netip.MustParseAddr("10.0.0.0")
	for i := range 3 * generationSize {
		address = address.Next()
		a.spend(clientAt(address, Public), now)
		if i%1000 == 0 && a.spend(heavy, now) == 0 {
			t.Fatalf("the heavy client was forgotten after %d others", i)
		}
	}
	if known := len(a.recent) + len(a.older); known > 2*generationSize {
		t.Errorf("%d clients are remembered", known)
	}
}
