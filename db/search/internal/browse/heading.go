package browse

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
)

// Heading is a key's entries in all the segments, as far as they pass the filter.
type Heading struct {
	Key        string
	Text       string             // its commonest spelling
	Filed      string             // Text from where it is filed, of which Key is the key
	Records    []catalog.RecordID // ascending
	References []Reference
}

// Reference leads to another heading.
type Reference struct {
	Relation authority.Relation
	Target   string
}

func merge(groups [][]found) []Heading {
	headings := make([]Heading, len(groups))
	for i, group := range groups {
		headings[i] = mergeOne(group)
	}
	return headings
}

func mergeOne(group []found) Heading {
	h := Heading{Key: group[0].key}
	uses := map[heading]int{}
	for _, f := range group {
		if f.relation != authority.None {
			if reference := (Reference{f.relation, f.target}); !slices.Contains(h.References, reference) {
				h.References = append(h.References, reference)
			}
			uses[f.heading] = 0
			continue
		}
		before := len(h.Records)
		for i := f.postings.start; i < f.postings.end; i++ {
			if record := f.part.record(i); record != 0 {
				h.Records = append(h.Records, record)
			}
		}
		uses[f.heading] += len(h.Records) - before
	}
	slices.Sort(h.Records)
	h.Records = slices.Compact(h.Records)
	commonest := slices.MinFunc(slices.Collect(maps.Keys(uses)), func(a, b heading) int {
		return cmp.Or(uses[b]-uses[a], strings.Compare(b.text, a.text)) // of equals, the one with fewer capitals
	})
	h.Text, h.Filed = commonest.text, commonest.text[commonest.filedFrom:]
	return h
}
