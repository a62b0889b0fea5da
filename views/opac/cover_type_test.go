package opac

import "testing"

func TestCoverLetteringAllowsForWideLetters(t *testing.T) {
	for _, c := range []struct{ title, want string }{
		{"Dune", "type-large"},
		{"Still Life", "type-large"},
		{"Moby-Dick", "type-large"},
		{"The Women", "type-medium"},
		{"The Night Watchman", "type-small"},
		{"Oppenheimer", "type-tiny"},
		{"The Curious Incident of the Dog in the Night-Time", "type-tiny"},
	} {
		if got := coverType(c.title); got != c.want {
			t.Errorf("%q is set in %s, want %s", c.title, got, c.want)
		}
	}
}
