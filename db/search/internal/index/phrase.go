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
		finder := phraseFinders.Get().(*phraseFinder)
		matches[seg] = docs.Subset(func(found *postings.Bits) {
			for _, field := range p.node.Class.Fields() {
				finder.prepare(spellings, seg, field)
				finder.addTo(found, docs)
			}
		})
		phraseFinders.Put(finder)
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
