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

// words holds where a record has all the phrase's words, wherever they stand.
func (p phrase) words() (all allOf) {
	for _, child := range p.node.Children {
		all = append(all, spellings(child, p.node.Class.Fields(), asSpelt))
	}
	return all
}

func asSpelt(word string) query.Pattern { return query.Pattern{Word: word} }

func (p phrase) appendPatterns(to []query.Pattern) []query.Pattern {
	return p.words().appendPatterns(to)
}

func (phrase) cost(*dictionary) int { return last }

func (p phrase) match(ctx context.Context, d *dictionary, within docSets) (docSets, error) {
	within, err := p.words().match(ctx, d, within)
	if err != nil {
		return nil, err
	}
	f, err := p.finder(ctx, d, within)
	if err != nil {
		return nil, err
	}
	return within.narrow(func(seg int, docs *postings.DocSet, found *postings.Bits) {
		for _, first := range f.spellings {
			if first.from > 0 {
				break
			}
			for _, list := range first.lists[seg] {
				f.begin(seg, list.Field)
				for doc := range list.Within(docs) {
					if !found.Has(doc) && f.finds(doc) {
						found.Add(doc)
					}
				}
			}
		}
	}), ctx.Err()
}

// spelling is a word that takes a run of the phrase's words from one length to another.
type spelling struct {
	lists    [][]*postings.List // by segment
	from, to int
}

// phraseFinder checks the positions in one field of one segment at a time, for documents in ascending order.
type phraseFinder struct {
	spellings []spelling // in order of from
	steps     []step
	next      [][]postings.Position // for each number of the phrase's words, the positions after a run of that many
	positions []postings.Position
}

// step is a spelling in the field that is being checked.
type step struct {
	cursor   postings.Cursor
	from, to int
}

func (p phrase) finder(ctx context.Context, d *dictionary, within docSets) (*phraseFinder, error) {
	f := &phraseFinder{}
	add := func(word string, from, to int) error {
		lists, err := (&term{asSpelt(word), p.node.Class.Fields()}).lists(ctx, d, within)
		f.spellings = append(f.spellings, spelling{lists, from, to})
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
	f.next = make([][]postings.Position, length+1)
	return f, nil
}

func (f *phraseFinder) begin(seg int, field query.Field) {
	f.steps = f.steps[:0]
	for _, s := range f.spellings {
		for _, list := range s.lists[seg] {
			if list.Field == field {
				f.steps = append(f.steps, step{list.Cursor(), s.from, s.to})
			}
		}
	}
}

func (f *phraseFinder) finds(doc postings.Doc) bool {
	for i := range f.next {
		f.next[i] = f.next[i][:0]
	}
	for i := range f.steps {
		s := &f.steps[i]
		if s.from > 0 && len(f.next[s.from]) == 0 {
			continue
		}
		index, found := s.cursor.Seek(doc)
		if !found {
			continue
		}
		f.positions = s.cursor.AppendPositions(f.positions[:0], index)
		for _, position := range f.positions {
			if s.from == 0 || slices.Contains(f.next[s.from], position) {
				f.next[s.to] = append(f.next[s.to], position.Next())
			}
		}
	}
	return len(f.next[len(f.next)-1]) > 0
}
