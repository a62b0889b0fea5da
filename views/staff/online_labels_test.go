package staff

import (
	"slices"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
)

func TestKindsOfInterestHaveOneNameEverywhere(t *testing.T) {
	var onPages, inEditor []string
	for _, kind := range []ranking.InterestKind{ranking.InterestFullText, ranking.InterestMultimedia, ranking.InterestDenial} {
		onPages, inEditor = append(onPages, OnlineLabel(kind)), append(inEditor, kind.Label())
	}
	if want := []string{"Full text", "Multimedia", "Denial"}; !slices.Equal(onPages, want) || !slices.Equal(inEditor, want) {
		t.Errorf("the pages say %q and the editor %q, want %q", onPages, inEditor, want)
	}
	if got := OnlineLabel(catalog.InterestSearch); got != "Search" {
		t.Errorf("searches are called %q", got)
	}
}
