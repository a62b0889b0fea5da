package query

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestFold(t *testing.T) {
	for text, want := range map[string]string{
		"Économie":                  "economie",
		"E\u0301conomie":            "economie",
		"Łódź, Straße, Søren, Æ":    "lodz strasse soren ae",
		"The Handmaid’s Tale":       "the handmaids tale",
		"L'étranger; O'Brien":       "l-etranger o-brien",
		"I'll, don't, 'tis":         "ill dont tis",
		"Love & war, AT&T":          "love and war at and t",
		"Spider-Man -- a life":      "spider-man a life",
		"Tolkien, J. R. R.":         "tolkien j-r-r",
		"J.R.R.Tolkien":             "j-r-r tolkien",
		"C++, C#, C, C♯ #1":         "c++ c# c c# 1",
		"20,000 leagues, 1900–14":   "20-000 leagues 1900 14",
		"三国志 演義abc":                 "三-国-志 演-义 abc",
		"1⁰ x 2⁰, 1° x 2°":          "1 x 2 1 x 2",
		"8½, ½, 10¹⁰, H₂O, x²":      "8 1 2 1 2 10 10 h2o x2",
		"ガイド":                       "ガ-イ-ド",
		"Ｆｕｌｌ ﬁne İSTANBUL":         "full fine istanbul",
		"Qurʼān Tolʹstoĭ t︠s︡ar":    "quran tolstoi tsar",
		"שָׁלוֹם ΟΔΟΣ οδός":         "שלום οδοσ οδοσ",
		"हिंदी 한국어":                 "हिंदी 한-국-어",
		"soft\u00adhyphen \x00\xff": "softhyphen",
	} {
		if got := Fold(text); got != want {
			t.Errorf("Fold(%q) = %q, want %q", text, got, want)
		}
	}
}

func show(n Node) string {
	var parts []string
	for _, child := range n.Children {
		parts = append(parts, show(child))
	}
	class := ""
	if n.Class != Keyword && n.Class != "" {
		class = string(n.Class) + ":"
	}
	switch n.Op {
	case Word:
		return class + strings.Join(n.Words, "-")
	case Prefix:
		return class + n.Words[0] + "*"
	case Phrase:
		return `"` + strings.Join(parts, " ") + `"`
	case Not:
		return "!" + parts[0]
	case Any:
		return "(" + strings.Join(parts, " | ") + ")"
	default:
		return "(" + strings.Join(parts, " ") + ")"
	}
}

var parses = map[string]string{
	"":                              "()",
	"?! * -":                        "()",
	"to be or not to be":            "(to be or not to be)",
	"NOT WITHOUT MY DAUGHTER":       "(not without my daughter)",
	"WAR AND PEACE":                 "(war and peace)",
	"CATS || DOGS":                  "(cats | dogs)",
	"1984 OR 1985":                  "(1984 | 1985)",
	"cats OR dogs AND mice":         "(cats | (dogs mice))",
	"(cats||dogs) && NOT mice":      "((cats | dogs) !mice)",
	`cats -"big dogs" -(a1 OR b2)`:  `(cats !"big dogs" !(a1 | b2))`,
	"“secret garden” burn*":         `("secret garden" burn*)`,
	"title:emma Author:(jane aust)": "(title:emma author:jane author:aust)",
	"author: austen":                "author:austen",
	"lecture series: physics":       "(lecture series physics)",
	"isbn:0-14-143951-3":            "identifier:0141439513",
	"ISBN 978 0 14 143951 8":        "9780141439518",
	"Paris 1900 - 1914":             "(paris 1900 1914)",
	"dune: messiah":                 "(dune messiah)",
	"J. -J. Rousseau":               "(j-j rousseau)",
	"what if?":                      "(what if)",
	"the hobbit":                    "hobbit",
	"the":                           "the",
	"j. r. r. tolkien":              "(j-r-r tolkien)",
	`"unclosed (quote`:              "(unclosed quote)",
	"cats) (dogs":                   "(cats dogs)",
	"OR cats AND":                   "(or cats and)",
	"cats NOT":                      "(cats not)",
	"title:":                        "title",
	"(poems)-1920":                  "(poems 1920)",
	"f*":                            "f",
	"三国 演義":                         `("三-国" "演-义")`,
}

