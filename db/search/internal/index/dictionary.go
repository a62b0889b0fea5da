package index

import (
	"context"
	"database/sql"
	"slices"
	"unicode/utf8"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

const (
	// smallPostings is the most bytes that come with the look-up of a term. Larger postings are read
	// only for the segments in which the rarer words have left a match, and are cached.
	smallPostings = 2048

	// A search may hold this many bytes of postings for each record in the index, or leastBudget if that is more.
	budgetPerRecord = 256
	leastBudget     = 64 << 20
	// entryBytes is what a term of a segment counts for, beyond its postings.
	entryBytes = 300
)

var errOverBudget = catalog.Errorf(catalog.Invalid, "That search is too broad: it has too many very common words or short prefixes. Leave some out.")

// dictionary has the terms that one search asks for.
type dictionary struct {
	*Reader
	entries [][]*entry // by segment
	budget  int        // in bytes
}

// entry is a term of one segment.
type entry struct {
	term  query.Term
	size  int             // of its postings
	lists []postings.List // nil until they are read
}

type postingsKey struct {
	segment string // its token
	term    query.Term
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

// lookUp finds every term that the patterns match, in one query.
func (r *Reader) lookUp(ctx context.Context, patterns []query.Pattern) (*dictionary, error) {
	d := &dictionary{Reader: r, entries: make([][]*entry, len(r.segments)), budget: max(leastBudget, budgetPerRecord*r.size)}
	if len(patterns) == 0 {
		return d, nil
	}
	var ids pq.Int32Array
	for _, seg := range r.segments {
		ids = append(ids, seg.id)
	}
	var words, stems, lows, highs pq.StringArray
	for _, p := range patterns {
		switch {
		case p.Prefix && !slices.Contains(lows, p.Word):
			lows, highs = append(lows, p.Word), append(highs, p.Word+string(utf8.MaxRune))
		default:
			words, stems = append(append(words, p.Word), p.Equivalents...), append(stems, p.Stems...)
			for _, stem := range p.Stems {
				if !query.IsForeignStem(stem) {
					words = append(words, stem) // a word that is its own stem has none stored
				}
			}
		}
	}
	seen := map[postingsKey]bool{} // a term may be found in several ways
	err := r.tx.Each(ctx, lookUpSQL, func(rows *sql.Rows) error {
		var id int32
		var small []byte
		e := &entry{}
		if err := rows.Scan(&id, &e.term.Word, &e.term.Stem, &e.size, &small); err != nil {
			return err
		}
		seg, _ := slices.BinarySearch(ids, id)
		if key := (postingsKey{r.segments[seg].token, e.term}); !seen[key] {
			seen[key], e.lists = true, postings.Decode(e.term, small)
			d.entries[seg] = append(d.entries[seg], e)
		}
		return d.spend(entryBytes + len(small))
	}, ids, words, stems, lows, highs, smallPostings)
	return d, err
}

func (d *dictionary) spend(bytes int) error {
	d.budget -= bytes
	if d.budget < 0 {
		return errOverBudget
	}
	return nil
}

// size is the bytes of postings that a pattern has in a segment.
func (d *dictionary) size(seg int, p *query.Pattern) (size int) {
	for _, e := range d.entries[seg] {
		if p.Matches(e.term) {
			size += e.size
		}
	}
	return size
}

// lists gives those lists of a segment that a pattern matches and keep accepts.
func (d *dictionary) lists(ctx context.Context, seg int, p *query.Pattern, keep func(*postings.List) bool) ([]*postings.List, error) {
	var matched []*entry
	for _, e := range d.entries[seg] {
		if p.Matches(e.term) {
			matched = append(matched, e)
		}
	}
	if err := d.read(ctx, d.segments[seg], matched); err != nil {
		return nil, err
	}
	var lists []*postings.List
	for _, e := range matched {
		for i := range e.lists {
			if keep(&e.lists[i]) {
				lists = append(lists, &e.lists[i])
			}
		}
	}
	return lists, nil
}

// read gives the entries that lack them their large postings, from the cache or else from the database.
func (d *dictionary) read(ctx context.Context, seg *segment, entries []*entry) error {
	var words pq.StringArray
	missing := map[query.Term]*entry{}
	for _, e := range entries {
		if e.lists != nil {
			continue
		}
		// Cached postings count too, so that whether a search is refused does not depend on those before it.
		if err := d.spend(e.size); err != nil {
			return err
		}
		var cached bool
		e.lists, cached = d.cache.postings.Get(postingsKey{seg.token, e.term})
		if !cached {
			words, missing[e.term] = append(words, e.term.Word), e
		}
	}
	if len(words) == 0 {
		return nil
	}
	const query = `SELECT word, coalesce(stem, word), postings FROM search_postings WHERE segment_id = $1 AND word = ANY($2::text[])`
	return d.tx.Each(ctx, query, func(rows *sql.Rows) error {
		key := postingsKey{segment: seg.token}
		var stored []byte
		if err := rows.Scan(&key.term.Word, &key.term.Stem, &stored); err != nil {
			return err
		}
		if e := missing[key.term]; e != nil {
			e.lists = postings.Decode(key.term, stored)
			d.cache.postings.Put(key, e.lists, entryBytes+len(stored))
		}
		return nil
	}, seg.id, words)
}
