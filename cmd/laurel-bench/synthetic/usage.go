package synthetic

import (
	"fmt"
	"iter"
	"sort"
	"strconv"
	"time"
)

const (
	day     = 24 * time.Hour
	history = 4 * 365 * day
)

var (
	itemColumns = []string{"barcode", "record", "owner", "call_number", "location", "circ_modifier", "status", "active"}
	loanColumns = []string{"id", "barcode", "library", "checkout", "checkin", "renewal"}
	holdColumns = []string{"id", "record", "pickup_library", "placed", "filled", "cancelled"}

	locations   = []string{"Stacks", "Fiction", "Children", "Media", "New books", "Storage"}
	modifiers   = []string{"book", "media", "express"}
	unavailable = []string{"Checked out", "In transit", "On holds shelf", "Missing"}
)

func barcode(item int) string { return strconv.FormatInt(30_000_000_000_000+int64(item), 10) }

func (l Library) rankOf(item int) int {
	return sort.Search(l.Records, func(rank int) bool { return l.firstItem(rank+1) > item })
}

func (l Library) itemRows() iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for rank := range l.Records {
			for item, end := l.firstItem(rank), l.firstItem(rank+1); item < end; item++ {
				if !yield(l.itemRow(rank, item, 0)) {
					return
				}
			}
		}
	}
}

// itemRow is an item as first exported, or as it is after a night on which it changed.
func (l Library) itemRow(rank, item, night int) []string {
	d, record := l.rng(items, item), l.recordAt(rank)
	owner, location, status := d.branch(), pick(d, locations), "Available"
	if d.chance(0.12) {
		status = pick(d, unavailable)
	}
	switch {
	case night > 0 && status == "Available":
		status = unavailable[0]
	case night > 0:
		status = "Available"
	}
	class := scramble(uint64(record))
	callNumber := fmt.Sprintf("%03d.%d %c%d", class%1000, class>>10%1000, 'A'+rune(class>>20%26), class>>30%1000)
	active := l.Now.Add(-history - time.Duration(d.IntN(3000))*day)
	return []string{barcode(item), recordID(record), owner, callNumber, location, pick(d, modifiers), status, active.UTC().Format(time.DateOnly)}
}

// eventRow makes the row of a loan or hold of the record at a rank of demand.
type eventRow func(d rng, id string, rank int, at time.Time) []string

// events spreads so many events over the span before Now, in order of time, as a library exports them.
func (l Library) events(s stream, first, count int, span time.Duration, row eventRow) iter.Seq[[]string] {
	return each(count, func(n int) []string {
		d := l.rng(s, first+n)
		at := l.Now.Add(-time.Duration(float64(span) * float64(count-n) / float64(count)))
		return row(d, strconv.Itoa(first+n+1), l.demand().draw(d), at)
	})
}

func (l Library) loanRow(d rng, id string, rank int, at time.Time) []string {
	first := l.firstItem(rank)
	item := first + d.IntN(l.firstItem(rank+1)-first)
	desk := l.rng(items, item).branch()
	if d.chance(0.1) {
		desk = d.branch()
	}
	return []string{id, barcode(item), desk, l.stamp(at), l.stamp(d.weeksAfter(at)), strconv.FormatBool(d.chance(0.1))}
}

func (l Library) holdRow(d rng, id string, rank int, at time.Time) []string {
	filled, cancelled := l.stamp(d.weeksAfter(at)), ""
	if d.chance(0.12) {
		filled, cancelled = cancelled, filled
	}
	return []string{id, recordID(l.recordAt(rank)), d.branch(), l.stamp(at), filled, cancelled}
}

func (d rng) weeksAfter(t time.Time) time.Time {
	return t.Add(2*day + time.Duration(d.Int64N(int64(26*day))))
}

// stamp is empty for what has not happened yet.
func (l Library) stamp(t time.Time) string {
	if t.After(l.Now) {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}
