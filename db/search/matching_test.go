package search_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

var awkwardRecords = map[string]string{"records.csv": `id,title,author,subjects,series,summary,isbn,year
it,It,"King, Stephen",,,,,1986
it-ends,It ends with us,"Hoover, Colleen",,,We keep it there,,2016
we,We,"Zamyatin, Yevgeny",,,,,1924
there,There there,"Orange, Tommy",,,,,2018
tobe,To be or not to be,"North, Ryan",,,,,2013
daughter,Not without my daughter,"Mahmoody, Betty",,,,,1987
gardening,Gardening,"Williams, Ann",Gardening,,,,2020
gardens,Great gardens of the world,"Kent, William",Landscape,,,,1999
economie,Économie,,,,,,
lodz,Łódź,,,,,,
strasse,Straße,,,,,,
soren,Søren,,,,,,
` + "decomposed,Cafe\u0301 society,,,,,,\n" + `handmaid,The Handmaid's Tale,"Atwood, Margaret",,,,,1985
etranger,L'étranger,"Camus, Albert",,,,,1942
love1,Love and war,,,,,,1984
love2,Love & war,,,,,,2018
spider,Spider-Man,,,,,,
hobbit,Hobbit,"Tolkien, J. R. R.",Dragons,Middle-earth,,0-261-10221-4,1937
cpp,Programming in C++,,,,,978-0-321-56384-2,2001
csharp,Programming in C#,,,,,,2002
c,Programming in C,,,,,,2020
paris,Paris 1900-1914,,,,,,
messiah,Dune Messiah,"Herbert, Frank",,Dune,,,1969
dune,Dune,"Herbert, Frank",,Dune,,,1965
whatif,What if?,,,,,,
histoire,Histoire d'une vie,"O'Day, Ann",,,,,
lathe,Lathe of heaven,"Le Guin, Ursula K.",,,,,
chinese,三国志演义,,,,,,
scattered,国家与志向,,,,,,
japanese,ノルウェイの森,,,,,,
`, "badges.json": "[]", "items.csv": "barcode,record,owner,call_number\n1,dune,MAIN,PS3558.E63 D8\n"}

func TestWhatMatches(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, awkwardRecords)
	for text, want := range map[string]string{
		"it": "it it-ends", "we": "we it-ends", "there there": "there it-ends",
		"to be or not to be": "tobe", "NOT WITHOUT MY DAUGHTER": "daughter",
		"gardens":  "gardens gardening",
		"economie": "economie", "E\u0301CONOMIE": "economie", "lodz": "lodz", "strasse": "strasse", "soren": "soren", "Søren": "soren",
		"café": "decomposed", "cafe": "decomposed",
		"handmaids tale": "handmaid", "handmaid's tale": "handmaid", "handmaid’s tale": "handmaid",
		"etranger": "etranger", "l'etranger": "etranger", "letranger": "etranger",
		"dune": "dune messiah", "d'une vie": "histoire", "oday": "histoire", "le guin": "lathe", "leguin": "lathe", `"le guin"`: "lathe",
		"love and war": "love2 love1", "love & war": "love2 love1",
		"spider man": "spider", "spider-man": "spider", "spiderman": "spider",
		"jrr tolkien": "hobbit", "j.r.r. tolkien": "hobbit", "tolkien, j. r. r.": "hobbit",
		"c++": "cpp", "c#": "csharp", "c": "c",
		"the hobbit":        "hobbit",
		"Paris 1900 - 1914": "paris", "dune: messiah": "messiah", "what if?": "whatif",
		"0261102214": "hobbit", `"0261102214"`: "hobbit", "9780261102217": "hobbit", "978-0-261-10221-7": "hobbit", "0-321-56384-0": "cpp", "isbn:0321563840": "cpp",
		"国志": "chinese", "ウェ": "japanese",

		`"love and war"`: "love2 love1", `"war and love"`: "", `"great gardens"`: "gardens", `"great garden"`: "", `"spider man"`: "spider",
		"dune -messiah": "dune", "dune NOT messiah": "dune", `herbert -"dune messiah"`: "dune", "lodz OR soren": "lodz soren",
		"(lodz || dune) && herbert": "dune messiah", `lodz OR "dune messiah"`: "messiah lodz",
		"gardeni*": "gardening", "mess*": "messiah", "title:gardeni*": "gardening", "author:zamy*": "we",
		"title:dune author:frank": "dune messiah", "subject:dragon": "hobbit", "series:earth": "hobbit", "author:dune": "",
	} {
		l.expect(catalog.Search{Text: text}, want)
	}
	for class, searches := range map[query.Class]map[string]string{
		query.Title:      {"dune": "dune messiah", "herbert": "", "earth": "", "gardens": "gardens gardening"},
		query.Author:     {"williams": "gardening", "frank herbert": "messiah dune", "jrr tolkien": "hobbit"},
		query.Subject:    {"gardens": "gardening"},
		query.Series:     {"dune": "dune messiah"},
		query.Identifier: {"9780261102217": "hobbit", "hobbit": ""},
		query.CallNumber: {"PS 3558 .E63": "dune", "ps3558": "dune", "ps 35*": "dune", "PS3559": ""},
	} {
		for text, want := range searches {
			l.expect(catalog.Search{Text: text, Class: class}, want)
		}
	}
	all := l.find(catalog.Search{}).Total
	if without := l.find(catalog.Search{Text: "-dune"}).Total; all != 31 || without != 29 {
		t.Errorf("browsing finds %d, and %d without a word", all, without)
	}
}

