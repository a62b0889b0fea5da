package search

import (
	"cmp"
	"context"
	"database/sql"
	"maps"
	"slices"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

const (
	mostWordsRespelt = 8
	mostRespellings  = 6 // tried as searches
	// commoner is how many times more often a word must be used than one that is in the catalogue too, to be offered for it.
	commoner = 4
)

// neighbour is a word of the catalogue that a typed one might be a slip for.
type neighbour struct {
	typed, word string
	slips, uses int
}

// Respell offers another spelling of a search's text, from the catalogue's own
// words, that finds more. It is empty if there is none.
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
		before, err := s.countSome(ctx, s.where)
		if err != nil {
			return "", err
		}
		for _, corrections := range attempts[:min(len(attempts), mostRespellings)] {
			text, where := query.Respell(search.Text, corrections), s.where
			where.root = query.Parse(text, s.search.Class).Root
			if after, err := s.countSome(ctx, where); err != nil || after > commoner*before {
				return text, err
			}
		}
		return "", nil
	})
}

// respellings lists sets of corrections, the likeliest first: each mends every
// word that the catalogue lacks, and varies one word beyond that.
func (s *run) respellings(ctx context.Context) ([]map[string]string, error) {
	mended := map[string]string{}
	var variations []neighbour
	for _, node := range s.query.Wanted() {
		for _, word := range node.Words {
			if node.Op != query.Word || !query.Spellable(word) {
				continue
			}
			neighbours, err := s.neighbours(ctx, word)
			if err != nil {
				return nil, err
			}
			found, err := s.countSome(ctx, condition{root: query.Node{Op: query.Word, Class: node.Class, Words: []string{word}}})
			if err != nil {
				return nil, err
			}
			if found == 0 && len(neighbours) > 0 {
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

// neighbours looks among the words that begin as the typed one does, or would with one slip in its first letter.
func (s *run) neighbours(ctx context.Context, typed string) ([]neighbour, error) {
	letters, tolerance := []rune(typed), query.Tolerance(typed)
	slipped := []string{string(letters[1:]), string(letters[1]) + string(letters[0]) + string(letters[2:])}
	for first := 'a'; first <= 'z'; first++ {
		slipped = append(slipped, string(first)+typed, string(first)+string(letters[1:]))
	}
	st := &statement{}
	st.text = `SELECT word, uses FROM search_words WHERE word = ANY(` + st.Texts(slipped) + `)
		UNION (SELECT word, uses FROM search_words
		       WHERE word >= ` + st.Text(string(letters[0])) + ` AND word < ` + st.Text(string(letters[0])+string(utf8.MaxRune)) + `
		         AND length(word) BETWEEN ` + st.Int(len(letters)-tolerance) + ` AND ` + st.Int(len(letters)+tolerance) + `
		         AND length(translate(word, ` + st.Text(typed) + `, '')) <= ` + st.Int(tolerance) + `)`
	var neighbours []neighbour
	ownUses := 0
	err := s.each(ctx, st, func(rows *sql.Rows) error {
		n := neighbour{typed: typed}
		err := rows.Scan(&n.word, &n.uses)
		if n.slips = query.Slips(typed, n.word); n.slips == 0 {
			ownUses = n.uses
		} else if n.slips <= tolerance && query.Stem(n.word) != query.Stem(typed) {
			neighbours = append(neighbours, n)
		}
		return err
	})
	neighbours = slices.DeleteFunc(neighbours, func(n neighbour) bool { return ownUses > 0 && (n.slips > 1 || n.uses < commoner*ownUses) })
	slices.SortFunc(neighbours, likelier)
	return neighbours, err
}

// countSome counts matches, but only as far as it takes to compare spellings.
func (r *reader) countSome(ctx context.Context, where condition) (n int, err error) {
	st := &statement{}
	st.text = "SELECT count(*) FROM (SELECT FROM search_documents WHERE " + where.sql(&st.Args) + " LIMIT 100) matches"
	err = r.tx.GetContext(ctx, &n, st.text, st.Values()...)
	return n, err
}
