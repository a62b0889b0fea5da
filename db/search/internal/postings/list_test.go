package postings

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laurel/ranking/query"
)

func randomDocs(random *rand.Rand, n int) []Doc {
	var docs []Doc
	for _, doc := range random.Perm(MaxDocs)[:n] {
		docs = append(docs, Doc(doc))
	}
	slices.Sort(docs)
	return docs
}

// titleOf has "rose" at a position, and in a line of a length, that follow from the document. In every other one, that is not the main title.
func titleOf(doc Doc) *query.Document {
	return &query.Document{query.Titles: strings.Repeat("\n", int(doc%2)) + strings.Repeat("x ", int(doc%7)) + "rose"}
}

func roses(t *testing.T, docs []Doc) *List {
	var b Builder
	for _, doc := range docs {
		b.AddField(doc, titleOf(doc).Tokens(query.Titles), "eng", false)
	}
	row := b.Rows()[0]
	lists := Decode(row.Term, row.Postings)
	if row.Term.Word != "rose" || len(lists) != 1 || lists[0].Len() != len(docs) {
		t.Fatalf("the first row is %v, with %d lists", row.Term, len(lists))
	}
	return &lists[0]
}

func TestShortAndLongListsGiveBackWhatWasAdded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{1, 17, 900, longList, longList + 1, MaxDocs} {
		docs := randomDocs(random, length)
		list := roses(t, docs)
		for _, size := range []int{0, 3, 100, 5000, MaxDocs} {
			wanted := new(Bits)
			for _, doc := range append(randomDocs(random, size), docs[len(docs)-1]) {
				wanted.Add(doc)
			}
			set := wanted.Set()
			checkList(t, list, docs, set)
		}
	}
}

func checkList(t *testing.T, list *List, docs []Doc, set *DocSet) {
	want := slices.DeleteFunc(slices.Clone(docs), func(doc Doc) bool { return !set.Has(doc) })
	impacts := make([]query.Posting, MaxDocs)
	impacts = impacts[:list.Impacts(set).Read(impacts)]
	if added := set.Subset(func(found *Bits) { list.AddTo(found, set) }); !slices.Equal(slices.Collect(added.All()), want) || list.Count(set) != len(want) || len(impacts) != len(want) {
		t.Fatalf("%d of %d documents are among %d, but %d were added, %d counted and %d had impacts",
			len(want), len(docs), set.Len(), added.Len(), list.Count(set), len(impacts))
	}
	var within, among []Doc
	cursor := list.Cursor()
	for doc, index := range list.Within(set) {
		tokens := cursor.AppendTokens(nil, index)
		if len(tokens) != 1 || tokens[0].Start != int(doc%7) || impacts[len(within)] != (query.Posting{Document: doc, Impact: query.ImpactOf(tokens)}) {
			t.Fatalf("document %d has the tokens %+v and the impact %v", doc, tokens, impacts[len(within)])
		}
		within = append(within, doc)
	}
	wanted := slices.Collect(set.All())
	for slot, index := range list.Among(wanted) {
		if docs[index] == wanted[slot] {
			among = append(among, docs[index])
		}
	}
	if !slices.EqualFunc(list.AppendPositions(nil, set), want, func(p Position, doc Doc) bool { return p.Doc() == doc && uint32(p) == uint32(doc%7)<<1 }) {
		t.Fatalf("the positions of %d documents are wrong", len(want))
	}
	if !slices.Equal(within, want) || !slices.Equal(among, want) {
		t.Fatalf("%d of %d documents are among %d, but Within gave %d and Among %d", len(want), len(docs), set.Len(), len(within), len(among))
	}
}
