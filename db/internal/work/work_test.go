package work_test

import (
	"strconv"
	"strings"
	"testing"

	"laurel/db/internal/work"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// keyOf reads a record from "am|100 $aLee, Ann|245 $aTitle": its type and level, and then fields. The first two may be left out.
func keyOf(t *testing.T, id int, fields string) string {
	t.Helper()
	kind := "am"
	if fields[2] == '|' {
		kind, fields = fields[:2], fields[3:]
	}
	if fields[0] == '$' {
		fields = "100 $aLee, Ann|245 " + fields
	}
	text := "=LDR  00000n" + kind + " a2200000 a 4500\n=001  " + strconv.Itoa(id)
	for field := range strings.SplitSeq(fields, "|") {
		text += "\n=" + field[:3] + "  10" + field[4:]
	}
	reader, err := marc.NewReader(strings.NewReader(text), marc.Options{})
	check(t, err)
	entry, err := reader.Next()
	check(t, err)
	described, err := bib.Describe(entry.Record, bib.Options{})
	check(t, err)
	return work.Key(&described.Record)
}

func TestOneWork(t *testing.T) {
	for _, records := range [][]string{
		{
			"$aThe orchard thief", "im|$aOrchard thief (Unabridged)", "$aThe orchard thief :$ba novel", "$aThe Orchard Thief: A Novel",
			"$aThe orchard thief [large print]", "$aThe orchard thief (Fen cycle, book 1)", "$aThe orchard thief :$bFen series, book 1",
			"$aThe orchard thief :$ba Jack Reed thriller", "$aThe orchard thief :$b25th anniversary edition", "$aThe orchard thief, or, Pears",
			"$aThe orchard thief (Movie tie-in)", "$aLe voleur :$broman|240 $aOrchard thief.$lFrench", "$aThe orchard thief (Fen, #2)",
			"$aThe orchard thief /$cAnn Lee ; read by Bo Ek|700 $aEk, Bo", "$aThe orchard thief :$ba novel of suspense",
		},
		{"$aNaruto.$nVol. 2", "$aNaruto :$bvolume two", "$aNaruto 2", "$aNaruto|490 $aNaruto ;$vv. 2", "$aNaruto (Book 2)", "$aNaruto|250 $aVol. 2."},
		{"$aStar wars :$bthe last command", "$aStar wars.$pThe last command", "$aStar Wars: The Last Command (Abridged)"},
		{
			"100 $aButler, Octavia E.|245 $aKindred", "100 $aButler, Octavia$d1947-2006|245 $aKindred",
			"100 $aButler, Octavia Estelle|245 $aKindred", "100 $aOctavia E. Butler|245 $aKindred",
		},
		{"100 $aLewis, C. S.|245 $aOut of the silent planet", "100 $aLewis, Clive Staples|245 $aOut of the silent planet"},
		{
			"gm|245 $aCrash|700 $aDillon, Matt|700 $aHaggis, Paul$4drt", "gm|245 $aCrash [DVD] /$cdirected by Paul Haggis.",
			"gm|130 $aCrash (Motion picture : 2004)|245 $aCrash|700 $aHaggis, Paul,$efilm director", "gm|100 $aHaggis, Paul|245 $aCrash",
		},
		{"245 $aMarsh essays|700 $aLee, Ann,$eeditor", "im|245 $aMarsh essays|700 $aEk, Bo,$enarrator|700 $aLee, Ann"},
	} {
		for i, record := range records {
			if got, want := keyOf(t, i, record), keyOf(t, 0, records[0]); got != want {
				t.Errorf("%s has the key %q, but %s has %q", record, got, records[0], want)
			}
		}
	}
}

func TestDifferentWorks(t *testing.T) {
	seen := map[string]string{}
	for i, record := range []string{
		"$aStar wars", "$aStar wars :$ba new hope", "$aStar wars :$ba new dawn", "gm|$aStar wars", "jm|$aStar wars", "$aStar wars|655 $aGraphic novels",
		"$aStar wars|250 $aYoung readers edition", "$aStar wars /$cAnn Lee ; retold by Bo Ek|700 $aEk, Bo", "mm|$aStar wars|655 $aVideo games",
		"$aPip :$ba winter mystery", "$aPip :$ba summer mystery", "$aPip :$bthe new prophecy, book 1", "$aPip :$bthe new prophecy, book 2",
		"$aPip (Vermont edition)", "$aPip (Ohio edition)", "$aPip (Pip, #3)", "$aPip (Pip, #4)", "$aPip.$nVol. 1,$p2", "$aPip.$nVol. 12",
		"$aLoutre.$nTome 5|240 $aPip.$lFrench", "$aLoutre.$nTome 6|240 $aPip.$lFrench",
		"$aLee :$bstories", "$aLee :$bpoems", "$aSelected poems|260 $c1990", "$aSelected poems|260 $c2010",
		"$aWinter light|240 $aPoems", "$aHarbour songs|240 $aPoems", "$aFen|240 $aNovels.$kSelections", "$aNoon|240 $aNovels.$kSelections",
		"100 $aBrown, Dan|245 $aOrigin", "100 $aBrown, Dale|245 $aOrigin",
		"gm|245 $aCrash|700 $aHaggis, Paul$4drt", "gm|245 $aCrash|700 $aCronenberg, David$4drt", "gm|245 $aCrash|260 $c1977", "gm|245 $aCrash|260 $c1932",
		"gm|245 $aLost|250 $aSeason 1|700 $aFox, Matthew", "gm|245 $aLost|250 $aSeason 2|700 $aFox, Matthew",
		"as|245 $aAnnual report|710 $aElm Water Board", "as|245 $aAnnual report|710 $aElm Transit Board",
		"130 $aCensus (1980)|245 $aCensus of 1980 :$bOhio", "130 $aCensus (1980)|245 $aCensus of 1980 :$bIowa",
		"110 $aBureau|245 $aIdaho|490 $aRetail trade", "110 $aBureau|245 $aIdaho|490 $aWholesale trade",
		"em|$aForest|086 $aI 19.81:E 7", "em|$aForest|086 $aI 19.81:F 6",
		"pc|$aPapers", "pc|$aPapers", "500 $aNo title", "500 $aNo title",
	} {
		key := keyOf(t, i, record)
		if other, taken := seen[key]; taken {
			t.Errorf("%s and %s have the key %q", record, other, key)
		}
		seen[key] = record
	}
}
