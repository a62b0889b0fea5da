package index

import (
	"context"
	"database/sql"
	"iter"
	"maps"
	"slices"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/ranking/query"
)

// A term's lists come from its look-up if they are small, or else from the cache, or else from the database.
// There they can be had in two ways. When the rarer words have left a few documents, inverting the text of
// those again is far less work than reading a common word's postings, and gives the same lists for them.

// The cost of reading, as the bytes of postings that take as long.
const (
	documentCost  = 7 << 10
	rowCost       = 3 << 10
	roundTripCost = 64 << 10
	// textPreference allows for the text serving every later word too, where postings serve only one.
	textPreference = 4
)

// entry is a term, as far as one search has read it.
type entry struct {
	*storedTerm
	segments []entrySegment
}

type entrySegment struct {
	lists    []postings.List
	complete bool             // the lists have every document
	inverted *postings.DocSet // otherwise, those that they were made from; nil if there are no lists yet
	charged  bool             // to the budget
}

func newEntry(t *storedTerm) *entry { return &entry{t, make([]entrySegment, len(t.rows))} }

func (s *entrySegment) covers(docs *postings.DocSet) bool {
	return s.complete || s.inverted != nil && s.inverted.HasAll(docs)
}

type postingsKey struct {
	segment string // its token
	term    query.Term
}

// row is a term of one segment.
type row struct {
	*entry
	seg int
}

func (r row) set(stored []byte) {
	s := &r.segments[r.seg]
	s.lists, s.complete = postings.Decode(r.term, stored), true
}

// read gives the entries lists that cover the sets.
func (d *dictionary) read(ctx context.Context, entries []*entry, within docSets) error {
	// Large postings count however they are read, so that whether a search is refused does not depend on those before it.
	for seg := range within.nonEmpty() {
		for _, e := range entries {
			if s := &e.segments[seg]; !s.charged && e.rows[seg].size > smallPostings {
				s.charged, d.budget = true, d.budget-e.rows[seg].size
			}
		}
	}
	if err := d.checkBudget(); err != nil {
		return err
	}
	missing := d.fillFromMemory(slices.Values(entries), within)
	if len(missing) == 0 {
		return nil
	}
	all := d.fillFromMemory(maps.Values(d.entries), within)
	textCost := documentCost * within.count()
	if textCost < textPreference*costOf(missing) && !slices.ContainsFunc(missing, row.isFilter) {
		words := slices.DeleteFunc(slices.Clone(all), row.isFilter)
		if textCost < costOf(words) {
			return d.invert(ctx, words, within)
		}
	}
	if costOf(all) <= costOf(missing)+roundTripCost { // the later words will probably need the rest
		missing = all
	}
	return d.fetch(ctx, missing)
}

func (r row) isFilter() bool { return postings.IsFilter(r.term.Word) }

func costOf(rows []row) (cost int) {
	for _, r := range rows {
		cost += rowCost + r.rows[r.seg].size
	}
	return cost
}

// fillFromMemory gives the entries their small and cached postings, and lists the rows that are still missing.
func (d *dictionary) fillFromMemory(entries iter.Seq[*entry], within docSets) (missing []row) {
	for e := range entries {
		for seg, docs := range within.nonEmpty() {
			if e.segments[seg].covers(docs) {
				continue
			}
			stored, found := e.rows[seg].small, e.rows[seg].size <= smallPostings
			if !found {
				stored, found = d.cache.postings.Get(postingsKey{d.segments[seg].Token, e.term})
			}
			if found {
				row{e, seg}.set(stored)
			} else {
				missing = append(missing, row{e, seg})
			}
		}
	}
	return missing
}

const fetchSQL = `
	SELECT segment_id, p.word, coalesce(stem, p.word), postings FROM unnest($1::integer[], $2::text[], $3::text[]) wanted (segment, word, root),
	LATERAL (SELECT * FROM search_postings WHERE segment_id = segment AND word = wanted.word AND coalesce(stem, word) = root OFFSET 0) p`

// fetch reads and caches the rows' postings.
func (d *dictionary) fetch(ctx context.Context, missing []row) error {
	var ids pq.Int32Array
	var words, stems pq.StringArray
	for _, r := range missing {
		ids, words, stems = append(ids, d.segmentIDs[r.seg]), append(words, r.term.Word), append(stems, r.term.Stem)
	}
	return d.tx.Each(ctx, fetchSQL, func(rows *sql.Rows) error {
		var id int32
		var term query.Term
		var stored []byte
		if err := rows.Scan(&id, &term.Word, &term.Stem, &stored); err != nil {
			return err
		}
		seg := d.segmentOf(id)
		row{d.entries[term], seg}.set(stored)
		d.cache.postings.Put(postingsKey{d.segments[seg].Token, term}, stored, rowBytes+len(stored))
		return nil
	}, ids, words, stems)
}

// invert makes the rows' lists from the text of the documents in the sets.
func (d *dictionary) invert(ctx context.Context, missing []row, within docSets) error {
	var ids []catalog.RecordID
	for seg, docs := range within.nonEmpty() {
		for doc := range docs.All() {
			ids = append(ids, d.segments[seg].Records[doc])
		}
	}
	documents := make(map[catalog.RecordID]records.Document, len(ids))
	err := records.Reader{Tx: d.tx}.EachDocument(ctx, ids, func(document *records.Document) { documents[document.Record] = *document })
	if err != nil {
		return err
	}
	words := map[string]bool{}
	for _, r := range missing {
		words[r.term.Word] = true
	}
	inverted := make([][]postings.Row, len(d.segments))
	var builder postings.Builder
	for seg, docs := range within.nonEmpty() {
		for doc := range docs.All() {
			document := documents[d.segments[seg].Records[doc]]
			for field := range postings.FilterField {
				builder.AddField(doc, only(words, document.Text.Tokens(field)), document.Languages.Of(field), false)
			}
		}
		inverted[seg] = builder.Rows()
	}
	for _, r := range missing {
		s := &r.segments[r.seg]
		s.lists, s.inverted = nil, within[r.seg]
		if i := slices.IndexFunc(inverted[r.seg], func(made postings.Row) bool { return made.Term == r.term }); i >= 0 {
			s.lists = postings.Decode(r.term, inverted[r.seg][i].Postings)
		}
	}
	return nil
}

func only(words map[string]bool, tokens iter.Seq2[string, query.Token]) iter.Seq2[string, query.Token] {
	return func(yield func(string, query.Token) bool) {
		for word, token := range tokens {
			if words[word] && !yield(word, token) {
				return
			}
		}
	}
}
