package ranking

import (
	"testing"
	"time"
)

func TestASeasonMayRunOverTheNewYear(t *testing.T) {
	badge, err := ParseBadge([]byte(`{"name":"Winter","scope":"TOP","parameter":"has_copies","season":{"from":"Dec 1","until":"02-29"}}`))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		day, due string
		in       bool
	}{
		{"2025-11-30", "2025-12-01", false}, {"2025-12-01", "2026-01-01", true}, {"2026-02-28", "2026-03-01", true}, {"2026-03-01", "2026-04-01", false},
	} {
		day, _ := time.Parse(time.DateOnly, c.day)
		if due := badge.NextDue(day).Format(time.DateOnly); badge.Season.Includes(day) != c.in || due != c.due {
			t.Errorf("%s: in season %t, next due %s", c.day, badge.Season.Includes(day), due)
		}
	}
	for _, season := range []string{`{"from":"12-01"}`, `{"from":"02-30","until":"03-01"}`, `{"from":"12-01","to":"12-31"}`, `"winter"`} {
		if _, err := ParseBadge([]byte(`{"name":"Winter","scope":"TOP","parameter":"has_copies","season":` + season + `}`)); err == nil {
			t.Errorf("%s was accepted", season)
		}
	}
}
