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
	dictionary *dictionary
	docs       docSets
	records    *bitset.BitSet       // nil until needed
	scorer     *query.Scorer        // nil with no query
	scoring    [][][]*postings.List // by the scorer's pattern and then by segment; nil until needed
	scores     map[catalog.RecordID]query.Relevance

	gaveWholeTitles bool // as Contenders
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
	return m, nil
}

// Count is far quicker than counting Records.
func (m *Matches) Count() int { return m.docs.count() }

// Has reports whether a record is one of the matches.
func (m *Matches) Has(record catalog.RecordID) bool {
	if !m.dictionary.Has(record) {
		return false
	}
	at := m.dictionary.locations[record]
	return m.docs[at.segment-1].Has(at.doc)
}

// Records is the matches by record id.
func (m *Matches) Records() *bitset.BitSet {
	if m.records != nil {
		return m.records
	}
	if d := m.dictionary; slices.Equal(m.docs, d.live) {
		m.records = d.all.Clone()
	} else {
		m.records = d.newSet()
		d.addRecords(m.records, m.docs)
	}
	return m.records
}

// passing gives the documents whose records pass a test.
func (s *snapshot) passing(sets docSets, test func(catalog.RecordID) bool) docSets {
	return sets.keep(func(seg int, doc postings.Doc) bool { return test(s.segments[seg].Records[doc]) })
}

// addRecords takes a set from newSet.
func (s *snapshot) addRecords(to *bitset.BitSet, sets docSets) {
	words := to.Words() // quicker than to.Set, which must allow for growing
	for seg, docs := range sets.nonEmpty() {
		records := s.segments[seg].Records
		for doc := range docs.All() {
			record := uint32(records[doc])
			words[record/64] |= 1 << (record % 64)
		}
	}
}

// docsOf takes records that are in the index.
func (s *snapshot) docsOf(records *bitset.BitSet) docSets {
	found := make([]*postings.Bits, len(s.segments))
	for record := range records.EachSet() {
		at := s.locations[record]
		if found[at.segment-1] == nil {
			found[at.segment-1] = postings.NewBits()
		}
		found[at.segment-1].Add(at.doc)
	}
	sets := make(docSets, len(found))
	for seg, bits := range found {
		sets[seg] = bits.Set()
	}
	return sets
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
