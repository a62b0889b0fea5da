package topk

import (
	"context"
	"iter"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/ranking"
	"laurel/ranking/query"
)

// Works says which records are of one work. Its slices are indexed by record id.
type Works struct {
	Next  []ranking.RecordID // the records of a work form a ring
	First []ranking.RecordID // the same for all of them
}

// Members appends the records of a record's work that are in the set. With no Works, a record stands alone.
func (w *Works) Members(members []ranking.RecordID, record ranking.RecordID, set *bitset.BitSet) []ranking.RecordID {
	if w == nil {
		return append(members, record)
	}
	for member := record; ; {
		if set.Test(uint(member)) {
			members = append(members, member)
		}
		member = w.Next[member]
		if member == record {
			return members
		}
	}
}

// Entries yields the set's records work by work, or with no Works one by one. It reuses the slice.
func (w *Works) Entries(set *bitset.BitSet) iter.Seq[[]ranking.RecordID] {
	return func(yield func([]ranking.RecordID) bool) {
		var entry []ranking.RecordID
		var done bitset.BitSet // works, by their First
		for record := range set.EachSet() {
			if w != nil {
				if done.Test(uint(w.First[record])) {
					continue
				}
				done.Set(uint(w.First[record]))
			}
			entry = w.Members(entry[:0], ranking.RecordID(record), set)
			if !yield(entry) {
				return
			}
		}
	}
}

// Count counts the works that have a record in the set.
func (w *Works) Count(set *bitset.BitSet) int {
	works := bitset.New(uint(len(w.First)))
	for record := range set.EachSet() {
		works.Set(uint(w.First[record]))
	}
	return int(works.Count())
}

// complete adds to some of the matches those that share a work with one of them.
func (w *Works) complete(some, matches *bitset.BitSet) {
	whole := bitset.New(matches.Len())
	var members []ranking.RecordID
	for record := range some.EachSet() {
		if !whole.Test(record) {
			members = w.Members(members[:0], ranking.RecordID(record), matches)
			for _, member := range members {
				whole.Set(uint(member))
			}
		}
	}
	some.InPlaceUnion(whole)
}

// candidates scores records. They have no code, year or filing: Ranks stands in for those.
func (s *Search) candidates(ctx context.Context, records []ranking.RecordID) (_ []ranking.Candidate, err error) {
	var scores []query.Relevance
	if s.Scored {
		if scores, err = s.Matches.Score(ctx, records); err != nil {
			return nil, err
		}
	}
	candidates := make([]ranking.Candidate, len(records))
	for i, record := range records {
		candidates[i] = ranking.Candidate{Record: record, Relevance: 1, Standing: s.Popularity.Of(record)}
		if scores != nil {
			candidates[i].Relevance = scores[i].Value()
		}
	}
	return candidates, nil
}

func (s *Search) keyOf(c *ranking.Candidate) Key {
	return s.key(c.Relevance, c.Standing, s.Ranks[c.Record])
}

// combine makes one result of an entry's records.
func (s *Search) combine(candidates []ranking.Candidate) ranking.Candidate {
	if len(candidates) == 1 {
		return candidates[0]
	}
	members := make([]*ranking.Candidate, len(candidates))
	for i := range candidates {
		members[i] = &candidates[i]
	}
	slices.SortFunc(members, func(a, b *ranking.Candidate) int { return s.keyOf(a).compare(s.keyOf(b)) })
	return ranking.Group(members)
}

// OnePerWork gives the first k records of the set by a key that is known in advance, taking only the first of each work.
func (w *Works) OnePerWork(set *bitset.BitSet, k int, keyOf func(ranking.RecordID) Key) []ranking.RecordID {
	best := queue{k: k}
	for entry := range w.Entries(set) {
		first, firstKey := entry[0], keyOf(entry[0])
		for _, record := range entry[1:] {
			if key := keyOf(record); key.before(firstKey) {
				first, firstKey = record, key
			}
		}
		best.add(firstKey, first)
	}
	return best.sorted()
}
