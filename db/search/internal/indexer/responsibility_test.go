package indexer

import (
	"strings"
	"testing"
)

func TestStatedNames(t *testing.T) {
	for statement, want := range map[string]string{
		"Ruth Rendell writing as Barbara Vine":                        "ruth rendell",
		"by Barbara Vine ; translated by Piers Paul Read and Bo Ek":   "piers paul read|bo ek",
		"Edited by Ann van der Meer, with a foreword by the Duke":     "ann van der meer|duke",
		"Barbara Vine ; aus dem Englischen übersetzt von Renate Orth": "englischen|renate orth",
		"by bell hooks": "bell hooks",
		"":              "",
	} {
		if got := strings.Join(statedNames(statement, []string{"vine barbara"}), "|"); got != want {
			t.Errorf("%q: got %q, want %q", statement, got, want)
		}
	}
}
