package ranking

import "testing"

func TestOneStarterRanksSoNoneLowersATitle(t *testing.T) {
	ranks := 0
	for _, starter := range StarterBadges("TOP") {
		if err := starter.Validate(); err != nil {
			t.Errorf("%s: %v", starter.Name, err)
		}
		if starter.Weight > 0 {
			ranks++
		}
	}
	if ranks != 1 {
		t.Errorf("%d starters have a weight", ranks)
	}
}

func TestNewGoesByTheCalendar(t *testing.T) {
	recent := StarterBadges("TOP")[3]
	if scores := Rate(recent, []Value{{Record: 1, Value: 27}, {Record: 2, Value: 40}}).Scores; len(scores) != 0 {
		t.Errorf("a catalogue with nothing recent has new titles: %v", scores)
	}
	if scores := Rate(recent, []Value{{Record: 1, Value: 0}, {Record: 2, Value: 1}, {Record: 3, Value: 2}}).Scores; len(scores) != 2 {
		t.Errorf("got %v, want this year's title and last year's", scores)
	}
}
