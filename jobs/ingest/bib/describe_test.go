package bib_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
	"laurel/ranking"
)

func TestDescription(t *testing.T) {
	got := describe(t, record(t, "nam", "001  7", fixed(map[int]string{22: "j", 33: "1"}),
		"880  10$6245-01$aХоббит /$cТолкин.",
		"880  1\\$6100-02$aТолкин, Дж.",
		"020  \\\\$a0-261-10221-4 (pbk.) :$z9780261102217",
		"022  \\\\$a1234567x",
		"024  7\\$a10.1000/ABC$2doi",
		"041  1\\$aengrus$hfre",
		"082  04$a823/.912",
		"100  1\\$aTolkien, J. R. R.$q(John Ronald Reuel),$d1892-1973,$eauthor.",
		"245  14$aThe hobbit.$nPart 1,$pOutward$h[text] :$bor, There and back again /$cby J.R.R. Tolkien.",
		"246  30$aThere and back again",
		"250  \\\\$a2nd ed.",
		"264  \\4$c©1937",
		"264  \\1$a[London] :$bAllen & Unwin,$c2001.",
		"300  \\\\$a310 p. ;$c20 cm.",
		"490  1\\$aMiddle-earth ;$v1",
		"500  \\\\$aMaps on endpapers.",
		"505  00$tRoast mutton /$rJ.T. --$tA short rest.",
		"520  \\\\$aA journey.",
		"586  \\\\$aA prize, 1938.",
		"650  \\0$aDragons$zEngland$vFiction.",
		"700  1\\$aLee, Alan.$4ill",
		"700  12$aTolkien, J. R. R.$d1892-1973.$tLeaf by Niggle.",
		"710  2\\$aAllen & Unwin Ltd.",
		"800  1\\$aTolkien, J. R. R.$tMiddle-Earth.",
	), bib.Options{}).Record
	equal(t, "description", got.Description, catalog.Description{
		Title:          catalog.Title{Proper: "The hobbit", Part: "Part 1, Outward", Subtitle: "or, There and back again", Skip: 4},
		Responsibility: "by J.R.R. Tolkien",
		Vernacular:     []catalog.Title{{Proper: "Хоббит"}},
		OtherTitles:    []catalog.Title{{Proper: "There and back again"}, {Proper: "Roast mutton"}, {Proper: "A short rest"}, {Proper: "Leaf by Niggle"}},
		Author:         catalog.Name{Heading: "Tolkien, J. R. R.", Fuller: "John Ronald Reuel", Dates: "1892-1973", Role: "author"},
		Contributors:   []catalog.Name{{Heading: "Lee, Alan", Role: "illustrator"}, {Heading: "Allen & Unwin Ltd.", Corporate: true}, {Heading: "Толкин, Дж"}},
		Subjects:       []string{"Dragons — England — Fiction"},
		Series:         []catalog.Series{{Title: "Middle-earth", Volume: "1"}},
		Edition:        "2nd ed.", Place: "London", Publisher: "Allen & Unwin", Year: 2001, Extent: "310 p. ; 20 cm",
		Summary: "A journey.", Contents: "Roast mutton / J.T. -- A short rest.",
		Awards: []string{"A prize, 1938"}, Notes: []string{"Maps on endpapers.", "Толкин"},
		ISBNs: []string{"0261102214"}, ISSNs: []string{"1234-567X"}, DOIs: []string{"10.1000/abc"}, OtherIDs: []string{"9780261102217"},
		CallNumber: "823.912", Formats: []ranking.Format{"book"}, Languages: []string{"eng", "rus"}, Audience: "j",
	})
	equal(t, "attributes", fmt.Sprint(got.Attributes),
		"[format:book language:eng language:rus item_type:a bib_level:m lit_form:1 audience:j award:yes]")
}

