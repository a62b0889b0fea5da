package ranking

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the table of parameters in the docs")

func TestTheDocsListEveryParameter(t *testing.T) {
	const path = "../docs/scoring.md"
	table := "<!-- parameters -->\n| `parameter` | Label | Records | Value |\n|---|---|---|---|\n"
	for _, p := range Parameters() {
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", p.Name, p.Label, p.Records, p.Help)
	}
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	current := regexp.MustCompile(`(?s)<!-- parameters -->.*<!-- end -->`).ReplaceAllLiteral(page, []byte(table+"<!-- end -->"))
	if *update {
		if err := os.WriteFile(path, current, 0o600); err != nil {
			t.Fatal(err)
		}
	} else if string(current) != string(page) {
		t.Errorf("%s is out of date: run go test ./ranking -update", path)
	}
}
