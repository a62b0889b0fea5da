package handlers

import (
	"cmp"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// generationSize bounds the memory: two generations of clients take about 15 MB.
const generationSize = 50_000

// client is a network and kind of traffic that share a rate limit.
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

// rateLimiter gives each client a token bucket that holds a minute's requests.
//
// Buckets are kept in two generations. A client that asks again moves to the newer, and
// the older is dropped after a minute, when its buckets are full again, or to bound the memory.
type rateLimiter struct {
	perMinute int

	mutex        sync.Mutex
	newer, older map[client]*rate.Limiter
	newerSince   time.Time
}

func newRateLimiter(perMinute int) *rateLimiter {
	return &rateLimiter{perMinute: max(perMinute, 1), newer: map[client]*rate.Limiter{}}
}

// take counts a request, or else says how long it would have to wait.
func (l *rateLimiter) take(who client, now time.Time) (wait time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.newer) >= generationSize || now.Sub(l.newerSince) > time.Minute {
		l.older, l.newer, l.newerSince = l.newer, map[client]*rate.Limiter{}, now
	}
	bucket := cmp.Or(l.newer[who], l.older[who])
	if bucket == nil {
		bucket = rate.NewLimiter(rate.Limit(l.perMinute)/60, l.perMinute)
	}
	l.newer[who] = bucket
	reservation := bucket.ReserveN(now, 1)
	wait = reservation.DelayFrom(now)
	if wait > 0 {
		reservation.CancelAt(now)
	}
	return wait
}
