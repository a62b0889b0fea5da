package staff_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"laurel/handlers/browsertest"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func linkTo(page stafftest.Page, text string) string {
	return page.Find(`main a:contains("`+text+`")`).AttrOr("href", "/staff/no-such-link")
}

func TestStaffEditOnlyTheirOwnLibrariesAndGroups(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada, noor := w.Client("ada"), w.Client("noor")
	all := ada.Get("/staff/libraries")
	same(t, "North's libraries", noor.Get("/staff/libraries").Words("#libraries th a"), "North Branch North Van")
	for _, path := range []string{linkTo(all, "South Branch"), linkTo(all, "South display"), "/staff/libraries/groups/new?library=TOWN"} {
		same(t, path, noor.Post(path, url.Values{"name": {"Mine"}, "locations": {"Stacks"}}).Status, http.StatusForbidden)
	}
	same(t, "deleting South's group", noor.Post(linkTo(all, "South display")+"/delete", nil).Status, http.StatusForbidden)
	same(t, "merging works", noor.Post("/staff/works/merge", url.Values{"record": {"r1"}, "other": {"r2"}}).Status, http.StatusForbidden)

	north := linkTo(all, "North Branch")
	opened := ada.Get(north)
	refused := noor.Post(north, noor.Get(north).Form("#library-form", "name", "", "hours", "nine to five", "hold", "https://example.org/{barcode}"))
	says(t, refused.Words(".field-error"), "needs a name. Give a whole web address")
	says(t, refused.Words("#hold-error"), "not a placeholder")
	noor.Post(north, noor.Get(north).Form("#library-form", "name", "Northside", "hidden", "1", "parent", "SOUTH"))
	same(t, "the menu", ada.Get("/").Words("#library > option"), "Town Libraries Northside North Van South Branch")
	says(t, ada.Post(north, opened.Form("#library-form", "hidden", "1")).Words(".stale"), "nothing was saved")
	says(t, ada.Post(north, ada.Get(north).Form("#library-form", "parent", "VAN")).Words("#parent-error"), "below itself")
	same(t, "merging into a branch", ada.Post(north+"/merge", url.Values{"into": {"VAN"}}).Status, http.StatusBadRequest)

	group := linkTo(all, "North display")
	opened = ada.Get(group)
	noor.Post(group, noor.Get(group).Form("#group-form", "others", "Attic\r\n\r\n Window "))
	says(t, noor.Get("/staff/libraries").Words("#groups td"), "Northside Staff Attic; Stacks; Window")
	says(t, ada.Post(group, opened.Form("#group-form", "name", "Front")).Words(".stale"), "nothing was saved")
	same(t, "deleting it", noor.Post(group+"/delete", nil).Status, http.StatusSeeOther)
	says(t, ada.Get("/staff/audit").Words("main"), "North display (NORTH)")
}

func TestFromAnUnknownCodeToAMergedLibraryAndFromTwoWorksToOne(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ingesttest.Files(t, w.Store, map[string]string{"items.csv": "barcode,record,owner\nx1,r1,SUOTH\nx2,r2,ANNEX\n"})
	patron := w.Stranger()
	same(t, "the menu", patron.Get("/").Words("#library > option"), "Town Libraries North Branch North Van South Branch")

	b := w.Browser("ada", browsertest.Options{})
	b.Follow(`.staff-nav a[href="/staff/libraries"]`)
	same(t, "the waiting codes", strings.Join(b.Texts("#waiting a"), " "), "ANNEX SUOTH")
	b.CheckAccessibility()
	b.Follow("#waiting a")
	b.Type("#name", "The Annex")
	b.CheckAccessibility()
	b.Follow("#save")
	b.Follow("#waiting a")
	b.Select("#into", "SOUTH")
	b.Follow("#merge")
	b.Follow("#confirm")
	b.WaitText("#flash", "Merged SUOTH into SOUTH")
	same(t, "the menu", patron.Get("/").Words("#library > option"), "Town Libraries North Branch North Van South Branch The Annex")
	says(t, patron.Get("/api/v1/search?library=SUOTH&available=1").Body, `"id":"r1"`)

	b.Follow("#add-group")
	b.Type("#name", "Everything")
	b.Click(`[name=locations]`)
	b.CheckAccessibility()
	b.Follow("#save")
	b.WaitText("#groups", "Everything")

	works := func() string { return patron.Get("/api/v1/search?q=garden&group=1").Body }
	b.Visit("/staff/works?record=r1")
	b.Type("#q", "garden")
	b.Follow("#find")
	b.Follow("#found button")
	b.WaitText("#work h2", "2 records")
	says(t, works(), `"total":1`)
	b.Click(`[name=apart][value=r10]`)
	b.CheckAccessibility()
	b.Follow("#split")
	says(t, works(), `"total":2`)
	b.Visit("/staff/works")
	b.CheckAccessibility()
	b.Follow("#work-edits button")
	says(t, works(), `"total":1`)
}

func TestPatronsSeeALibrarysAddressHoursAndHoldLink(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada, patron := w.Client("ada"), w.Stranger()
	north := linkTo(ada.Get("/staff/libraries"), "North Branch")
	ada.Post(north, ada.Get(north).Form("#library-form", "address", "1 <b>High</b> Street\r\nTown",
		"hours", "https://example.org/hours", "hold", "https://north.example.org/hold/{id}?at={library}"))
	href := func(page stafftest.Page, selector string) string { return page.Find(selector).AttrOr("href", "") }

	everywhere := patron.Get("/record/r1")
	says(t, everywhere.Words("#copies .contact"), "1 <b>High</b> Street, Town")
	same(t, "the hours", href(everywhere, "#copies .contact a"), "https://example.org/hours")
	same(t, "North's hold link", href(everywhere, "#copies .contact a[rel]"), "https://north.example.org/hold/r1?at=NORTH")
	same(t, "the consortium's address", everywhere.Words("footer address"), "")

	below := patron.Get("/record/r1?library=VAN&lang=fr")
	same(t, "the inherited hold link", href(below, ".record-lead .button.primary"), "https://north.example.org/hold/r1?at=VAN")
	says(t, below.Words("footer address > *"), "North Branch 1 <b>High</b> Street, Town Horaires")
}
