package index

import (
	"context"
	"slices"

	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// phrase holds where its words stand next to each other in one line, as they are spelt.
// A compound among them, such as "spider-man", may also be written as one word.
type phrase struct{ node query.Node }

// words holds where one of the fields has all the phrase's words, wherever they stand.
func (p phrase) words(fields ...query.Field) (all allOf) {
	for _, child := range p.node.Children {
		all = append(all, spellings(child, fields, asSpelt))
	}
	return all
}

func asSpelt(word string) query.Pattern { return query.Pattern{Word: word} }

func (p phrase) appendPatterns(to []query.Pattern) []query.Pattern {
	return p.words().appendPatterns(to)
}

func (phrase) cost(segmentSearch) int { return last }

func (p phrase) match(ctx context.Context, s segmentSearch, within *postings.DocSet) (*postings.DocSet, error) {
	found := new(postings.Bits)
	for _, field := range p.node.Class.Fields() {
		candidates, err := p.words(field).match(ctx, s, within)
		if err != nil {
			return nil, err
		}
		if len(candidates.Docs) == 0 {
			continue
		}
		finder, err := p.finder(ctx, s, field)
		if err != nil {
			return nil, err
		}
		for _, doc := range candidates.Docs {
			if !found.Has(doc) && finder.finds(doc) {
				found.Add(doc)
			}
		}
	}
	return found.Set(), nil
}

// phraseFinder checks the positions in one field, for documents in ascending order.
type phraseFinder struct {
	steps  []step
	ends   [][]position // for each number of the phrase's words, where a run of that many ends
	tokens []query.Token
}

// step is a spelling that takes a run of the phrase's words from one length to another.
type step struct {
	cursor   postings.Cursor
	from, to int
}

type position struct{ line, word int }

func (p phrase) finder(ctx context.Context, s segmentSearch, field query.Field) (*phraseFinder, error) {
	f := &phraseFinder{}
	add := func(word string, from, to int) error {
		lists, err := (&term{asSpelt(word), []query.Field{field}}).lists(ctx, s)
		for _, list := range lists {
			f.steps = append(f.steps, step{list.Cursor(), from, to})
		}
		return err
	}
	length := 0
	for _, child := range p.node.Children {
		if err := add(child.Joined, length, length+len(child.Words)); err != nil {
			return nil, err
		}
		for _, word := range child.Words {
			if err := add(word, length, length+1); err != nil {
				return nil, err
			}
			length++
		}
	}
	f.ends = make([][]position, length+1)
	return f, nil
}

func (f *phraseFinder) finds(doc postings.Doc) bool {
	for i := range f.ends {
		f.ends[i] = f.ends[i][:0]
	}
	for i := range f.steps {
		s := &f.steps[i]
		if s.from > 0 && len(f.ends[s.from]) == 0 {
			continue
		}
		index, found := s.cursor.Seek(doc)
		if !found {
			continue
		}
		f.tokens = s.cursor.AppendTokens(f.tokens[:0], index)
		for j := range f.tokens {
			if t := &f.tokens[j]; t.End-t.Start == 1 && (s.from == 0 || follows(t, f.ends[s.from])) {
				f.ends[s.to] = append(f.ends[s.to], position{t.Line, t.End})
			}
		}
	}
	return len(f.ends[len(f.ends)-1]) > 0
}

func follows(t *query.Token, ends []position) bool {
	return !t.StartsNote && slices.Contains(ends, position{t.Line, t.Start})
}
