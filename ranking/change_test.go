package ranking

import (
	"reflect"
	"testing"
)

func TestAChangeCountsAllAndNamesTheBest(t *testing.T) {
	for parameter, first := range map[Parameter]RecordID{Circulations: 40, RecordAge: 4} {
		badge := Badge{Parameter: parameter, FixedRating: 3}
		var values []Value
		for record := RecordID(3); record <= 40; record++ {
			values = append(values, Value{Record: record, Value: float64(record)})
		}
		before := Ratings{Records: []RecordID{1, 2, 3}, Ratings: []uint8{2, 5, 1}}
		got := Rate(badge, values).ChangeFrom(before, badge)
		if got.Gains != 37 || len(got.Gained) != NamedRecords || got.Gained[0].Record != first {
			t.Errorf("%s: %d gained it, led by %v", parameter, got.Gains, got.Gained)
		}
		if want := []Score{{Record: 2, Rating: 5}, {Record: 1, Rating: 2}}; got.Losses != 2 || !reflect.DeepEqual(got.Lost, want) {
			t.Errorf("%s: %d lost it: %v", parameter, got.Losses, got.Lost)
		}
	}
}
