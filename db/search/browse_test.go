package search_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
)

func (l library) browse(request catalog.Browse) catalog.BrowsePage {
	l.t.Helper()
	page, err := l.Browse(l.t.Context(), request)
	if err != nil {
		l.t.Fatalf("%+v: %v", request, err)
	}
	return page
}

func describeEntries(entries []catalog.BrowseEntry) (lines []string) {
	for _, e := range entries {
		line := fmt.Sprint(e.Heading, " ", e.Count)
		if e.See != nil {
			line += " see " + strings.Join(e.See, "; ")
		}
		if e.SeeAlso != nil {
			line += " see also " + strings.Join(e.SeeAlso, "; ")
		}
		lines = append(lines, line)
	}
	return lines
}

// expectEntries checks a page, and that each count is the total of the entry's search.
func (l library) expectEntries(request catalog.Browse, want ...string) {
	l.t.Helper()
	entries := l.browse(request).Entries
	if got := describeEntries(entries); !slices.Equal(got, want) {
		l.t.Errorf("%+v\ngot  %q\nwant %q", request, got, want)
	}
	for _, entry := range entries {
		s := request.Within
		s.Filters = append(slices.Clip(s.Filters), entry.Filter)
		l.expectTotal(s, entry.Count)
	}
}

// marcEdit writes a record, given its type and then its fields.
func marcEdit(kind string, fields ...string) string {
	return "=LDR  00000n" + kind + " a2200000   4500\n=" + strings.Join(fields, "\n=") + "\n\n"
}

func TestBrowse(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code,name,parent\nTOWN,Town,\nELM,Elm,TOWN\nOAK,Oak,TOWN\n",
		"records.mrk": marcEdit("am", "001  tom", `100  1\$aTwain, Mark,$d1835-1910.`, `245  14$aThe adventures of Tom Sawyer`, `650  \0$aCats$vFiction.`) +
			marcEdit("am", "001  huck", `100  1\$aTWAIN, MARK`, `245  10$aAdventures of Tom Sawyer :$ba novel`, `650  \0$aCats.`, `490  0\$aThe Mississippi books`) +
			marcEdit("am", "001  letters", `100  1\$aClemens, Samuel Langhorne.`, `245  13$aal-Ayyām`, `650  \0$aPets.`, `650  \0$aCats in art.`) +
			marcEdit("am", "001  die", `100  1\$aO'Brien, Tim.`, `245  00$aDie hard`, `700  1\$aÉluard, Paul.`, `650  \0$aFiction$xCats.`, `490  0\$aNight books`) +
			marcEdit("am", "001  web", `100  1\$aOates, Joyce.`, `245  10$aVoĭna i mir`, `880  10$6245-01$aВойна и мир`, `082  04$a700`),
		"authorities.mrk": marcEdit("z ", "001  a1", `100  1\$aTwain, Mark,$d1835-1910`, `400  1\$aTven, Mark`, `500  1\$aClemens, Samuel Langhorne`, `500  1\$aSnodgrass, Quintus`) +
			marcEdit("z ", "001  a2", `150  \\$aCats`, `450  \\$aFelis catus`, `550  \\$wg$aPets`) +
			marcEdit("z ", "001  a3", `150  \\$aDogs`, `450  \\$aCanis`),
		"items.csv": `barcode,record,owner,call_number
1,tom,ELM,813.4 TWA
2,tom,OAK,PS1306 .A1
3,huck,ELM,813.4 twa
4,letters,OAK,PS99 .C5
5,die,ELM,813.39 OBR
6,die,ELM,92 OBR
`,
	})
	in := func(list catalog.BrowseList, from, code string, size int) catalog.Browse {
		return catalog.Browse{List: list, From: from, Within: catalog.Search{Library: l.at(code), PerPage: size}}
	}

	l.expectEntries(in("author", "", "TOWN", 0),
		"Clemens, Samuel Langhorne 1 see also Twain, Mark", "Éluard, Paul 1", "Oates, Joyce 1", "O'Brien, Tim 1",
		"Snodgrass, Quintus 0 see also Twain, Mark", "Tven, Mark 0 see Twain, Mark", "Twain, Mark 2 see also Clemens, Samuel Langhorne")
	l.expectEntries(in("author", "tw", "ELM", 0), "Twain, Mark 2") // Elm has nothing under Clemens
	for _, from := range []string{"o'brien", "OBrien", "o brien, t"} {
		l.expectEntries(in("author", from, "TOWN", 1), "O'Brien, Tim 1")
	}
	l.expectEntries(in("subject", "", "TOWN", 0),
		"Cats 1 see also Pets", "Cats — Fiction 1", "Cats in art 1", "Felis catus 0 see Cats", "Fiction — Cats 1", "Pets 1 see also Cats")
	l.expectEntries(in("subject", "cats--f", "TOWN", 1), "Cats — Fiction 1")
	l.expectEntries(in("series", "the miss", "TOWN", 0), "The Mississippi books 1", "Night books 1")
	l.expectEntries(in("title", "", "TOWN", 0), "The adventures of Tom Sawyer 2", "al-Ayyām 1", "Die hard 1", "Voĭna i mir 1", "Война и мир 1")
	l.expectEntries(in("title", "The ay", "TOWN", 1), "al-Ayyām 1")
	l.expectEntries(in("title", "die h", "TOWN", 1), "Die hard 1")
	l.expectEntries(in("call_number", "", "TOWN", 0), "92 OBR 1", "700 1", "813.39 OBR 1", "813.4 twa 2", "PS99 .C5 1", "PS1306 .A1 1")
	l.expectEntries(in("call_number", "", "OAK", 0), "PS99 .C5 1", "PS1306 .A1 1")

	if page := l.browse(in("author", "zz", "TOWN", 0)); len(page.Entries) > 0 || page.Next != "" || page.Previous == "" {
		t.Errorf("past the end: %+v", page)
	}
	for _, bad := range []catalog.Browse{{List: "colour"}, {List: "title", After: "!"}, {List: "title", From: strings.Repeat("a", 1001)}} {
		if _, err := l.Browse(t.Context(), bad); catalog.KindOf(err) != catalog.Invalid {
			t.Errorf("%.60v: error %v", bad, err)
		}
	}

	for _, c := range []struct {
		record, at string
		n          int
		want       string
	}{
		{"huck", "TOWN", 3, "die huck tom"}, {"letters", "OAK", 8, "letters tom"}, {"tom", "OAK", 8, "letters tom"},
		{"tom", "ELM", 8, "die huck tom"}, {"letters", "ELM", 8, ""},
	} {
		detail, err := l.Record(t.Context(), c.record, l.at(c.at))
		if err != nil {
			t.Fatal(err)
		}
		neighbours, err := l.Nearby(t.Context(), detail.Edition, l.at(c.at), c.n)
		var got []string
		for _, neighbour := range neighbours {
			got = append(got, neighbour.Record.Code)
		}
		if err != nil || strings.Join(got, " ") != c.want {
			t.Errorf("near %s at %s: %q, %v; want %q", c.record, c.at, got, err, c.want)
		}
	}

	// A copy that only moves to another library takes its call number there.
	ingesttest.Files(t, l.store, map[string]string{"items.csv": "barcode,record,owner,call_number\n1,tom,OAK,813.4 TWA\n2,tom,ELM,PS1306 .A1\n6,die,ELM,A 13.2:B 9\n"})
	l.expectEntries(in("call_number", "a 13.2", "ELM", 1), "A 13.2:B 9 1")
	l.expectEntries(in("call_number", "", "OAK", 0), "813.4 TWA 1", "PS99 .C5 1")
}

