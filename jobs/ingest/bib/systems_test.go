package bib_test

import (
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
)

func TestIDsOfRecordsThatHaveMovedBetweenSystems(t *testing.T) {
	const evergreen, koha = `901  \\$aocm1$bOCoLC$c7$tbiblio`, `999  \\$c2$d2`
	for _, c := range []struct {
		fields     []string
		id, former string
	}{
		{[]string{evergreen, koha}, "2", "7"},
		{[]string{koha, evergreen}, "7", ""},
		{[]string{koha, evergreen, `952  \\$aCPL$p1$91`}, "2", "7"},
		{[]string{`852  \\$bBR1$bBR1$p1`, evergreen, koha}, "7", ""},
		{[]string{`901  \\$aBatch load$c20240305`}, "1", "20240305"},
		{[]string{`901  \\$aVendor$bOrder$c55`}, "1", "55"},
		{[]string{`901  \\$a1$bAUTOGEN$c55`}, "55", ""},
	} {
		got := book(t, c.fields...)
		equal(t, strings.Join(c.fields, " "), [2]string{got.Record.Code, got.FormerID}, [2]string{c.id, c.former})
		exported := bib.WithID(record(t, "nam", append(c.fields, "001  1")...), "other")
		equal(t, "the id after an export", describe(t, exported, bib.Options{}).Record.Code, "other")
	}
}

func TestA952ThatIsNotKohas(t *testing.T) {
	for _, subfields := range []string{"$aBaker & Taylor$p31234$91", "$aIngram$p24.95$93", "$aBRODART$bMAIN$pPO-1234", "$aGift$92019"} {
		equal(t, subfields, len(book(t, `952  \\`+subfields).Items), 0)
	}
	equal(t, "items in a record of Koha's", len(book(t, `952  \\$aCPL$p1`, `999  \\$c2$d2`).Items), 1)
}

func TestUnreadItemsNameTheirMapping(t *testing.T) {
	for field, want := range map[string]string{
		`945  \\$i3999$lmaina$y.i1000`:     "945:sierra",
		`989  \\$b3999$y.i1000`:            "989:sierra",
		`999  \\$aQA76$iX1$lSTACKS$mMAIN`:  "999:symphony",
		`876  \\$a23001$p3210$j1`:          "876:alma",
		`852  \\$aELM$pT 1$xFSC@aRegular`:  "852:destiny",
		`852  \\$bMAIN$cStacks$h823$p3210`: "852:barcode=p,owner=b,location=c,call_number=khim",
		`949  \\$aFIC$g31234000012345`:     "949:barcode=g",
	} {
		if notices := strings.Join(book(t, field).Notices, "\n"); !strings.HasSuffix(notices, want) {
			t.Errorf("%s gave the notices %q", field, notices)
		}
		equal(t, want, len(describe(t, record(t, "nam", "001  1", field), mapping(t, want)).Items), 1)
	}
	equal(t, "notices", book(t, `852  \\$aDLC$hQA76`, `938  \\$aVendor$i9780141439587`).Notices, nil)
}

func TestPresets(t *testing.T) {
	read := func(preset string, fields ...string) bib.Described {
		return describe(t, record(t, "nam", append(fields, "001  1", "245  00$aA")...), mapping(t, preset))
	}
	day := time.Date(2024, 3, 5, 0, 0, 0, 0, time.UTC)
	sierra := read("945:sierra", `945  \\$aFIC$bZ$i1$lmaina$s-$h04-01-24$t0$u9$w2$x3$y.i1004$z03-05-24`, `945  \\$i2$sq`)
	equal(t, "Sierra", sierra.Items[0], catalog.Item{
		Barcode: "1", Number: "i1004", Record: "1", CallNumber: "FIC Z", Location: "maina", CircModifier: "0", Status: status("Checked out"), Active: day,
	})
	equal(t, "loans", sierra.ItemLoans, []bib.ItemLoans{{"1", 9, 2, 3}, {"2", -1, -1, -1}})
	equal(t, "notices", sierra.Notices, []string{bib.UnknownStatusNotice("q")})
	equal(t, "Alma", read("876:alma", `852  \\$bLAW$8221`, `852  \\$bMAIN$cstacks$hQA76$i.K5$8222`, `876  \\$0222$a231$p9$j1$3v.2`).Items, []catalog.Item{
		{Barcode: "9", Number: "231", Record: "1", Owner: "MAIN", CallNumber: "QA76 .K5 v.2", Location: "stacks", Status: status("Item in place")},
	})
	equal(t, "Destiny", read("852:destiny", `852  \\$aELM$hFIC ISH$pT 12$xCOPYID:1$xFSC@aRegular@c20240305`).Items, []catalog.Item{
		{Barcode: "T 12", Record: "1", Owner: "ELM", CallNumber: "FIC ISH", CircModifier: "Regular", Status: status(""), Active: day},
	})
}

func TestUNIMARCsNonfilingMarks(t *testing.T) {
	for _, title := range []string{"<<The >>hobbit", "<<The>> hobbit", "\u0098The \u009chobbit", "\u0088The \u0089hobbit"} {
		got := describe(t, record(t, "nam", "001  1", `200  1\$a`+title), bib.Options{}).Record.Title
		equal(t, title, got, catalog.Title{Proper: "The hobbit", Skip: 4})
	}
}

func TestLanguagesFromAnotherList(t *testing.T) {
	equal(t, "languages", book(t, `041  07$aen$afr$2iso639-1`, `041  0\$adeu$2iso639-3`).Record.Languages, []string{"eng", "fre", "ger"})
}