func TestTitles(t *testing.T) {
	for line, want := range map[string]catalog.Title{
		"245  00$aWhat if? /$cR.M.":          {Proper: "What if?"},
		"245  00$aC++ :$ba primer.":          {Proper: "C++", Subtitle: "a primer"},
		"245  00$aAnd then...":               {Proper: "And then..."},
		"245  00$aMade in the U.S.A.":        {Proper: "Made in the U.S.A."},
		"245  00$aWorld War I.":              {Proper: "World War I"},
		"245  00$aEmma : a novel / by J. A.": {Proper: "Emma", Subtitle: "a novel"},
		"245  02$aL'étranger":                {Proper: "L'étranger", Skip: 2},
		"245  04$aHē polis":                  {Proper: "Hē polis", Skip: 3},
		"245  04$aTheory":                    {Proper: "Theory"},
		"245  09$aIt":                        {Proper: "It"},
		"245  00$a\u0098Der\u009c Prozess":   {Proper: "Der Prozess"},
		"245  00$kPapers,$f1900-1910.":       {Proper: "Papers, 1900-1910"},
		"880  00$6245-00$a紅樓夢 /":             {Proper: "紅樓夢"},
		"500  \\\\$aNo title at all":         {Proper: "[Untitled]"},
	} {
		equal(t, line, describe(t, record(t, "nam", line), bib.Options{}).Record.Title, want)
	}
	for line, want := range map[string]string{
		"240  14$aThe trial.$lEnglish$f1990":           "trial",
		"240  10$aConcertos,$mpiano,$nno. 2,$rF minor": "Concertos. piano, no. 2, F minor",
		"240  10$aNovels.$f1990":                       "",
		"240  10$aSonatas,$mpiano":                     "",
		"240  10$aPoems.$kSelections":                  "",
	} {
		equal(t, line, book(t, line).Record.UniformTitle, want)
	}
}