// book is a record with one copy. Its headings are in lower case and without digits, so they file as plain text does.
type book struct {
	author, callNumber, branch string
	available, hidden          bool
}

func TestBrowsingEqualsASortedList(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	word := func(letters int) string {
		text := make([]byte, letters)
		for i := range text {
			text[i] = byte('e' + random.IntN(6))
		}
		return string(text)
	}
	l := newLibrary(t, map[string]string{"libraries.csv": "code,name,parent\nTOWN,Town,\nELM,Elm,TOWN\nOAK,Oak,TOWN\n"})
	// Each import is smaller than the last, so it stays a segment of its own, and replaces some of the earlier records.
	books, statuses := map[int]book{}, map[bool]string{true: "Available", false: "Checked out"}
	for _, size := range []int{1500, 500, 120, 20} {
		records, items := "id,title,author\n", "barcode,record,owner,call_number,status,hidden\n"
		for _, id := range random.Perm(2500)[:size] {
			b := book{
				author: word(1+random.IntN(4)) + " with a long forename", callNumber: word(4) + " on a long label", branch: "ELM",
				available: random.IntN(60) == 0, hidden: random.IntN(20) == 0,
			}
			if random.IntN(5) == 0 {
				b.branch = "OAK"
			}
			books[id] = b
			records += fmt.Sprintf("%d,Title,%s\n", id, b.author)
			items += fmt.Sprintf("%d,%d,%s,%s,%s,%t\n", id, id, b.branch, b.callNumber, statuses[b.available], b.hidden)
		}
		ingesttest.Files(t, l.store, map[string]string{"records.csv": records, "items.csv": items})
	}
	if n := l.segments(); n < 3 {
		t.Fatalf("only %d segments", n)
	}

	for _, list := range []catalog.BrowseList{catalog.BrowseAuthors, catalog.BrowseCallNumbers} {
		for _, c := range []struct {
			within catalog.Search
			passes func(book) bool
		}{
			{catalog.Search{PerPage: 100}, func(book) bool { return true }},
			{catalog.Search{PerPage: 37, Library: l.at("OAK")}, func(b book) bool { return b.branch == "OAK" }},
			{catalog.Search{PerPage: 4, Available: true}, func(b book) bool { return b.available }},
		} {
			counts := map[string]int{}
			for _, b := range books {
				if !b.hidden && c.passes(b) {
					counts[map[catalog.BrowseList]string{catalog.BrowseAuthors: b.author, catalog.BrowseCallNumbers: b.callNumber}[list]]++
				}
			}
			var want []string
			headings := slices.Sorted(maps.Keys(counts))
			for _, heading := range headings {
				want = append(want, fmt.Sprint(heading, " ", counts[heading]))
			}

			page := l.browse(catalog.Browse{List: list, Within: c.within})
			forwards := page.Entries
			for page.Next != "" {
				page = l.browse(catalog.Browse{List: list, After: page.Next, Within: c.within})
				forwards = append(forwards, page.Entries...)
			}
			backwards := page.Entries
			for page.Previous != "" {
				page = l.browse(catalog.Browse{List: list, Before: page.Previous, Within: c.within})
				backwards = slices.Concat(page.Entries, backwards)
			}
			if len(want) < 10 || !slices.Equal(describeEntries(forwards), want) || !slices.Equal(describeEntries(backwards), want) {
				t.Errorf("%s within %+v: %d entries forwards and %d backwards differ from the %d wanted", list, c.within, len(forwards), len(backwards), len(want))
			}
			c.within.PerPage = 3
			for range 5 {
				from := word(3)
				at, _ := slices.BinarySearch(headings, from)
				l.expectEntries(catalog.Browse{List: list, From: from, Within: c.within}, want[at:min(at+3, len(want))]...)
			}
		}
	}
}
