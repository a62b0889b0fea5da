package staff

import (
	"testing"

	"laurel/db/catalog"
)

func TestFiguresInWords(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{labGain(-0.0002), "0.000"},
		{labGain(-0.01), "-0.010"},
		{labGain(0.027), "+0.027"},
		{importChanges(catalog.Tally{Added: 5752, Rejected: 73}), "5,752 added, 73 rejected"},
		{importChanges(catalog.Tally{Unchanged: 9}), "no change"},
		{importChanges(catalog.Tally{Rejected: 9}), "no change, 9 rejected"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
