package index

import (
	"context"
	"slices"
	"sync"

	"github.com/bits-and-blooms/bitset"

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
type hitBuffer struct {
	bySlot [][]query.Hit
	tokens []query.Token // scratch space
}

// PartialCeiling is the most that a match can score unless the query has the whole of its title.
// This, Contenders and Bounds are for a query that Ranks.
func (m *Matches) PartialCeiling() float64 { return m.scorer.PartialCeiling() }

// Contenders adds to a set, which must have room for every record, the matches whose
// relevance may be least or more. It may leave out those that an earlier call has given.
func (m *Matches) Contenders(ctx context.Context, least float64, into *bitset.BitSet) error {
	if query.AnyMayReach(least) {
		m.dictionary.addRecords(into, m.docs)
		return nil
	}
	if err := m.readScoringLists(ctx); err != nil {
		return err
	}
	contenders := slices.Clone(m.docs)
	m.docs.each(func(seg int, docs *postings.DocSet) {
		bounder, found := bounders.Get().(*query.Bounder), postings.NewBits()
		for doc := range bounder.Contenders(m.scorer, least, !m.gaveWholeTitles, m.impacts(seg, docs)) {
			found.Add(doc)
		}
		contenders[seg] = found.Set()
		bounders.Put(bounder)
	})
	m.gaveWholeTitles = true
	m.dictionary.addRecords(into, contenders)
	for seg := range m.docs.nonEmpty() {
		contenders[seg].Release()
	}
	return ctx.Err()
}

// Bounds gives some of the matches, by record id, a number that their relevance cannot exceed.
// Call release when the bounds are no longer needed.
func (m *Matches) Bounds(ctx context.Context, records *bitset.BitSet) (bounds []float32, release func(), err error) {
	if err := m.readScoringLists(ctx); err != nil {
		return nil, nil, err
	}
	pool := &m.dictionary.bounds
	pooled := pool.Get().(*[]float32)
	m.dictionary.docsOf(records).each(func(seg int, docs *postings.DocSet) {
		bounder, records, bounds := bounders.Get().(*query.Bounder), m.dictionary.segments[seg].Records, *pooled
		for doc, bound := range bounder.Bounds(m.scorer, docs.All(), m.impacts(seg, docs)) {
			bounds[records[doc]] = bound
		}
		bounders.Put(bounder)
		docs.Release()
	})
	return *pooled, func() { pool.Put(pooled) }, ctx.Err()
}

// impacts gives, for each of the scorer's patterns, its impacts in some of a segment's matches.
func (m *Matches) impacts(seg int, docs *postings.DocSet) [][]query.Impacts {
	impacts := make([][]query.Impacts, len(m.scoring))
	for i, lists := range m.scoring {
		impacts[i] = make([]query.Impacts, len(lists[seg]))
		for j, list := range lists[seg] {
			impacts[i][j] = list.Impacts(docs)
		}
	}
	return impacts
}

// readScoringLists finds the lists that count towards relevance, if that has not been done.
func (m *Matches) readScoringLists(ctx context.Context) error {
	patterns := m.scorer.Patterns()
	for len(m.scoring) < len(patterns) {
		p := &patterns[len(m.scoring)]
		lists, err := m.dictionary.lists(ctx, p, m.docs, func(l *postings.List) bool { return p.Scores(l.Term, l.Field) })
		if err != nil {
			return err
		}
		m.scoring = append(m.scoring, lists)
	}
	return nil
}

// scoresKept is how many of its first scores a search remembers. The best are scored first, and are asked for again to be shown.
const scoresKept = 256

// Score works out the relevance of some of the matches, none of them twice, from their positions.
func (m *Matches) Score(ctx context.Context, records []catalog.RecordID) ([]query.Relevance, error) {
	if len(records) == 0 {
		return nil, nil
	}
	if err := m.readScoringLists(ctx); err != nil {
		return nil, err
	}
	locations, bySegment := m.dictionary.locations, make([][]int, len(m.docs)) // indexes in records
	scores, hits := make([]query.Relevance, len(records)), hitBuffers.Get().(*hitBuffer)
	for i, record := range records {
		if score, known := m.scores[record]; known {
			scores[i] = score
		} else {
			seg := locations[record].segment - 1
			bySegment[seg] = append(bySegment[seg], i)
		}
	}
	defer hitBuffers.Put(hits)
	var docs []postings.Doc
	for seg, indexes := range bySegment {
		slices.SortFunc(indexes, func(a, b int) int { return int(locations[records[a]].doc) - int(locations[records[b]].doc) })
		// Few documents at a time keep their hits in the processor's cache.
		for chunk := range slices.Chunk(indexes, 256) {
			docs = docs[:0]
			for _, i := range chunk {
				docs = append(docs, locations[records[i]].doc)
			}
			m.gatherHits(seg, docs, hits)
			for slot, i := range chunk {
				scores[i] = m.scorer.ScoreHits(hits.bySlot[slot])
				if len(m.scores) < scoresKept {
					m.scores[records[i]] = scores[i]
				}
			}
		}
	}
	return scores, nil
}

// gatherHits fills the buffer with the hits in each of the documents.
func (m *Matches) gatherHits(seg int, docs []postings.Doc, b *hitBuffer) {
	b.bySlot = slices.Grow(b.bySlot[:0], len(docs))[:len(docs)]
	for slot := range b.bySlot {
		b.bySlot[slot] = b.bySlot[slot][:0]
	}
	patterns := m.scorer.Patterns()
	for i, lists := range m.scoring {
		for _, list := range lists[seg] {
			cursor := list.Cursor()
			for slot, index := range list.Among(docs) {
				b.tokens = cursor.AppendTokens(b.tokens[:0], index)
				b.bySlot[slot] = patterns[i].AppendHits(b.bySlot[slot], list.Term, b.tokens...)
			}
		}
	}
}
