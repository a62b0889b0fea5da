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
	spellings, err := p.spellings(ctx, d, within)
	if err != nil {
		return nil, err
	}
	matches := slices.Clone(within)
	within.each(func(seg int, docs *postings.DocSet) {
		matches[seg] = docs.Subset(func(found *postings.Bits) {
			for _, field := range p.node.Class.Fields() {
				newPhraseFinder(spellings, seg, field).addTo(found, docs)
			}
		})
	})
	return matches, ctx.Err()
}

// spelling is a word that takes a run of the phrase's words from one length to another.
type spelling struct {
	lists    [][]*postings.List // by segment
	from, to int
}

// spellings are in order of where they begin, and the last ends the phrase.
func (p phrase) spellings(ctx context.Context, d *dictionary, within docSets) (all []spelling, err error) {
	add := func(word string, from, to int) {
		s := spelling{from: from, to: to}
		if word != "" && err == nil {
			s.lists, err = (&term{asSpelt(word), p.node.Class.Fields()}).lists(ctx, d, within)
			all = append(all, s)
		}
	}
	length := 0
	for _, child := range p.node.Children {
		add(child.Joined, length, length+len(child.Words))
		for _, word := range child.Words {
			add(word, length, length+1)
			length++
		}
	}
	return all, err
}

// phraseFinder checks the positions in one field of one segment.
type phraseFinder struct {
	steps     []step
	next      [][]postings.Position // for each number of the phrase's words, the positions after a run of that many
	positions []postings.Position
}

// step is one of a spelling's lists.
type step struct {
	list     *postings.List
	cursor   postings.Cursor
	from, to int
}

func newPhraseFinder(spellings []spelling, seg int, field query.Field) *phraseFinder {
	f := &phraseFinder{next: make([][]postings.Position, spellings[len(spellings)-1].to+1)}
	for _, s := range spellings {
		for _, list := range s.lists[seg] {
			if list.Field == field {
				f.steps = append(f.steps, step{list, list.Cursor(), s.from, s.to})
			}
		}
	}
	return f
}

// addTo adds to found the documents that have the phrase. It reads the positions only of those that have every word in the field.
func (f *phraseFinder) addTo(found *postings.Bits, docs *postings.DocSet) {
	for word := 0; word < len(f.next)-1 && len(docs.Docs) > 0; word++ {
		docs = docs.Subset(func(having *postings.Bits) {
			for _, s := range f.steps {
				if s.from <= word && word < s.to {
					s.list.AddTo(having, docs)
				}
			}
			having.RemoveAll(found)
		})
	}
	for _, doc := range docs.Docs {
		if f.finds(doc) {
			found.Add(doc)
		}
	}
}

// finds takes documents in ascending order.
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
