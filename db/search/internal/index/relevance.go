package index

import (
	"context"
	"slices"
	"sync"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// Scratch space is shared between searches, since allocating it would be much of a small one's time.
var (
	bounders   = sync.Pool{New: func() any { return new(query.Bounder) }}
	hitBuffers = sync.Pool{New: func() any { return new(hitBuffer) }}
)

// hitBuffer has the hits in each of some documents.
type hitBuffer [][]query.Hit

// Bounds gives each match, by its record id, a number that its relevance cannot exceed.
// The query must be one that Ranks. Call release when the bounds are no longer needed.
func (m *Matches) Bounds(ctx context.Context) (bounds []float32, release func(), err error) {
	pool := &m.dictionary.bounds
	pooled, bounder := pool.Get().(*[]float32), bounders.Get().(*query.Bounder)
	defer bounders.Put(bounder)
	bounds = *pooled
	for seg, docs := range m.docs {
		if len(docs.Docs) == 0 {
			continue
		}
		lists, err := m.scoringLists(ctx, seg)
		if err != nil {
			return nil, nil, err
		}
		impacts := make([][]query.Impacts, len(lists))
		for i := range lists {
			for _, list := range lists[i] {
				impacts[i] = append(impacts[i], list.Impacts(docs))
			}
		}
		records := m.dictionary.segments[seg].records
		for doc, bound := range bounder.Bounds(m.scorer, docs.Docs, impacts) {
			bounds[records[doc]] = bound
		}
	}
	return bounds, func() { pool.Put(pooled) }, nil
}

// scoringLists gives, for each of the scorer's patterns, the segment's lists that count towards relevance.
func (m *Matches) scoringLists(ctx context.Context, seg int) (_ [][]*postings.List, err error) {
	if m.scoring[seg] != nil {
		return m.scoring[seg], nil
	}
	patterns := m.scorer.Patterns()
	lists := make([][]*postings.List, len(patterns))
	for i := range patterns {
		p := &patterns[i]
		if lists[i], err = m.dictionary.lists(ctx, seg, p, func(l *postings.List) bool { return p.Scores(l.Term, l.Field) }); err != nil {
			return nil, err
		}
	}
	m.scoring[seg] = lists
	return lists, ctx.Err()
}

// Score works out the relevance of some of the matches, none of them twice, from their positions.
func (m *Matches) Score(ctx context.Context, records []catalog.RecordID) ([]query.Relevance, error) {
	d := m.dictionary
	wanted := make([][]int, len(d.segments)) // by segment: indexes in records
	for i, record := range records {
		seg := d.locations[record].segment - 1
		wanted[seg] = append(wanted[seg], i)
	}
	scores, hits := make([]query.Relevance, len(records)), hitBuffers.Get().(*hitBuffer)
	defer hitBuffers.Put(hits)
	for seg, indexes := range wanted {
		if len(indexes) == 0 {
			continue
		}
		bits := new(postings.Bits)
		for _, i := range indexes {
			bits.Add(d.locations[records[i]].doc)
		}
		docs := bits.Set()
		if err := m.gatherHits(ctx, seg, docs, hits); err != nil {
			return nil, err
		}
		for _, i := range indexes {
			slot, _ := slices.BinarySearch(docs.Docs, d.locations[records[i]].doc)
			scores[i] = m.scorer.ScoreHits((*hits)[slot])
		}
	}
	return scores, nil
}

// gatherHits fills the buffer with the hits in each of the documents.
func (m *Matches) gatherHits(ctx context.Context, seg int, docs *postings.DocSet, buffer *hitBuffer) error {
	lists, err := m.scoringLists(ctx, seg)
	if err != nil {
		return err
	}
	hits := slices.Grow((*buffer)[:0], len(docs.Docs))[:len(docs.Docs)]
	*buffer = hits
	for slot := range hits {
		hits[slot] = hits[slot][:0]
	}
	patterns := m.scorer.Patterns()
	var tokens []query.Token
	for i := range lists {
		for _, list := range lists[i] {
			cursor, slot := list.Cursor(), 0
			for doc, index := range list.Within(docs) {
				for docs.Docs[slot] != doc {
					slot++
				}
				tokens = cursor.AppendTokens(tokens[:0], index)
				hits[slot] = patterns[i].AppendHits(hits[slot], list.Term, tokens...)
			}
		}
	}
	return nil
}
