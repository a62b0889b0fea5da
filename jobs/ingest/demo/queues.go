package demo

import (
	"crypto/sha256"
	"math/rand/v2"
	"slices"
)

// queue gives the collection reports something to find. A few titles that are out at a
// branch gain a long queue there, and a few that stay on one branch's shelf are asked for at another.
func (s *simulation) queue() {
	const queued, requested = 9, 7
	s.random = rand.New(rand.NewChaCha8(sha256.Sum256([]byte("queues"))))
	copies, lately := map[*record][]*item{}, map[*item]bool{}
	for _, it := range s.items {
		copies[it.record] = append(copies[it.record], it)
	}
	for _, l := range s.loans {
		lately[l.item] = lately[l.item] || l.checkout.After(s.now.Add(-90*day))
	}
	var allOut, idle []*item
	for i := range s.records {
		switch held := copies[&s.records[i]]; {
		case len(held) == 0:
		case len(held) <= 3 && !slices.ContainsFunc(held, func(it *item) bool { return it.status != "Checked out" }):
			allOut = append(allOut, held[0])
		case len(held) == 1 && !lately[held[0]]:
			idle = append(idle, held[0])
		}
	}
	for _, it := range s.some(allOut, queued) {
		for range 3*len(copies[it.record]) + 1 + s.random.IntN(8) {
			s.holds = append(s.holds, hold{item: it, placed: s.now.Add(-s.between(day/4, 6*day))})
		}
	}
	for i, it := range s.some(idle, requested) {
		pickup := []string{Branch, "MAPLE", "ORCHARD"}[i%3]
		s.holds = append(s.holds, hold{item: it, pickup: pickup, placed: s.now.Add(-s.between(day, 20*day))})
	}
}

// some picks up to n of the items at random.
func (s *simulation) some(items []*item, n int) []*item {
	s.random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items[:min(n, len(items))]
}
