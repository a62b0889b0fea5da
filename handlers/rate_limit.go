package handlers

import (
	"net/netip"
	"sync"
	"time"
)

// generationSize bounds the memory: two generations of clients take about 10 MB.
const generationSize = 50_000

// client is whoever shares an allowance.
type client struct {
	network netip.Prefix
	traffic Traffic
}

// clientAt takes an IPv6 address's whole /64, since one subscriber has all of that to choose from.
func clientAt(address netip.Addr, traffic Traffic) client {
	address = address.Unmap()
	network, _ := address.Prefix(min(address.BitLen(), 64))
	return client{network, traffic}
}

// allowances limits each client's rate. A request puts its client a little in debt, time
// pays the debt off, and a client may owe a minute at most.
//
// It remembers two generations, so whoever keeps asking stays known however many others come and go.
type allowances struct {
	cost time.Duration

	mutex         sync.Mutex
	recent, older map[client]time.Time // when the debt will be paid
	begun         time.Time
}

func newAllowances(perMinute int) *allowances {
	return &allowances{cost: time.Minute / time.Duration(max(perMinute, 1)), recent: map[client]time.Time{}}
}

// spend counts a request, or else says how long it would have to wait.
func (a *allowances) spend(who client, now time.Time) (wait time.Duration) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if len(a.recent) >= generationSize || now.Sub(a.begun) > time.Minute {
		a.older, a.recent, a.begun = a.recent, map[client]time.Time{}, now
	}
	paid, known := a.recent[who]
	if !known {
		paid = a.older[who]
	}
	debt := max(paid.Sub(now), 0)
	if wait = max(debt+a.cost-time.Minute, 0); wait == 0 {
		debt += a.cost
	}
	a.recent[who] = now.Add(debt)
	return wait
}
