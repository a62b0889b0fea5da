package demo

import (
	"crypto/sha256"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"laurel/ranking"
)

const (
	day     = 24 * time.Hour
	year    = 365 * day
	history = 2 * year // how far back usage goes

	loanPeriod   = 21 * day
	loansPerCopy = 14 // in a year, before a branch buys another
	mostCopies   = 5
)

type item struct {
	barcode, library, location, status string
	record                             *record
	active, due                        time.Time
}

type loan struct {
	item              *item
	checkout, checkin time.Time // checkin is zero while it is out
	renewal           bool
}

type hold struct {
	item                      *item  // the copy that it waits for
	pickup                    string // empty for the copy's library
	placed, filled, cancelled time.Time
}

type use struct {
	item *item
	used time.Time
}

// simulation is the life of every copy up to now. Its times depend on now only by
// their distance from it, so an id names the same event on any day.
type simulation struct {
	random  *rand.Rand
	now     time.Time
	records []record
	created []time.Time // by record
	items   []*item
	loans   []loan
	holds   []hold
	uses    []use
}

func simulate(records []record, now time.Time) *simulation {
	s := &simulation{now: now, records: records}
	newest := slices.MaxFunc(records, func(a, b record) int { return a.year - b.year }).year
	for i := range records {
		r := &records[i]
		// A seed for each record, so that adding a title leaves the others' usage as it was.
		s.random = rand.New(rand.NewChaCha8(sha256.Sum256([]byte(r.title + r.author + string(r.format.code)))))
		created := now.Add(-time.Duration(min(newest-r.year, 8))*year - s.between(120*day, 300*day))
		s.created = append(s.created, created)
		if !r.online() {
			s.stock(r, created)
		}
	}
	s.queue()
	return s
}

func (s *simulation) between(least, most time.Duration) time.Duration {
	return (least + time.Duration(s.random.Float64()*float64(most-least))).Truncate(time.Second)
}

func (s *simulation) chance(p float64) bool { return s.random.Float64() < p }

// wait is the time until something that happens so many times a year.
func (s *simulation) wait(perYear float64) time.Duration {
	return time.Duration(min(s.random.ExpFloat64()/perYear, 10) * float64(year)).Truncate(time.Second)
}

// stock gives each branch the copies that its readers call for. The first branch has everything.
func (s *simulation) stock(r *record, created time.Time) {
	first := true
	for _, branch := range libraries {
		if branch.size == 0 {
			continue
		}
		demand := branch.demand(r) * (0.7 + 0.6*s.random.Float64())
		if !first && !s.chance(demand/4) {
			continue
		}
		copies := min(1+int(demand/loansPerCopy), mostCopies)
		for range copies {
			it := &item{
				barcode: strconv.Itoa(31000000 + len(s.items)), library: branch.code, location: r.section.location,
				status: "Available", record: r, active: created.Add(s.between(day, 14*day)),
			}
			if first && r.format.code == ranking.FormatBook && slices.Contains(staffPicks, r.title) {
				it.location = staffPicksLocation
			}
			s.items = append(s.items, it)
			s.circulate(it, demand/float64(copies))
			s.consult(it, demand/float64(copies))
			if !first && it.status == "Available" && s.chance(0.03) {
				it.status = []string{"In transit", "Missing", "Damaged"}[s.random.IntN(3)]
			}
			first = false
		}
	}
}

func (s *simulation) start(it *item) time.Time {
	if earliest := s.now.Add(-history); it.active.Before(earliest) {
		return earliest
	}
	return it.active
}

// circulate lends a copy again and again, and leaves it with the status that follows.
func (s *simulation) circulate(it *item, perYear float64) {
	for at := s.start(it).Add(s.wait(perYear)); at.Before(s.now); {
		wanted := s.chance(min(perYear/25, 0.8))
		back := s.lend(it, at, false)
		if !wanted && back.Before(s.now) && s.chance(0.15) {
			back = s.lend(it, back, true)
		}
		next := back.Add(s.wait(perYear * 1.5))
		if wanted {
			next = s.reserve(it, at, back)
		}
		at = next
	}
}

// lend makes one loan and returns when it ends, which may be after now.
func (s *simulation) lend(it *item, at time.Time, renewal bool) time.Time {
	back := at.Add(s.between(6*day, loanPeriod))
	s.loans = append(s.loans, loan{item: it, checkout: at, checkin: s.ifPast(back), renewal: renewal})
	if !back.Before(s.now) {
		it.status, it.due = "Checked out", at.Add(loanPeriod)
	}
	return back
}

// reserve places a hold while the copy is out, and returns when the copy is next lent.
func (s *simulation) reserve(it *item, out, back time.Time) time.Time {
	placed, collected := out.Add(s.between(0, back.Sub(out))), back.Add(s.between(day, 4*day))
	switch {
	case !placed.Before(s.now):
	case s.chance(0.1):
		s.holds = append(s.holds, hold{item: it, placed: placed, cancelled: s.ifPast(back)})
	default:
		s.holds = append(s.holds, hold{item: it, placed: placed, filled: s.ifPast(collected)})
		if back.Before(s.now) && !collected.Before(s.now) {
			it.status = "On holds shelf"
		}
	}
	return collected
}

// consult has readers use a copy in the building, whenever it is not out.
func (s *simulation) consult(it *item, loansPerYear float64) {
	if it.record.section != nonfiction && !slices.Contains(it.record.subjects, "Picture books") {
		return
	}
	first := len(s.loans)
	for first > 0 && s.loans[first-1].item == it {
		first--
	}
	for at := s.start(it).Add(s.wait(loansPerYear)); at.Before(s.now); at = at.Add(s.wait(loansPerYear)) {
		if !slices.ContainsFunc(s.loans[first:], func(l loan) bool { return l.covers(at) }) {
			s.uses = append(s.uses, use{it, at})
		}
	}
}

func (l loan) covers(t time.Time) bool {
	return !t.Before(l.checkout) && (l.checkin.IsZero() || t.Before(l.checkin))
}

// ifPast is t if it has happened, and otherwise the zero time.
func (s *simulation) ifPast(t time.Time) time.Time {
	if t.Before(s.now) {
		return t
	}
	return time.Time{}
}
