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
		names, keys[recipe.Key] = append(names, recipe.Badge.Name), true
	}
	want := []string{"Most borrowed", "In demand", "Always popular", "New", "Staff picks", "Available online", "Award winners"}
	if !slices.Equal(names, want) {
		t.Errorf("got %q", names)
	}
}
