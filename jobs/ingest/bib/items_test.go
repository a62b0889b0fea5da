package bib_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

func status(text string) catalog.Status {
	status, _ := catalog.ParseStatus(text)
	return status
}

func mapping(t testing.TB, text string) bib.Options {
	items, err := bib.ParseItemMapping(text)
	check(t, err)
	return bib.Options{Items: items}
}

func TestKohaItems(t *testing.T) {
	got := book(t, `952  \\$00$10$40$70$912$aCPL$bMPL$cGEN$d2014-05-08$l7$oFIC A$p399$yBK`, `952  \\$913$aCPL$l2$yBK`, `952  \\$aA note`)
	equal(t, "items", got.Items, []catalog.Item{
		{
			Barcode: "399", Number: "12", Record: "1", Owner: "CPL", Library: "MPL", CallNumber: "FIC A", Location: "GEN", CircModifier: "BK",
			Status: status("Available"), Active: time.Date(2014, 5, 8, 0, 0, 0, 0, time.UTC),
		},
		{Barcode: "#13", Number: "13", Record: "1", Owner: "CPL", CircModifier: "BK", Status: status("Available")},
	})
	equal(t, "lifetime loans", got.LifetimeLoans, 9)
	equal(t, "damaged", book(t, `952  \\$aCPL$p1$yBK$41`).Items[0].Status, catalog.StatusNotForLoan.Status("Damaged"))
	equal(t, "volume", book(t, `952  \\$aCPL$p1$yBK$hv.2$oFIC Z`).Items[0].CallNumber, "FIC Z v.2")
	for subfields, want := range map[string]string{
		"$01$11": "Withdrawn", "$12$q2024-01-01": "Lost", "$q2024-01-01": "Checked out", "$q0000-00-00": "Available",
		"$41$q2024-01-01": "Checked out", "$7-1": "On order", "$71": "Not for loan",
	} {
		equal(t, subfields, book(t, `952  \\$aCPL$p1$yBK`+subfields).Items[0].Status, status(want))
	}
}

func TestKohaSuppression(t *testing.T) {
	for flag, want := range map[string]bool{"0": false, "1": true} {
		got := book(t, `942  \\$cBK`, `942  \\$n`+flag)
		equal(t, "hidden", got.Record.Hidden, want)
	}
}

func TestEvergreenItems(t *testing.T) {
	const fromClient = `852  4\$bBR1$bBR1$jA$xnonreference$xvisible$zLost$p`
	got := book(t, `852  4\$agaaagpl$bSYS1$bBR1$cStacks$kREF$j780$mv.2$gbook$p30$sChecked out$xunholdable$xhidden`,
		`852  \\$bBodleian$bStack$h256 e.1$p5021`, `852  \\$bMAIN$p7`, fromClient+"old", `901  \\$c1$tbiblio`, fromClient+"new")
	equal(t, "items", got.Items, []catalog.Item{
		{
			Barcode: "30", Record: "1", Owner: "SYS1", Library: "BR1", CallNumber: "REF 780 v.2", Location: "Stacks", CircModifier: "book",
			Status: status("Checked out"), Unholdable: true, Hidden: true,
		},
		{Barcode: "new", Record: "1", Owner: "BR1", Library: "BR1", CallNumber: "A", Status: status("Lost")},
	})
}

func TestMappedItems(t *testing.T) {
	got := describe(t, record(t, "nam", "001  1", `949  \\$aQA76$v2001$iX1$lSTACKS$kCHECKEDOUT$mMAIN$n3$u4/12/2001$zDVD`,
		`949  \\$aQA76`, `949  \\$iX2$lWITHDRAWN$uNEVER`, `952  \\$aCPL$p1`), mapping(t, "949: symphony, circ_modifier=$z"))
	equal(t, "items", got.Items, []catalog.Item{
		{
			Barcode: "X1", Record: "1", Owner: "MAIN", CallNumber: "QA76 2001", Location: "STACKS", CircModifier: "DVD",
			Status: status("CHECKEDOUT"), Active: time.Date(2001, 4, 12, 0, 0, 0, 0, time.UTC),
		},
		{Barcode: "X2", Record: "1", Location: "WITHDRAWN", Status: status("WITHDRAWN")},
	})
	equal(t, "errors", fmt.Sprint(got.ItemErrors), "[item 2 (field 949) has no barcode]")
	for _, bad := range []string{"949", "barcode=i", "949:owner=m", "949:barcode=", "949:barcode=i,patron=p"} {
		if _, err := bib.ParseItemMapping(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestARecordSplitOverItsItemsIsOneRecord(t *testing.T) {
	part := func(barcode string) catalog.Record {
		return describe(t, record(t, "nas", "001  1", "245  00$aA", `949  \\$i`+barcode), mapping(t, "949:symphony")).Record
	}
	equal(t, "record", part("X1"), part("X2"))
}

func TestPrivateNotes(t *testing.T) {
	source := record(t, "nam", "001  1", "245  00$aA",
		`541  0\$aSECRET`, `880  0\$6561-01$aSECRET`, `856  40$uhttp://example.org$xSECRET`, `852  \\$bMAIN$xSECRET`,
		`952  \\$aCPL$p1$xSECRET`, `999  \\$o.CIRCNOTE. SECRET`, `945  \\$i1$mSECRET`,
		`541  \\$aSTAFF`, `590  0\$aSTAFF`, `599  \\$aSTAFF`, `910  \\$aSTAFF`, `CAT  \\$aSTAFF`,
		`561  1\$aPUBLIC`, `590  \\$aPUBLIC too`)
	got := describe(t, source, mapping(t, "945:barcode=i")).Record
	stored, err := marc.Unpack(got.MARC)
	check(t, err)
	for what, c := range map[string]struct{ text, want string }{
		"stored":    {string(got.MARC), "0 5 2"},
		"public":    {string(marc.Pack(bib.Public(stored))), "0 0 2"},
		"described": {fmt.Sprint(got.Description, got.Links), "0 0 2"},
	} {
		equal(t, what, fmt.Sprint(strings.Count(c.text, "SECRET"), strings.Count(c.text, "STAFF"), strings.Count(c.text, "PUBLIC")), c.want)
	}
}
