package index

import (
	"slices"
	"testing"

	"laurel/db/search/internal/postings"
)

func largeSets() (sets docSets) {
	for _, size := range []int{sharedWork, 0, 1, sharedWork, 7} {
		bits := new(postings.Bits)
		for doc := range size {
			bits.Add(postings.Doc(doc))
		}
		sets = append(sets, bits.Set())
	}
	return sets
}

func TestEachVisitsEverySegmentWithDocumentsOnce(t *testing.T) {
	visits := make([]int, 5)
	largeSets().each(func(seg int, _ *postings.DocSet) { visits[seg]++ })
	if !slices.Equal(visits, []int{1, 0, 1, 1, 1}) {
		t.Errorf("the visits were %v", visits)
	}
}

func TestEachPanicsInItsCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	largeSets().each(func(int, *postings.DocSet) { panic("damaged postings") })
}
