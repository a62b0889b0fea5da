package index

import (
	"cmp"
	"context"
	"iter"
	"maps"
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
	docs       docSets
	scorer     *query.Scorer        // nil with no query
	scoring    [][][]*postings.List // by the scorer's pattern and then by segment; nil until needed
	scores     map[catalog.RecordID]query.Relevance
}

// Match finds every record that meets the condition.
func (r *Reader) Match(ctx context.Context, condition Condition) (_ *Matches, err error) {
	m := &Matches{scores: map[catalog.RecordID]query.Relevance{}}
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
	if m.docs, err = root.match(ctx, m.dictionary, r.live); err != nil {
		return nil, err
	}
	for _, test := range condition.Tests {
		m.docs = r.passing(m.docs, test)
	}
	m.Records = r.recordsOf(m.docs)
	return m, nil
}

// Narrow gives some of the matches, for work that the rest do not need.
func (m *Matches) Narrow(keep func(catalog.RecordID) bool) *Matches {
	d := m.dictionary
	docs := d.passing(m.docs, keep)
	return &Matches{Records: d.recordsOf(docs), dictionary: d, docs: docs, scorer: m.scorer, scores: m.scores}
}

// passing gives the documents whose records pass a test.
func (s *snapshot) passing(sets docSets, test func(catalog.RecordID) bool) docSets {
	return sets.keep(func(seg int, doc postings.Doc) bool { return test(s.segments[seg].Records[doc]) })
}

func (s *snapshot) recordsOf(sets docSets) *bitset.BitSet {
	if slices.Equal(sets, s.live) {
		return s.all.Clone()
	}
	set := s.newSet()
	words := set.Words() // quicker than set.Set, which must allow for growing
	for seg, docs := range sets {
		records := s.segments[seg].Records
		for _, doc := range docs.Docs {
			record := uint32(records[doc])
			words[record/64] |= 1 << (record % 64)
		}
	}
	return set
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
	if err := d.read(ctx, slices.Collect(maps.Values(d.entries)), m.docs); err != nil {
		return nil, err
	}
	values := make(map[string]Value, len(d.entries))
	for term, e := range d.entries {
		bySegment, label := make([]*postings.List, len(m.docs)), ""
		for seg := range m.docs.nonEmpty() {
			if lists := e.segments[seg].lists; len(lists) > 0 {
				bySegment[seg], label = &lists[0], cmp.Or(label, lists[0].Label())
			}
		}
		values[term.Word] = Value{label, m.within(bySegment), func() int { return m.countWithin(bySegment) }}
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
			records := m.dictionary.segments[seg].Records
			for doc := range list.Within(m.docs[seg]) {
				if !yield(records[doc]) {
					return
				}
			}
		}
	}
}
