package ranking

import (
	"reflect"
	"testing"
)

func TestMergeKeepsBothPeoplesWork(t *testing.T) {
	type edit func(*Badge)
	weight := func(n int) edit { return func(b *Badge) { b.Weight = n } }
	rename := func(b *Badge) { b.Name = "Hot" }
	empty := func(b *Badge) {
		b.Description, b.Percentile, b.Shelf, b.AttributeFilter, b.ImportanceHorizon = "", 0, false, nil, Interval{}
	}
	filter := func(format string) edit {
		return func(b *Badge) { b.AttributeFilter = &Filter{Not: &Filter{Attr: AttrFormat, Value: format}} }
	}
	edited := func(edits ...edit) Badge {
		badge := Recipes()[0].Badge
		badge.Scope, badge.AttributeFilter = "TOP", &Filter{Attr: AttrFormat, Value: "book"}
		for _, apply := range edits {
			apply(&badge)
		}
		return badge
	}
	for name, c := range map[string]struct{ mine, theirs, want Badge }{
		"different fields":      {edited(rename), edited(weight(7)), edited(rename, weight(7))},
		"the same field":        {edited(weight(9)), edited(weight(7), rename), edited(weight(9), rename)},
		"they emptied fields":   {edited(rename), edited(empty), edited(rename, empty)},
		"I emptied fields":      {edited(empty), edited(filter("dvd")), edited(empty)},
		"a filter is one field": {edited(filter("map")), edited(filter("dvd")), edited(filter("map"))},
	} {
		if got, err := Merge(edited(), c.mine, c.theirs); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
