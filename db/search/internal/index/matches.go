package index

import (
	"context"
	"iter"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// Condition says which records are wanted. Its zero value wants them all.
type Condition struct {
	Query *query.Query // nil for none
	// Filters must all hold. Each is a list of filter words, of which a record must have one.
	Filters [][]string
	// Excluded are filter words that a record must not have.
	Excluded []string
	// Tests must all pass. They are for what the postings do not know, such as years and badges.
	Tests []func(catalog.RecordID) bool
}

// Matches are the records that meet a condition.
type Matches struct {
	Records *bitset.BitSet

	dictionary *dictionary
	docs       []*postings.DocSet   // by segment
	scorer     *query.Scorer        // nil with no query
	scoring    [][][]*postings.List // by segment and then by the scorer's pattern; nil until needed
}

// Match finds every record that meets the condition.
func (r *Reader) Match(ctx context.Context, condition Condition) (_ *Matches, err error) {
	m := &Matches{docs: make([]*postings.DocSet, len(r.segments)), scoring: make([][][]*postings.List, len(r.segments))}
	var root allOf
	var patterns []query.Pattern
	if q := condition.Query; q != nil {
		root, m.scorer = append(root, compile(q.Root)), q.Scorer()
		patterns = slices.Clone(m.scorer.Patterns())
	}
	for _, words := range condition.Filters {
		var options anyOf
		for _, word := range words {
			options = append(options, filterTerm(word))
		}
		root = append(root, options)
	}
	for _, word := range condition.Excluded {
		root = append(root, not{filterTerm(word)})
	}
	if m.dictionary, err = r.lookUp(ctx, root.appendPatterns(patterns)); err != nil {
		return nil, err
	}
	for i, seg := range r.segments {
		docs, err := root.match(ctx, segmentSearch{m.dictionary, i}, seg.live)
		if err != nil {
			return nil, err
		}
		for _, test := range condition.Tests {
			docs = docs.Keep(func(doc postings.Doc) bool { return test(seg.records[doc]) })
		}
		m.docs[i] = docs
	}
	m.Records = r.recordsOf(m.docs)
	return m, nil
}

// recordsOf takes a set of documents for each segment.
func (s *snapshot) recordsOf(sets []*postings.DocSet) *bitset.BitSet {
	if slices.EqualFunc(sets, s.segments, func(set *postings.DocSet, seg *segment) bool { return set == seg.live }) {
		return s.all.Clone()
	}
	records := s.newSet()
	for i, set := range sets {
		for _, doc := range set.Docs {
			records.Set(uint(s.segments[i].records[doc]))
		}
	}
	return records
}

// Value is a filter word, and the matches that have it.
type Value struct {
	Label   string
	Records iter.Seq[catalog.RecordID]
	Count   func() int // far quicker than counting Records
}

// Values finds which of the matches have each of the filter words, and each word under the prefixes.
func (m *Matches) Values(ctx context.Context, words, prefixes []string) (map[string]Value, error) {
	var patterns []query.Pattern
	for i, word := range slices.Concat(words, prefixes) {
		patterns = append(patterns, query.Pattern{Word: word, Prefix: i >= len(words)})
	}
	d, err := m.dictionary.lookUp(ctx, patterns)
	if err != nil {
		return nil, err
	}
	lists := map[string][]*postings.List{} // by word, and then by segment
	labels := map[string]string{}
	for seg, entries := range d.entries {
		if len(m.docs[seg].Docs) == 0 {
			continue
		}
		if err := d.read(ctx, d.segments[seg], entries); err != nil {
			return nil, err
		}
		for _, e := range entries {
			if lists[e.term.Word] == nil {
				lists[e.term.Word], labels[e.term.Word] = make([]*postings.List, len(d.entries)), e.lists[0].Label()
			}
			lists[e.term.Word][seg] = &e.lists[0]
		}
	}
	values := make(map[string]Value, len(lists))
	for word, bySegment := range lists {
		values[word] = Value{labels[word], m.within(bySegment), func() int { return m.countWithin(bySegment) }}
	}
	return values, nil
}

func (m *Matches) countWithin(bySegment []*postings.List) (n int) {
	for seg, list := range bySegment {
		if list != nil {
			n += list.Count(m.docs[seg])
		}
	}
	return n
}

// within yields the matches that are in their segment's list, if it has one.
func (m *Matches) within(bySegment []*postings.List) iter.Seq[catalog.RecordID] {
	return func(yield func(catalog.RecordID) bool) {
		for seg, list := range bySegment {
			if list == nil {
				continue
			}
			records := m.dictionary.segments[seg].records
			for doc := range list.Within(m.docs[seg]) {
				if !yield(records[doc]) {
					return
				}
			}
		}
	}
}