func TestIDs(t *testing.T) {
	for _, c := range []struct{ field, lines, want string }{
		{"", "001  a|999  \\\\$c2$d2|901  \\\\$atcn$c1$tbiblio", "1"},
		{"", "001  a|999  \\\\$c2$d2|901  \\\\$cSer", "2"},
		{"", "001   a |999  \\\\$aQA76$c1$i3123$mMAIN", "a"},
		{"907", "001  a|907  \\\\$a.b1$bx", ".b1"},
		{"035$z", "035  \\\\$aa|035  \\\\$zb", "b"},
		{"001", "001  a|901  \\\\$c1", "a"},
	} {
		field, err := bib.ParseIDField(c.field)
		check(t, err)
		equal(t, c.lines, describe(t, record(t, "nam", strings.Split(c.lines, "|")...), bib.Options{IDField: field}).Record.Code, c.want)
		if _, err := bib.Describe(record(t, "nam", "245  00$aA"), bib.Options{IDField: field}); (err == nil) != (c.field == "") {
			t.Errorf("without %q: error %v", c.field, err)
		}
	}
	for _, bad := range []string{"9", "907ab", "001a"} {
		if _, err := bib.ParseIDField(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
	id := func(lines ...string) string {
		return describe(t, record(t, "nam", lines...), bib.Options{}).Record.Code
	}
	if a := id("245  00$aA"); a == id("245  00$aB") || a != id("005  20240101", "245  00$aA", "952  \\\\$aMAIN$p1") {
		t.Error("a digest must follow the description, and nothing else")
	}
}

func TestKindsOfRecord(t *testing.T) {
	if !describe(t, record(t, "dam", "001  1"), bib.Options{}).Record.Deleted {
		t.Error("leader/05 d did not delete")
	}
	for _, codes := range []string{"nz ", "dz ", "nx ", "ny "} {
		if _, err := bib.Describe(record(t, codes, "001  1"), bib.Options{}); !errors.Is(err, marc.ErrSkipped) {
			t.Errorf("%q: error %v", codes, err)
		}
	}
}

func TestDates(t *testing.T) {
	for entered, want := range map[string]string{
		"970701": "1997-07-01", "260615": "2026-06-15", "270101": "1927-01-01", "000229": "2000-02-29", "991301": "0001-01-01", "||||||": "0001-01-01",
	} {
		equal(t, entered, book(t, fixed(map[int]string{0: entered})).Record.Created.Format(time.DateOnly), want)
	}
	for coded, want := range map[string]int{"s1815": 1815, "s19uu": 1987, "s9999": 1987, "b0300": 1987, "s2099": 1987, "s0987": 1987, "r18511990": 1990, "r19901851": 1990, "r19871999": 1987} {
		equal(t, coded, book(t, fixed(map[int]string{6: coded}), "260  \\\\$c5747 [c1987]").Record.Year, want)
	}
	for printed, want := range map[string]string{
		"1963 [i.e. 1964]": "1964 1963 [i.e. 1964]", "1380 [2001]": "2001 1380 [2001]", "1999 [c1998]": "1999 1999 [c1998]", "c1999.": "1999 ", "[n.d.]": "0 ",
	} {
		got := book(t, "260  \\\\$c"+printed).Record
		equal(t, printed, fmt.Sprint(got.Year, " ", got.Date), want)
	}
	squeezed := book(t, "008  970701s1989 it a u000 0 ita u").Record
	equal(t, "squeezed 008", fmt.Sprint(squeezed.Year, squeezed.Attributes), "1989 [format:book language:ita item_type:a bib_level:m]")
}

func TestFormats(t *testing.T) {
	form := func(code string) string { return fixed(map[int]string{23: code}) }
	for _, c := range []struct{ codes, lines, want string }{
		{"nam", form(" ") + "|007  cr|300  \\\\$a100 p.", "book"},
		{"nam", form("o"), "ebook"},
		{"nam", "300  \\\\$a1 online resource", "ebook"},
		{"nam", form("d"), "large_print"},
		{"nam", "250  \\\\$aLarge print edition.", "large_print"},
		{"nam", form("f"), "braille"},
		{"nam", form("b"), "microform"},
		{"nas", form("o"), "serial"},
		{"nas", form("a"), "serial microform"},
		{"nim", form("s") + "|007  sd f", "audiobook"},
		{"nim", form("s") + "|007  cr", "eaudio"},
		{"njm", form("o"), "music"},
		{"ngm", "007  vd cv|007  vd cs", "bluray dvd"},
		{"ngm", "538  \\\\$aDVD, region 1.", "dvd"},
		{"ngm", "007  vf cb|538  \\\\$aAlso on DVD.", "video"},
		{"ngm", fixed(map[int]string{29: "o"}) + "|007  vd cv", "evideo"},
		{"nmm", form("q"), "software"},
		{"nmm", fixed(map[int]string{23: "o", 26: "d"}), "ebook"},
		{"nkm", form(" "), "other"},
		{"nam", `655  \7$aLarge type books.`, "large_print"},
		{"nam", `655  \7$aGraphic novels.`, "graphic_novel book"},
		{"nam", `650  \0$aCats$vComic books, strips, etc.`, "graphic_novel book"},
		{"nam", `245  10$aKindred :$ba graphic novel adaptation`, "graphic_novel book"},
		{"nam", fixed(map[int]string{23: "o", 24: "6"}), "ebook graphic_novel"},
		{"nam", `245  10$aInk :$bhow to draw a graphic novel|650  \0$aGraphic novels$xTechnique.`, "book"},
		{"nam", form("q") + `|300  \\$a1 CD-ROM`, "software"},
		{"nam", form("s") + `|300  \\$a1 computer optical disc`, "software"},
		{"nam", form("q") + `|300  \\$a1 audio-enabled book|264  \1$bPlayaway Products`, "book"},
		{"nam", form("q") + `|300  \\$a32 unnumbered pages`, "book"},
		{"nam", form("q") + `|300  \\$a1 online resource`, "ebook"},
		{"nam", form("s"), "ebook"},
		{"nam", form("s") + `|007  cz|300  \\$a200 p.`, "ebook"},
		{"nam", form("q") + `|300  \\$a200 p.|856  40$uhttps://example.org/a`, "ebook"},
		{"nmm", `300  \\$a1 audio media player`, "playaway audiobook"},
		{"nmm", `250  \\$aPlayaway Launchpad.`, "software"},
		{"npc", `300  \\$a1 container (10 books, 1 guide)`, "kit"},
		{"nim", form("s") + `|300  \\$a1 sound media player`, "playaway audiobook"},
		{"nim", form("o") + `|710  2\$aPlayaway Digital Audio.`, "eaudio"},
		{"ngm", `007  vd cs|538  \\$a4K UHD; HDR10.`, "bluray_4k bluray"},
		{"ngm", `250  \\$a[4K/Blu-ray combo]`, "bluray_4k bluray"},
		{"ngm", `007  vd cs|250  \\$aNew 4K restoration.|538  \\$aBlu-ray; also issued in Ultra HD.`, "bluray"},
		{"ngm", `538  \\$aBlu-ray; will not play on DVD players.`, "bluray"},
		{"ngm", `250  \\$aBlu-ray + DVD.`, "bluray dvd"},
		{"nmm", fixed(map[int]string{26: "g"}), "video_game software"},
		{"nmm", `753  \\$aPlayStation 5`, "video_game software"},
		{"nam", `650  \0$aVideo games.`, "book"},
		{"npc", `300  \\$a3$fboxes (2 books, letters)`, "archival"},
		{"npm", `300  \\$a5 books, 1 puppet`, "kit"},
		{"ntm", `245  10$aLetter to a friend`, "archival"},
		{"ntm", `245  10$aKeats's letters|502  \\$aThesis.`, "book"},
	} {
		got := describe(t, record(t, c.codes, strings.Split(c.lines, "|")...), bib.Options{}).Record.Formats
		equal(t, c.codes+" "+c.lines, fmt.Sprint(got), "["+c.want+"]")
	}
	equal(t, "006 and 007", fmt.Sprint(book(t, "006  j    d", "007  sd f", "007  vd cv").Record.Attributes),
		"[format:book item_type:a bib_level:m item_type:j audience:d sr_format:f vr_format:v]")
}

func TestLinks(t *testing.T) {
	const address = "https://example.org/a"
	for line, want := range map[string][]catalog.Link{
		"40$u" + address + "$yRead it$9A$9B":      {{URL: address, Label: "Read it", Library: "A"}, {URL: address, Label: "Read it", Library: "B"}},
		"41$u" + address + "$zLaw review online":  {{URL: address, Label: "Law review online"}},
		"40$3Vol. 2$yRead it$u" + address:         {{URL: address, Label: "Vol. 2: Read it"}},
		"\\\\$uwww.example.org":                   {{URL: "http://www.example.org"}},
		"42$u" + address:                          nil,
		"41$3Table of contents only$u" + address:  nil,
		"40$3Cover image$u" + address:             nil,
		"4\\$3Excerpt$u" + address:                nil,
		"40$ujavascript://example.org/%0Aalert()": nil,
	} {
		equal(t, line, book(t, "856  "+line).Record.Links, want)
	}
	got := book(t, "856  42$3Finding aid$zIn French.$u"+address, "856  42$ujavascript:alert()", "856  40$3Part one$zCard needed$u"+address+"1").Record
	equal(t, "related", got.RelatedLinks, []catalog.RelatedLink{{URL: address, Label: "Finding aid", Note: "In French"}})
	equal(t, "notes", got.LinkNotes, map[string]string{address + "1": "Card needed"})
	equal(t, "DOI", book(t, "856  40$uhttps://doi.org/10.1007%2F978-3").Record.DOIs, []string{"10.1007/978-3"})
}

func TestSeries(t *testing.T) {
	for lines, want := range map[string]string{
		`490  1\$aTales ;$vbook 2|800  1\$aLee, Ann.$tTales ;$v02.`:  "[{Tales book 2}]",
		`490  1\$aTales|830  \0$aTales ;$v41.|830  \0$aTales ;$v42.`: "[{Tales 41} {Tales 42}]",
		`490  0\$aStudies ;$v30.$aHistory ;$v2`:                      "[{Studies 30} {History 2}]",
		`490  0\$aTales #3`:                                          "[{Tales #3}]",
		`490  0\$aCatch 22`:                                          "[{Catch 22 }]",
		`245  10$aEragon (Inheritance cycle, book 1)`:                "[{Inheritance cycle book 1}]",
		`245  10$aCensus (1990)`:                                     "[]",
	} {
		got := describe(t, record(t, "nam", strings.Split(lines, "|")...), bib.Options{}).Record.Series
		equal(t, lines, fmt.Sprint(got), want)
	}
}

func TestRolesFromTheTitlePage(t *testing.T) {
	for statement, want := range map[string]string{
		"by Pia Orne and Tor Lund":                           "author",
		"Pia Orne ; translated by Tor Lund":                  "translator",
		"Pia Orne, translated by T. Lund":                    "translator",
		"Pia Orne ; edited with an introduction by Tor Lund": "editor",
		"Edited by Una Beck and Tor Lund":                    "editor",
		"Tor Lund, Una Beck, editors":                        "editor",
		"edited by Una Beck with a foreword by Tor Lund":     "",
		"Pia Orne ; series editor, Tor Lund":                 "",
		"Pia Orne with Tor Lund":                             "",
		"Pia Orne and Eva Lund":                              "",
		"Pia Orne ; Tor Lund":                                "",
	} {
		got := describe(t, record(t, "nam", `100  1\$aOrne, Pia.`, "245  10$aA /$c"+statement, `700  1\$aLund, Tor.`), bib.Options{})
		equal(t, statement, got.Record.Contributors[0].Role, want)
	}
}

func TestAudienceNotes(t *testing.T) {
	equal(t, "521", book(t, `521  1\$a004-010.`, `521  0\$a3.0$bFollett.`, `521  8\$aRated PG.`).Record.AudienceNotes, []catalog.AudienceNote{
		{Kind: catalog.InterestAge, Text: "4-10"}, {Kind: catalog.ReadingGrade, Text: "3.0 (Follett)"}, {Text: "Rated PG"},
	})
}

func TestUNIMARC(t *testing.T) {
	got := describe(t, record(t, "nam", "001  1", "100  \\\\$a20080409d1991    m  y0frey50      ba", "101  0\\$afre",
		"200  1\\$aLa peste$eroman$fAlbert Camus", "210  \\\\$aParis$cGallimard", "606  \\\\$aPeste$yOran", "700  \\1$aCamus$bAlbert",
	), bib.Options{}).Record
	equal(t, "description", got.Description, catalog.Description{
		Title: catalog.Title{Proper: "La peste", Subtitle: "roman"}, Responsibility: "Albert Camus", Author: catalog.Name{Heading: "Camus, Albert"},
		Subjects: []string{"Peste — Oran"}, Place: "Paris", Publisher: "Gallimard", Year: 1991, Formats: []ranking.Format{"book"}, Languages: []string{"fre"},
	})
}

func FuzzDescribe(f *testing.F) {
	f.Add("=" + fixed(nil) + "\n=245  14$aThe end$bx\n=240  14$aThe é\n=880  00$6100-01$aB$tC\n=020  \\\\$a0-261-10221-4\n=856  40$uhttp://doi.org/10.1000/1\n=952  \\\\$aA$p1$d2020-01-01")
	f.Add("=100  \\\\$a20080409d1991\n=200  1\\$aA\n=006  a\n=007  v\n=041  0\\$aengfre")
	f.Fuzz(func(t *testing.T, text string) {
		reader, err := marc.NewReader(strings.NewReader("=LDR  00000nam a2200000 a 4500\n"+text), marc.Options{})
		check(t, err)
		if entry, err := reader.Next(); err == nil {
			if described, err := bib.Describe(entry.Record, bib.Options{Now: now}); err == nil {
				checkSound(t, described, bib.Options{})
			}
		}
	})
}
