package opac

import (
	"fmt"
	"strings"
	"testing"

	"laurel/db/catalog"
)

func TestCitations(t *testing.T) {
	coauthor := func(heading string) catalog.Name { return catalog.Name{Heading: heading, Role: "author"} }
	for _, c := range []struct {
		record catalog.Description
		want   string
	}{
		{
			catalog.Description{
				Title: catalog.Title{Proper: "Good omens"}, Author: catalog.Name{Heading: "Pratchett, Terry"}, Edition: "2nd ed.", Publisher: "Gollancz", Year: 1990,
				Contributors: []catalog.Name{coauthor("Gaiman, Neil"), {Heading: "Kidby, Paul", Role: "illustrator"}},
			},
			`Pratchett, T., & Gaiman, N. (1990). Good omens (2nd ed.). Gollancz.
Pratchett, Terry, and Neil Gaiman. Good omens. 2nd ed., Gollancz, 1990.
Pratchett, Terry, and Neil Gaiman. Good omens. 2nd ed. Gollancz, 1990.`,
		},
		{
			catalog.Description{
				Title: catalog.Title{Proper: "What if?"}, Author: catalog.Name{Heading: "Tolkien, J. R. R."},
				Contributors: []catalog.Name{coauthor("Zola, Émile"), coauthor("Unesco")},
			},
			`Tolkien, J. R. R., Zola, É., & Unesco. (n.d.). What if?
Tolkien, J. R. R., et al. What if?
Tolkien, J. R. R., Émile Zola, and Unesco. What if?`,
		},
		{
			catalog.Description{
				Title: catalog.Title{Proper: "Marsh essays"}, Year: 2015,
				Contributors: []catalog.Name{{Heading: "Lee, Ann", Role: "editor"}, {Heading: "Ek, Bo", Role: "editor, translator"}, {Heading: "李安", Role: "editor"}},
			},
			`Lee, A., & Ek, B. (Eds.). (2015). Marsh essays (B. Ek, Trans.).
Lee, Ann, and Bo Ek, editors. Marsh essays. Translated by Bo Ek, 2015.
Lee, Ann, and Bo Ek, eds. Marsh essays. Translated by Bo Ek. 2015.`,
		},
		{
			catalog.Description{
				Title: catalog.Title{Proper: "Salts"}, Author: catalog.Name{Heading: "Smith, Kline and French", Corporate: true}, Edition: "2nd ed.",
				Contributors: []catalog.Name{{Heading: "Lee, Ann", Role: "editor"}, {Heading: "Davy, Humphry", Role: "author", Related: true}},
			},
			`Smith, Kline and French. (n.d.). Salts (A. Lee, Ed.; 2nd ed.).
Smith, Kline and French. Salts. Edited by Ann Lee, 2nd ed.
Smith, Kline and French. Salts. Edited by Ann Lee. 2nd ed.`,
		},
		{catalog.Description{Title: catalog.Title{Proper: "Beowulf"}, Year: 1815}, "Beowulf. (1815).\nBeowulf. 1815.\nBeowulf. 1815."},
	} {
		lines := each(citations(&catalog.Record{Description: c.record}), func(c citation) string { return c.before + c.title + c.after })
		if got := strings.Join(lines, "\n"); got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
}

func TestALineBreakCannotForgeARISTag(t *testing.T) {
	ris := new(Page).RIS(&catalog.Record{Code: "1", Description: catalog.Description{Title: catalog.Title{Proper: "One\r\nER  - \nTwo"}}})
	if want := "TY  - GEN\r\nTI  - One ER - Two\r\nUR  - /record/1\r\nER  - \r\n"; ris != want {
		t.Errorf("got %q, want %q", ris, want)
	}
}

func TestPageNumbers(t *testing.T) {
	for _, c := range []struct {
		page, total, hits int
		exact             bool
		want              string
	}{
		{1, 45, 20, true, "[1 2 3]"},
		{9, 400, 20, true, "[1 0 8 9 10 0 20]"},
		{1, 900_000, 20, false, "[1 2 3 0]"},
		{1, 900_000, 20, true, "[1 2 3 0]"},
		{500, 900_000, 20, false, "[1 0 499 500]"},
		{300, 6000, 20, false, "[1 0 299 300 301]"}, // the estimate was low
		{280, 6000, 7, false, "[1 0 279 280]"},      // the estimate was high
	} {
		results := catalog.Results{Search: catalog.Search{Page: c.page, PerPage: 20}, Total: c.total, Exact: c.exact, Hits: make([]catalog.Hit, c.hits)}
		if got := fmt.Sprint(pageNumbers(results)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
