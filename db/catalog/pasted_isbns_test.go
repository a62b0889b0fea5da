package catalog_test

import (
	"cmp"
	"strings"
	"testing"

	"laurel/db/catalog"
)

func TestFindingISBNsAsPeoplePasteThem(t *testing.T) {
	t.Parallel()
	const austen, collins, both = "9780141439518", "9780439023481", "9780141439518 9780439023481"
	for text, want := range map[string]string{
		"9780141439518\r\n\r\n0439023483\r\n":                      both,
		"\ufeff9780141439518\r0439023483":                          both,
		"9780141439518, 0439023483;":                               both,
		"0141439513 0439023483":                                    both,
		"978 0 14 143951 8 978 0 439 02348 1":                      both,
		"0 14 143951 3\t0-439-02348-3":                             both,
		"ISBN-13 \u200f : \u200e 978-0141439518":                   austen,
		"ISBN-10 0141439513\nISBN13:9780141439518 (pbk.)":          austen,
		"978\u20110\u201314\u2010143951\u00ad8":                    austen,
		"９７８０１４１４３９５１８":                                            austen,
		"1. Pride and Prejudice, 2003 9780141439518 12.99":         austen,
		"12 - 978-0-14-143951-8 - 480 pages":                       austen,
		`"=""0439023483""","=""9780439023481"""`:                   collins,
		"https://example.org/The-Hunger-Games/dp/0439023483/ref=1": collins,
		"439023483":                collins,
		"0-8044-2957-x":            "9780804429573",
		"ISBN\n9780141439518":      "ISBN " + austen,
		"9.78014E+12":              "9.78014E+12",
		"978014143951, " + collins: "978014143951 " + collins,
	} {
		var got []string
		for _, isbn := range catalog.FindISBNs(text) {
			got = append(got, cmp.Or(isbn.Long, isbn.Text))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
