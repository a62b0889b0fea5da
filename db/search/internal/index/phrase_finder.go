package index

import (
	"slices"
	"sync"

	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// phraseFinder checks the positions in one field of one segment.
type phraseFinder struct {
	steps     []step
	next      [][]postings.Position // for each number of the phrase's words, the positions after a run of that many
	positions []postings.Position
}

var phraseFinders = sync.Pool{New: func() any { return new(phraseFinder) }}

// step is one of a spelling's lists.
type step struct {
	list     *postings.List
	from, to int
}

func (f *phraseFinder) prepare(spellings []spelling, seg int, field query.Field) {
	length := spellings[len(spellings)-1].to
	f.steps, f.next = f.steps[:0], slices.Grow(f.next[:0], length+1)[:length+1]
	for i := range f.next {
		f.next[i] = f.next[i][:0]
	}
	for _, s := range spellings {
		for _, list := range s.lists[seg] {
			if list.Field == field {
				f.steps = append(f.steps, step{list, s.from, s.to})
			}
		}
	}
}

// addTo adds to found the documents that have the phrase. It reads the positions only of those that have every word in the field.
func (f *phraseFinder) addTo(found *postings.Bits, docs *postings.DocSet) {
	defer clear(f.steps) // or the pool would keep the postings alive
	left := docs
	narrow := func(choose func(*postings.Bits)) {
		before := left
		left = before.Subset(choose)
		if left != before && before != docs {
			before.Release()
		}
	}
	for word := 0; word < len(f.next)-1 && left.Len() > 0; word++ {
		narrow(func(having *postings.Bits) {
			for _, s := range f.steps {
				if s.from <= word && word < s.to {
					s.list.AddTo(having, left)
				}
			}
			having.RemoveAll(found)
		})
	}
	for i := 0; i < len(f.steps) && left.Len() > 0; i++ {
		if s := f.steps[i]; s.from > 1 && s.from > f.steps[i-1].from { // a phrase has usually failed in most documents by now
			narrow(func(running *postings.Bits) {
				for _, runs := range f.next[s.from:] {
					addDocs(running, runs)
				}
			})
		}
		f.extend(f.steps[i], left)
	}
	addDocs(found, f.next[len(f.next)-1])
	if left != docs {
		left.Release()
	}
}

// extend carries on the runs that a step follows.
func (f *phraseFinder) extend(s step, docs *postings.DocSet) {
	f.positions = s.list.AppendPositions(f.positions[:0], docs)
	positions := f.positions
	if s.from > 0 {
		positions = intersect(positions, f.next[s.from])
	}
	for i, position := range positions {
		positions[i] = position.Next()
	}
	f.next[s.to] = merge(f.next[s.to], positions)
}

func addDocs(to *postings.Bits, positions []postings.Position) {
	for _, position := range positions {
		to.Add(position.Doc())
	}
}

// intersect keeps those of a that are in b. Both are in order.
func intersect(a, b []postings.Position) []postings.Position {
	n := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		a[n] = x
		n, i, j = n+oneIf(x == y), i+oneIf(x <= y), j+oneIf(x >= y) // no branch for the processor to mispredict
	}
	return a[:n]
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// merge adds b to a. Both are in order.
func merge(a, b []postings.Position) []postings.Position {
	i, j := len(a)-1, len(b)-1
	a = append(a, b...)
	if i < 0 {
		return a
	}
	for end := len(a) - 1; j >= 0; end-- {
		if i >= 0 && a[i] > b[j] {
			a[end], i = a[i], i-1
		} else {
			a[end], j = b[j], j-1
		}
	}
	return a
}
