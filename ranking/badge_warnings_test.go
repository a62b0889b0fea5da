package ranking

import (
	"slices"
	"testing"
	"time"
)

func TestAShortRecalculationIntervalHasAFloor(t *testing.T) {
	refreshed := time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	for text, want := range map[string]time.Duration{"1": time.Minute, "59 seconds": time.Minute, "90": 90 * time.Second, "1 day": day} {
		badge := NewBadge()
		badge.RecalculationInterval = MustInterval(text)
		if got := badge.NextDue(refreshed).Sub(refreshed); got != want {
			t.Errorf("%q is due after %v, want %v", text, got, want)
		}
		if warned := len(badge.Warnings()) > 0; warned != (want < time.Hour) {
			t.Errorf("%q has the warnings %v", text, badge.Warnings())
		}
	}
}

func TestASteepImportanceHorizonGetsASuggestion(t *testing.T) {
	badge := NewBadge()
	badge.Parameter = Circulations
	for horizon, want := range map[string]string{
		"1 week": "", "1 month": "1 week", "6 months": "1 month", "1 year": "1 month", "2 years": "3 months", "10 years": "1 year", "1000 years": "100 years",
	} {
		badge.ImportanceHorizon = MustInterval(horizon)
		suggested, found := badge.SuggestedImportanceInterval()
		if suggested.String() != want || found != (len(badge.Warnings()) == 1) {
			t.Errorf("%s: suggested %q, want %q; warnings %v", horizon, suggested, want, badge.Warnings())
		}
	}
	badge.ImportanceScale = 3
	if warnings := badge.Warnings(); warnings != nil {
		t.Errorf("with a scale of its own: %v", warnings)
	}
}

func TestReadyMadeBadgesHaveNoWarnings(t *testing.T) {
	badges := StarterBadges("TOP")
	for _, recipe := range Recipes() {
		badges = append(badges, recipe.Badge)
	}
	if i := slices.IndexFunc(badges, func(b Badge) bool { return b.Warnings() != nil }); i >= 0 {
		t.Errorf("%s: %v", badges[i].Name, badges[i].Warnings())
	}
}
