package ranking

import (
	"slices"
	"testing"
)

func TestEveryRecipeSavesOnceItHasALibrary(t *testing.T) {
	var names []string
	keys := map[string]bool{}
	for _, recipe := range Recipes() {
		recipe.Badge.Scope = "TOP"
		if err := recipe.Badge.Validate(); err != nil || keys[recipe.Key] {
			t.Errorf("%s: %v; its key is taken: %t", recipe.Key, err, keys[recipe.Key])
		}
		if recipe.Badge.Info().Constant && recipe.Badge.FixedRating == 0 {
			t.Errorf("%s has no fixed rating", recipe.Key)
		}
		if b := recipe.Badge; b.Weight > 0 && b.FixedRating != MaxRating && b.Parameter != ExpectedDemand {
			t.Errorf("%s could pull titles down", recipe.Key)
		}
		names, keys[recipe.Key] = append(names, recipe.Badge.Name), true
	}
	want := []string{
		"Expected demand", "Most borrowed", "In demand", "Always popular", "New", "Staff picks", "Readers’ favourites", "Available online", "Award winners", "Christmas",
	}
	if !slices.Equal(names, want) {
		t.Errorf("got %q", names)
	}
}
