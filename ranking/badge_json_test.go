package ranking

import (
	"strings"
	"testing"
)

func TestABadgeWithSeveralFaultsAlwaysNamesTheSameOne(t *testing.T) {
	for range 20 {
		_, err := ParseBadge([]byte(`{"weight": "heavy", "percentile": "high", "discard": "few", "fixed_rating": "top"}`))
		if err == nil || !strings.HasPrefix(err.Error(), "discard:") {
			t.Fatalf("got %v, want the fault in discard", err)
		}
	}
}