func TestNoQueryIsAnError(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, awkwardRecords)
	pieces := rapid.SampledFrom([]string{
		" ", " ", " ", "dune", "the", "c++", "国志", "OR", "AND", "NOT", "||", "&&", "-", "(", ")", `"`, "*", "title:", "author:", "isbn:",
		"'", `\`, "%", "_", "!", "&", "|", ":", "<->", "\x00", "\xff", "é", "a", "0141439513", "$1", ";--", "[", "{",
	})
	rapid.Check(t, func(rt *rapid.T) {
		s := catalog.Search{
			Text:  strings.Join(rapid.SliceOfN(pieces, 0, 14).Draw(rt, "pieces"), ""),
			Class: rapid.SampledFrom(query.Classes()).Draw(rt, "class"),
		}
		s.Filters, s.Badges = []catalog.Filter{{Facet: catalog.FacetAuthor, Value: s.Text}}[:len(s.Text)%2], []string{s.Text}[:len(s.Text)%3/2]
		_, searchErr := l.Search(t.Context(), s)
		_, facetErr := l.Facets(t.Context(), s)
		_, respellErr := l.Respell(t.Context(), s)
		_, forgiveErr := l.Forgive(t.Context(), s)
		_, suggestErr := l.Suggest(t.Context(), s.Text, 0)
		if errs := []error{searchErr, facetErr, respellErr, forgiveErr, suggestErr}; slices.ContainsFunc(errs, func(err error) bool { return err != nil }) {
			rt.Fatalf("%+v: %v", s, errs)
		}
	})
}

func TestSearchesPastALimitAreRefused(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, awkwardRecords)
	l.expect(catalog.Search{Text: strings.Repeat("dune ", query.MaxLength/5), Page: catalog.MaxDepth / 20}, "")
	for want, s := range map[string]catalog.Search{
		"1000 characters":     {Text: strings.Repeat("x", query.MaxLength+1)},
		"first 10000 results": {Page: catalog.MaxDepth/20 + 1},
		"first 10000":         {Page: 1 << 62},
		"20 filters":          {Badges: make([]string, catalog.MaxFilters+1)},
		"not a sort":          {Sort: "best"},
		"not a search class":  {Class: "colour"},
		"not a year":          {Filters: []catalog.Filter{{Facet: catalog.FacetYear, Value: "MCM"}}},
	} {
		if _, err := l.Search(t.Context(), s); catalog.KindOf(err) != catalog.Invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a message with %q", err, want)
		}
	}
}

func TestATimeOutIsNotAnEmptyResult(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, awkwardRecords)
	blocker := l.store.Pool().MustBegin()
	defer func() { _ = blocker.Rollback() }()
	blocker.MustExec(`LOCK search_postings`)
	l.Timeout = 200 * time.Millisecond
	if _, err := l.Search(t.Context(), catalog.Search{Text: "dune"}); catalog.KindOf(err) != catalog.Unavailable {
		t.Errorf("got %v, want Unavailable", err)
	}
}

func TestRespell(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, awkwardRecords)
	for text, want := range map[string]string{
		"tolkein": "tolkien", "Dune mesiah": "Dune messiah", "obbit -dune": "hobbit -dune", "author:atwod": "author:atwood",
		"margret atwod": "margaret atwood", "dune": "", "zzzzzz": "", "tolkein dune": "",
	} {
		if got, err := l.Respell(t.Context(), catalog.Search{Text: text}); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}