func TestParse(t *testing.T) {
	for text, want := range parses {
		if got := show(Parse(text, Keyword).Root); got != want {
			t.Errorf("Parse(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestClassOfIsThatOfParse(t *testing.T) {
	for _, c := range []struct {
		text        string
		class, want Class
	}{
		{"dune", Series, Series}, {"series:dune", Keyword, Series}, {"the series:dune", Keyword, Series},
		{"series:dune herbert", Keyword, Keyword}, {"-dune", Series, ""}, {"", Title, ""},
	} {
		q := Parse(c.text, c.class)
		if got := ClassOf(c.text, c.class); got != c.want || q.Ranks() != (got != "") || q.Ranks() && q.Class != got {
			t.Errorf("%q as %s: got %q, want %q; Parse has %q", c.text, c.class, got, c.want, q.Class)
		}
	}
}

func TestComposeKeepsTextAsText(t *testing.T) {
	text := Compose([]Clause{
		{Title, AllWords, `war OR "peace)`}, {Author, AnyWord, "tolstoy -grossman"}, {Keyword, ExactPhrase, "title:x y2"},
		{Subject, NoneOfWords, "film opera"}, {Series, AllWords, " ? "},
	})
	want := `(title:war title:or title:peace (author:tolstoy | author:grossman) "title x y2" !(subject:film | subject:opera))`
	if got := show(Parse(text, Keyword).Root); got != want {
		t.Errorf("%s parses as %s", text, got)
	}
}

func TestHighlight(t *testing.T) {
	for _, c := range [][3]string{
		{"gardens", "Gardening & the garden's end", "[Gardening] & the [garden's] end"},
		{"the secret garden", "The Secret Garden of the <b>", "[The Secret Garden] of the <b>"},
		{"etranger -camus", "L’Étranger, Camus", "[L’Étranger], Camus"},
		{"spiderman", "Spider-Man", "[Spider-Man]"},
		{"国志", "三国志", "三[国志]"},
		{"", "Emma", "Emma"},
	} {
		got := ""
		for _, span := range Parse(c[0], Keyword).Highlight(c[1]) {
			if span.Match {
				span.Text = "[" + span.Text + "]"
			}
			got += span.Text
		}
		if got != c[2] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[2])
		}
	}
}

func TestSlips(t *testing.T) {
	for typed, want := range map[string]int{"tolkien": 0, "tolkein": 1, "tolkin": 1, "ttolkien": 1, "talkein": 2, "": 7} {
		if got := Slips(typed, "tolkien"); got != want {
			t.Errorf("%q is %d slips from tolkien, want %d", typed, got, want)
		}
	}
}

func TestRootsCoverEveryStem(t *testing.T) {
	for word := range strings.FieldsSeq("gardening happiness dying possibility hoping nationalization skies relational agreeably stories senators spontaneous recreation") {
		for n := 2; n <= len(word); n++ {
			if stem, prefix := Stem(word), word[:n]; !strings.HasPrefix(stem, prefix) && !strings.Contains(" "+strings.Join(Roots(prefix), " ")+" ", " "+stem+" ") {
				t.Errorf("%s* would miss %s, whose stem is %s", prefix, word, stem)
			}
		}
	}
}

func TestRootsLeaveOutUnrelatedWords(t *testing.T) {
	if roots := Roots("includ"); len(roots) > 0 {
		t.Errorf("got %q", roots)
	}
}

// FuzzQuery checks that no text is an error, as a query or as a record.
func FuzzQuery(f *testing.F) {
	for text := range parses {
		f.Add(text, text)
	}
	f.Fuzz(func(t *testing.T, text, title string) {
		if folded := Fold(text); !utf8.ValidString(folded) || strings.ContainsAny(folded, "'\\\x00\n\t|>:%_") {
			t.Fatalf("%q folds to %q", text, folded)
		}
		line := TitleLine(title, text, len(title)%5, "fre")
		Occurrences(line)
		for _, class := range Classes() {
			q := Parse(text, class)
			if base := q.Scorer().Score(&Document{line, Fold(title), Fold(text), line, Fold(text), Fold(title), FoldCallNumber(text)}).Base; !(base > 0 && base <= 1) {
				t.Fatalf("%q in %s has base %v", text, class, base)
			}
		}
		whole := ""
		for _, span := range Parse(text, Keyword).Highlight(title) {
			whole += span.Text
		}
		if whole != title {
			t.Fatalf("highlighting turned %q into %q", title, whole)
		}
	})
}
