package search_test

import (
	"fmt"
	"testing"

	"laurel/db/catalog"
)

// The one title that a small branch has, which is also the only one with a second badge, comes after thousands of its like.
func TestShelvesSimilarTitlesAndSuggestionsConsiderEveryRecord(t *testing.T) {
	t.Parallel()
	const last = 5200
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code,parent\nTOP,\nBIG,TOP\nSMALL,TOP\n",
		"records.csv":   rows("id,title,subjects,year", "#,Old rivers #,Water,2000", 0, last) + fmt.Sprintf("%d,Zen rivers,Water,1900\n", last),
		"items.csv":     rows("barcode,record,owner,circ_modifier", "a#,#,BIG,\nb#,#,BIG,", 0, last) + fmt.Sprintf("c,%d,SMALL,hot\n", last),
		"badges.json": `[{"name": "Copies", "scope": "TOP", "parameter": "copy_count", "fixed_rating": 1},
			{"name": "Hot", "scope": "TOP", "parameter": "has_copies", "circ_modifier_filter": "hot", "fixed_rating": 5}]`,
	})
	state, err := l.State(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	shelf, err := l.Shelf(t.Context(), state.Badges[0], l.at("SMALL"), 1, 10)
	if err != nil || fmt.Sprint(codes(shelf)) != "[5200]" {
		t.Errorf("the branch's %s shelf has %v (%v)", state.Badges[0].Name, codes(shelf), err)
	}
	first := l.find(catalog.Search{Text: `"rivers 0"`}).Hits[0].Record
	if similar, err := l.Similar(t.Context(), first, 0, 2); err != nil || editionCodes(similar) != "5200 1" {
		t.Errorf("similar titles: %s (%v)", editionCodes(similar), err)
	}
	if suggestions, err := l.Suggest(t.Context(), "riv", 0); err != nil || len(suggestions) == 0 || suggestions[0].Text != "Zen rivers" {
		t.Errorf("suggestions: %v (%v)", suggestions, err)
	}
}
