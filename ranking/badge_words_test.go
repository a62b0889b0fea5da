package ranking

import (
	"maps"
	"reflect"
	"strings"
	"testing"
)

// A field left out of Details would be missing from the audit log, and lost by Merge.
func TestDetailsCoverEveryField(t *testing.T) {
	want, got := map[string]bool{}, map[string]bool{}
	for field := range reflect.TypeFor[Badge]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		want[name] = true
	}
	for _, detail := range NewBadge().Details() {
		got[detail.Field] = true
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDetailsSayOnlyWhatIsSet(t *testing.T) {
	badge := NewBadge()
	badge.Name, badge.Parameter, badge.AgeHorizon, badge.Percentile, badge.Shelf = "Read", OnlineUse, MustInterval("6 months"), 97.5, true
	var said []string
	for _, detail := range badge.Details() {
		if detail.Text != "" {
			said = append(said, detail.Label+": "+detail.Text)
		}
	}
	want := "Name: Read; Popularity parameter: Online Use Over Time; Kinds of online use: Full text, Multimedia; " +
		"Age horizon: 6 months; Percentile: 97.5; Weight: 1; Recalculation interval: 1 month; Home page shelf: Yes"
	if got := strings.Join(said, "; "); got != want {
		t.Errorf("got %s", got)
	}
}

func TestAFilterIsReadOut(t *testing.T) {
	dvd, book := Filter{Attr: AttrFormat, Value: "dvd"}, Filter{Attr: AttrFormat, Value: "book"}
	either := Filter{Any: []Filter{dvd, book}}
	for want, filter := range map[string]Filter{
		"Format is DVD":                         dvd,
		"Format is not DVD":                     {Not: &dvd},
		"not (Format is DVD or Format is Book)": {Not: &either},
		"(Format is DVD or Format is Book) and Format is not Book": {All: []Filter{either, {Not: &book}}},
	} {
		if got := filter.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
