// Package overlap works out what loan counts add to each other and to single
// loans, so that no loan is counted twice.
package overlap

import (
	"cmp"
	"slices"
	"time"

	"laurel/db/catalog"
)

const (
	// slack is the overlap that is ignored, since time zones or one day named by two periods could cause it.
	slack = 25 * time.Hour
	// logDelay is how long before a count ends the single loans may stop, and still be taken to reach its end.
	logDelay = 31 * 24 * time.Hour
	// epsilon is what is left of a count through rounding alone.
	epsilon = 1e-6
)

// Span is the time from Start up to, but not including, End.
type Span struct{ Start, End time.Time }

func (s Span) length() time.Duration { return s.End.Sub(s.Start) }

// shareIn is how much of s lies within outer, from 0 to 1.
func (s Span) shareIn(outer Span) float64 {
	common := min(s.length(), outer.length(), s.End.Sub(outer.Start), outer.End.Sub(s.Start))
	switch {
	case common < 0 || !s.Start.Before(outer.End):
		return 0
	case common == s.length():
		return 1
	case common <= slack:
		return 0
	case s.length()-common <= slack:
		return 1
	}
	return float64(common) / float64(s.length())
}

// Count is a number of loans of one record. A single loan is a Count of 1 whose span has no length.
type Count struct {
	Span
	Item    int32             // 0 for any
	Library catalog.LibraryID // 0 for any
	Loans   float64
}

// Resolver knows what the counts of all records have in common.
type Resolver struct {
	upward map[catalog.LibraryID][]catalog.LibraryID
	log    Span
}

// New takes the libraries, and the span from the first single loan to the last, which is zero if there are none.
func New(tree catalog.Tree, log Span) Resolver {
	r := Resolver{upward: map[catalog.LibraryID][]catalog.LibraryID{}, log: log}
	for _, id := range tree.IDs() {
		r.upward[id] = tree.Upward(id)
	}
	return r
}

// Net gives, for each of a record's counts, the loans that neither the single loans
// nor a narrower count hold, and the part of its span in which those must lie.
func (r Resolver) Net(counts, singles []Count) []Count {
	order := make([]int, len(counts))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return r.narrowerFirst(counts[i], counts[j]) })
	net, known := make([]Count, len(counts)), slices.Clone(singles)
	var narrower []Count
	for _, i := range order {
		rest := counts[i]
		rest.Loans, known = r.deduct(rest, known)
		if rest.Loans > 0 {
			rest.Span = r.uncovered(rest, narrower)
			known = append(known, rest)
		}
		net[i], narrower = rest, append(narrower, counts[i])
	}
	return net
}

func (r Resolver) narrowerFirst(a, b Count) int {
	return cmp.Or(
		cmp.Compare(a.length().Round(2*slack), b.length().Round(2*slack)),
		cmp.Compare(b.Item, a.Item),
		cmp.Compare(len(r.upward[b.Library]), len(r.upward[a.Library])),
		a.Start.Compare(b.Start), a.End.Compare(b.End), cmp.Compare(a.Library, b.Library), cmp.Compare(a.Loans, b.Loans))
}

// deduct takes from a count the known loans that could be its own. Those take on its
// item and library, so that another item's or another branch's count cannot deduct them too.
func (r Resolver) deduct(count Count, known []Count) (float64, []Count) {
	left := count.Loans
	// Loans that are certainly its own come first.
	for _, certain := range []bool{true, false} {
		for i := range known {
			other := known[i]
			if left <= epsilon || !r.mayShare(count, other) || r.includes(count, other) != certain {
				continue
			}
			taken := min(left, other.Loans*other.shareIn(count.Span))
			left -= taken
			if taken > 0 && !certain {
				known[i].Loans -= taken
				other.Item, other.Loans = cmp.Or(other.Item, count.Item), taken
				if r.covers(other.Library, count.Library) {
					other.Library = count.Library
				}
				known = append(known, other)
			}
		}
	}
	if left <= epsilon {
		return 0, known
	}
	return left, known
}

// uncovered trims from a count's span the ends that narrower counts, or the single loans, account for.
func (r Resolver) uncovered(count Count, narrower []Count) Span {
	var covered []Span
	for _, other := range narrower {
		if r.mayShare(count, other) {
			covered = append(covered, other.Span)
		}
	}
	if count.End.Sub(r.log.End) <= logDelay {
		covered = append(covered, Span{r.log.Start, count.End})
	}
	span := count.Span
	for trimmed := true; trimmed; {
		trimmed = false
		for _, c := range covered {
			if c.Start.Before(span.End) && span.End.Sub(c.End) <= slack {
				span.End, trimmed = c.Start, true
			}
			if c.End.After(span.Start) && c.Start.Sub(span.Start) <= slack {
				span.Start, trimmed = c.End, true
			}
		}
		if span.length() <= slack {
			return count.Span
		}
	}
	return span
}

func (r Resolver) covers(outer, inner catalog.LibraryID) bool {
	return outer == 0 || outer == inner || slices.Contains(r.upward[inner], outer)
}

// includes reports whether outer's item and library take in inner's.
func (r Resolver) includes(outer, inner Count) bool {
	return (outer.Item == 0 || outer.Item == inner.Item) && r.covers(outer.Library, inner.Library)
}

// mayShare reports whether one loan could belong to both, as far as items and libraries go.
func (r Resolver) mayShare(a, b Count) bool {
	return (a.Item == 0 || b.Item == 0 || a.Item == b.Item) && (r.covers(a.Library, b.Library) || r.covers(b.Library, a.Library))
}
