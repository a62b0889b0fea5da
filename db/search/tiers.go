package search

import (
	"sync"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

const (
	// longestIDList is the largest set that is sent as a list of ids, which PostgreSQL can look up.
	longestIDList = 10_000
	// longestIDFilter is the same for a set that only filters rows: a long list is slow to plan.
	longestIDFilter = 200
)

// recordSet is a set of records in a form that a query can test.
type recordSet struct {
	ids     []catalog.RecordID // nil for a large set
	bitmap  []byte             // nil for a small one
	outside bool               // the set is every other record
}

// newRecordSet takes ids in ascending order.
func newRecordSet(ids []catalog.RecordID) (set recordSet) {
	if len(ids) <= longestIDList {
		set.ids = ids
	}
	if len(ids) > longestIDFilter {
		set.bitmap = make([]byte, ids[len(ids)-1]/8+2) // ends in a spare zero, for ids beyond the last
		for _, id := range ids {
			set.bitmap[id/8] |= 1 << (id % 8)
		}
	}
	return set
}

// condition tests for the set. filterOnly says that the rows are found some other way.
func (set recordSet) condition(args *bind.Args, filterOnly bool) string {
	var inside string
	if set.bitmap == nil || set.ids != nil && !filterOnly {
		inside = "record_id = ANY(" + bind.IDs(args, set.ids) + ")"
	} else {
		inside = "get_bit(" + args.Bytes(set.bitmap) + ", least(record_id, " + args.Int(8*len(set.bitmap)-1) + ")) = 1"
	}
	if set.outside {
		return "NOT " + inside
	}
	return inside
}

// tier is the records within a range of popularity. It is either small, or all equally popular.
type tier struct {
	holds   func(ranking.Standing) bool
	small   bool
	records func() recordSet
}

// tiersOf divides all records into tiers, the most popular first. byWeight also
// parts records that are equally popular on different weights of badges.
func tiersOf(popularity *ranking.Popularity, byWeight bool, small int) []tier {
	compare := func(a, b ranking.Standing) int {
		if !byWeight && a.Popularity() == b.Popularity() {
			return 0
		}
		return a.Compare(b)
	}
	var equals []ranking.Level
	for _, level := range popularity.Levels() {
		if last := len(equals) - 1; last >= 0 && compare(equals[last].Standing, level.Standing) == 0 {
			equals[last].Count += level.Count
		} else {
			equals = append(equals, level)
		}
	}

	var tiers []tier
	for len(equals) > 0 {
		n, size := 1, equals[0].Count
		for ; n < len(equals) && size+equals[n].Count <= small; n++ {
			size += equals[n].Count
		}
		first, last := equals[0].Standing, equals[n-1].Standing
		holds := func(s ranking.Standing) bool { return compare(first, s) <= 0 && compare(s, last) <= 0 }
		tiers = append(tiers, tier{holds, size <= small,
			sync.OnceValue(func() recordSet { return newRecordSet(popularity.Records(holds)) })})
		equals = equals[n:]
	}
	return append(tiers, tier{
		holds: func(s ranking.Standing) bool { return s.Weight == 0 },
		records: sync.OnceValue(func() recordSet {
			set := newRecordSet(popularity.Records(func(ranking.Standing) bool { return true }))
			set.outside = true
			return set
		}),
	})
}

// leaders are the most popular records.
type leaders struct {
	records recordSet
	next    float64 // the highest popularity among the others
}

// leadersOf goes down the levels of popularity until it has enough records, or all that have a badge.
func leadersOf(popularity *ranking.Popularity, enough int) leaders {
	var l leaders
	size, least := 0, 0.0
	for _, level := range popularity.Levels() {
		if size >= enough && level.Popularity() < least {
			l.next = level.Popularity()
			break
		}
		size, least = size+level.Count, level.Popularity()
	}
	l.records = newRecordSet(popularity.Records(func(s ranking.Standing) bool { return s.Popularity() > l.next }))
	return l
}
