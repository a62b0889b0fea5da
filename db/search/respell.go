package search

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search/internal/index"
	"laurel/ranking/query"
)

const (
	mostWordsRespelt = 8
	mostRespellings  = 6 // tried as searches
	// commoner is how many times more often a word must be used than one that is in the catalogue too, to be offered for it.
	commoner = 4
	// wellKnown is how often a word must be used to be taken as rightly spelt.
	wellKnown = 50
)

// neighbour is a word of the catalogue that a typed one might be a slip for.
type neighbour struct {
	typed, word string
	slips, uses int
}

// Respell offers another spelling of a search's text, from the catalogue's own
// words, that finds more. It is empty if there is none. Unlike Forgive, it keeps the query's syntax
// and only suggests, so it serves the queries that must not be loosened.
func (e *Engine) Respell(ctx context.Context, search catalog.Search) (string, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (string, error) {
		s, err := r.start(ctx, search)
		if err != nil || s.query.Length() > mostWordsRespelt {
			return "", err
		}
		attempts, err := s.respellings(ctx)
		if err != nil || len(attempts) == 0 {
			return "", err
		}
		before, err := s.countSome(ctx, s.condition)
		if err != nil {
			return "", err
		}
		for _, corrections := range attempts[:min(len(attempts), mostRespellings)] {
			text, condition := query.Respell(search.Text, corrections), s.condition
			condition.Query = new(query.Parse(text, s.search.Class))
			if after, err := s.countSome(ctx, condition); err != nil || after > commoner*before {
				return text, err
			}
		}
		return "", nil
	})
}

// respellings lists sets of corrections, the likeliest first: each mends every
// word that the catalogue lacks, and varies one word beyond that.
func (s *request) respellings(ctx context.Context) ([]map[string]string, error) {
	mended := map[string]string{}
	var variations []neighbour
	for _, node := range s.query.Wanted() {
		for _, word := range node.Words {
			if node.Op != query.Word || !query.Spellable(word) {
				continue
			}
			neighbours, known, err := s.neighbours(ctx, word, node.Class)
			if err != nil {
				return nil, err
			}
			if !known && len(neighbours) > 0 {
				mended[word], neighbours = neighbours[0].word, neighbours[1:]
			}
			variations = append(variations, neighbours[:min(len(neighbours), mostRespellings)]...)
		}
	}
	var attempts []map[string]string
	if len(mended) > 0 {
		attempts = append(attempts, mended)
	}
	slices.SortStableFunc(variations, likelier)
	for _, variation := range variations {
		attempt := maps.Clone(mended)
		attempt[variation.typed] = variation.word
		attempts = append(attempts, attempt)
	}
	return attempts, nil
}

func likelier(a, b neighbour) int {
	return cmp.Or(cmp.Compare(a.slips, b.slips), cmp.Compare(b.uses, a.uses), cmp.Compare(a.word, b.word))
}

// neighbours lists the words that a typed one might be a slip for, the likeliest
// first. known says that the catalogue has the word as it was typed.
func (s *request) neighbours(ctx context.Context, typed string, class query.Class) (neighbours []neighbour, known bool, err error) {
	words := vocabulary{s.reader}
	own, err := words.Uses(ctx, []string{typed})
	if err != nil {
		return nil, false, err
	}
	uses := own[typed]
	if uses >= wellKnown {
		return nil, true, nil
	}
	found, err := s.countSome(ctx, index.Condition{Query: new(query.Parse(typed, class))})
	if err != nil {
		return nil, false, err
	}
	tolerance := query.Tolerance(typed)
	if found > 0 {
		tolerance = 1
	}
	candidates, err := words.Uses(ctx, query.Slipped(typed))
	if err == nil && found == 0 {
		var further map[string]int
		further, err = words.Similar(ctx, typed)
		maps.Copy(candidates, further)
	}
	for word, wordUses := range candidates {
		n := neighbour{typed, word, query.Slips(typed, word), wordUses}
		if n.slips <= tolerance && query.Stem(word) != query.Stem(typed) && (found == 0 || n.uses >= commoner*max(uses, 1)) {
			neighbours = append(neighbours, n)
		}
	}
	slices.SortFunc(neighbours, likelier)
	return neighbours, found > 0, err
}

// countSome counts matches, but only as far as it takes to compare spellings.
func (r *reader) countSome(ctx context.Context, condition index.Condition) (int, error) {
	matches, err := r.index.Match(ctx, condition)
	if err != nil {
		return 0, err
	}
	return min(matches.Count(), 100), nil
}
