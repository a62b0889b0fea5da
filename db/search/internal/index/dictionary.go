package index

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

const (
	// smallPostings is the most bytes that come with the look-up of a term. Larger postings are read
	// only for the segments in which the rarer words have left a match.
	smallPostings = 2048

	// A search may need this many bytes of postings for each record in the index, or leastBudget if that is more.
	budgetPerRecord = 256
	leastBudget     = 64 << 20
	// rowBytes is what a term of a segment counts for, beyond its postings.
	rowBytes = 300
)

var errOverBudget = catalog.Errorf(catalog.Invalid, "That search is too broad: it has too many very common words or short prefixes. Leave some out.")

// dictionary has the terms that one search asks for.
type dictionary struct {
	*Reader
	entries   map[query.Term]*entry
	byPattern map[patternKey][]*entry
	budget    int // in bytes
}

// storedTerm is what a look-up finds of a term. Searches share it.
type storedTerm struct {
	term query.Term
	rows []storedRow // by segment
}

type storedRow struct {
	size  int    // of the postings; 0 if the segment lacks the term
	small []byte // the postings, unless they are large
}

// patternKey is the same for patterns that match the same terms.
type patternKey struct {
	word, equivalents, stems string
	prefix                   bool
}

func keyOf(p *query.Pattern) patternKey {
	return patternKey{p.Word, strings.Join(p.Equivalents, " "), strings.Join(p.Stems, " "), p.Prefix}
}

// lookUp finds every term that the patterns match, in at most one query.
func (r *Reader) lookUp(ctx context.Context, patterns []query.Pattern) (*dictionary, error) {
	d := &dictionary{
		Reader: r, entries: map[query.Term]*entry{}, byPattern: map[patternKey][]*entry{},
		budget: max(leastBudget, budgetPerRecord*r.size),
	}
	var unknown []*query.Pattern
	for i := range patterns {
		key := keyOf(&patterns[i])
		if _, seen := d.byPattern[key]; seen {
			continue
		}
		terms, cached := r.terms.Get(key)
		if !cached {
			unknown = append(unknown, &patterns[i])
		}
		if err := d.add(key, terms); err != nil {
			return nil, err
		}
	}
	if len(unknown) == 0 {
		return d, nil
	}
	found, err := d.readTerms(ctx, unknown)
	if err != nil {
		return nil, err
	}
	for _, p := range unknown {
		key, terms := keyOf(p), slices.DeleteFunc(slices.Clone(found), func(t *storedTerm) bool { return !p.Matches(t.term) })
		if err := d.add(key, terms); err != nil {
			return nil, err
		}
		if size := sizeOf(terms...); size < termCacheBytes/4 { // one short prefix must not empty the cache
			r.terms.Put(key, slices.Clone(terms), rowBytes+size)
		}
	}
	return d, nil
}

// add makes the terms those of a pattern.
func (d *dictionary) add(key patternKey, terms []*storedTerm) error {
	entries := make([]*entry, len(terms))
	for i, t := range terms {
		if d.entries[t.term] == nil {
			d.entries[t.term] = newEntry(t)
			d.budget -= sizeOf(t)
		}
		entries[i] = d.entries[t.term]
	}
	d.byPattern[key] = entries
	return d.checkBudget()
}

func (d *dictionary) checkBudget() error {
	if d.budget < 0 {
		return errOverBudget
	}
	return nil
}

// sizeOf is roughly the memory that the terms take.
func sizeOf(terms ...*storedTerm) (size int) {
	for _, t := range terms {
		for _, row := range t.rows {
			if row.size > 0 {
				size += rowBytes + len(row.small)
			}
		}
	}
	return size
}

// The subqueries keep the planner to one index look-up for each segment and word.
const lookUpSQL = `
	SELECT segment_id, word, coalesce(stem, word), octet_length(postings), CASE WHEN octet_length(postings) <= $6 THEN postings END
	FROM (
		SELECT * FROM search_postings WHERE stem = ANY($3::text[]) AND stem IS NOT NULL
		UNION ALL
		SELECT p.* FROM unnest($1::integer[]) s (id),
		LATERAL (SELECT * FROM search_postings WHERE segment_id = s.id AND word = ANY($2::text[]) OFFSET 0) p
		UNION ALL
		SELECT p.* FROM unnest($4::text[], $5::text[]) prefix (low, high), unnest($1::integer[]) s (id),
		LATERAL (SELECT * FROM search_postings WHERE segment_id = s.id AND word >= low AND word < high OFFSET 0) p
	) found`

// readTerms finds the terms that the patterns match, and perhaps a few more. It stops at the budget.
func (d *dictionary) readTerms(ctx context.Context, patterns []*query.Pattern) (found []*storedTerm, err error) {
	var words, stems, lows, highs pq.StringArray
	for _, p := range patterns {
		if p.Prefix {
			lows, highs = append(lows, p.Word), append(highs, p.Word+string(utf8.MaxRune))
		} else {
			words = append(words, p.Word)
		}
		words, stems = append(words, p.Equivalents...), append(stems, p.Stems...)
		for _, stem := range p.Stems {
			if !query.IsForeignStem(stem) {
				words = append(words, stem) // a word that is its own stem has none stored
			}
		}
	}
	byTerm, budget := map[query.Term]*storedTerm{}, d.budget
	err = d.tx.Each(ctx, lookUpSQL, func(rows *sql.Rows) error {
		var id int32
		var term query.Term
		var row storedRow
		if err := rows.Scan(&id, &term.Word, &term.Stem, &row.size, &row.small); err != nil {
			return err
		}
		if byTerm[term] == nil {
			byTerm[term] = &storedTerm{term, make([]storedRow, len(d.segments))}
			found = append(found, byTerm[term])
		}
		// A term may be found in several ways.
		if stored := &byTerm[term].rows[d.segmentOf(id)]; stored.size == 0 {
			*stored, budget = row, budget-rowBytes-len(row.small)
		}
		if budget < 0 {
			return errOverBudget
		}
		return nil
	}, d.segmentIDs, words, stems, lows, highs, smallPostings)
	return found, err
}

// postingsSize is the bytes of postings that a pattern has.
func (d *dictionary) postingsSize(p *query.Pattern) (size int) {
	for _, e := range d.byPattern[keyOf(p)] {
		for _, row := range e.rows {
			size += row.size
		}
	}
	return size
}

// lists gives, for each segment, those lists that a pattern matches and keep accepts.
// They are sure to have only the documents in the sets.
func (d *dictionary) lists(ctx context.Context, p *query.Pattern, within docSets, keep func(*postings.List) bool) ([][]*postings.List, error) {
	entries := d.byPattern[keyOf(p)]
	if err := d.read(ctx, entries, within); err != nil {
		return nil, err
	}
	lists := make([][]*postings.List, len(d.segments))
	for seg := range within.nonEmpty() {
		for _, e := range entries {
			own := e.segments[seg].lists
			for i := range own {
				if keep(&own[i]) {
					lists[seg] = append(lists[seg], &own[i])
				}
			}
		}
	}
	return lists, ctx.Err()
}
