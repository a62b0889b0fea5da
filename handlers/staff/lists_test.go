package staff_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/rating"
)

func TestFromAPastedListToAPublicShelf(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	b := s.Browser("noor", browsertest.Options{NoJavaScript: true})
	b.Visit("/staff/lists")
	b.Type("#name", "Summer reading")
	b.Follow("#new-list button")
	b.Type("#isbns", "ISBN 0-439-02348-3 (pbk)\n978-0-14-143951-8\n9781861972712\nand that one about moss")
	b.Follow("#paste button")
	same(t, "outcome", b.Text("#pasted"), "Added 2 titles. These were not added: "+
		"Line 3, 9781861972712: not in the catalogue Line 4, and that one about moss: no ISBN of 10 or 13 digits")
	b.Screenshot("list-pasted")

	b.Type("#find", "football")
	b.Follow("#find-title button")
	b.Follow("#found button[value=rules]")
	b.Follow(`[aria-label="Move up: Pride and prejudice"]`)
	b.Follow("#position-1 a.button")
	b.Type("#note", "Still the <b>best</b> first line.")
	b.Follow("#list-note button")
	b.Follow("#publish button")
	editor := b.Location()

	b.Visit("/?library=NORTH")
	same(t, "shelf", b.Text(".shelf h2"), "Summer reading")
	same(t, "titles", fmt.Sprint(b.Texts(".shelf-title")), "[Pride and prejudice The hunger games Football rules]")
	b.Follow(".shelf .button")
	same(t, "note", b.Text(".result .list-note p:last-child"), "Still the <b>best</b> first line.")

	pages := []string{b.Location() + "&lang=fr", editor + "?find=football", editor + "/edit", editor + "/note?record=pride", "/staff/lists", "/staff/shelves"}
	for _, options := range []browsertest.Options{{}, {Phone: true, Dark: true}} {
		b.Become(options)
		for i, page := range pages {
			same(t, page, b.Visit(page), http.StatusOK)
			b.CheckAccessibility()
			b.Screenshot(fmt.Sprint("list-", i, "-", options.Phone))
		}
	}
}

// earners recalculates every badge, and counts the titles that have the named one.
func (b bookshop) earners(name string) int {
	b.t.Helper()
	_, err := rating.Calculator{Store: b.Store, Zone: time.UTC, Now: time.Now}.Recalculate(b.t.Context(),
		rating.Request{Choose: func(catalog.Badge) bool { return true }, Wait: true})
	b.must(err)
	return b.badge(name).Earners
}

func TestBranchStaffCannotAwardAConsortiumsBadge(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ingesttest.Files(t, s.Store, map[string]string{"list.csv": "list,record\nPrize,pride\n", "badges.json": `[
		{"name": "Winner", "scope": "TOWN", "parameter": "list_value", "list": "Prize"},
		{"name": "Awaited", "scope": "TOWN", "parameter": "list_value", "list": "Not yet"},
		{"name": "Local", "scope": "NORTH", "parameter": "list_value", "list": "Prize"}]`})
	noor := s.Client("noor")
	for _, path := range []string{"1/add", "1/paste", "1/move", "1/remove", "1/publish", "1/edit", "1/note?record=pride", "record", "record/remove", "delete"} {
		page := noor.Post("/staff/lists/"+path, fields("list", "prize", "record", "games", "isbns", "0439023483", "position", "1", "name", "Mine", "library", "NORTH"))
		same(t, path, page.Status, http.StatusForbidden)
	}
	same(t, "a list for the consortium", noor.Post("/staff/lists", fields("name", "Not yet", "library", "TOWN")).Status, http.StatusUnprocessableEntity)
	same(t, "forms on the consortium's list", noor.Get("/staff/lists/1").Find("main form").Length(), 0)
	same(t, "a branch's badge on the consortium's list", s.earners("Local"), 1)

	// A branch may use the names, by starting or renaming a list, but those lists are its own.
	s.save(noor, "/staff/lists/record", "list", "Not yet", "record", "games")
	own := s.save(noor, "/staff/lists", "name", "Ours", "library", "NORTH")
	s.save(noor, own+"/add", "record", "games")
	s.save(noor, own+"/add", "record", "rules")
	s.save(noor, own+"/edit", "name", "Prize", "library", "NORTH")
	same(t, "handing it upward", noor.Post(own+"/edit", fields("name", "Other", "library", "TOWN")).Status, http.StatusUnprocessableEntity)
	same(t, "earners", fmt.Sprint(s.earners("Winner"), s.earners("Awaited"), s.earners("Local")), "1 0 2")

	// Nor does an import write to a branch's list.
	ingesttest.Files(t, s.Store, map[string]string{"list.csv": "list,record\nNot yet,film\n"})
	same(t, "earners after an import", s.earners("Awaited"), 1)
	same(t, "titles on each list", noor.Get("/staff/lists").Words("#lists td.number"), "1 1 1 2")
}

func TestARenamedListKeepsItsBadgesImportsAndNotes(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	files := map[string]string{
		"list.csv":    "list,record,value\nprize_2024,pride,1\nprize_2024,games,2\n",
		"badges.json": `[{"name": "Winner", "scope": "TOWN", "parameter": "list_value", "list": "prize_2024"}]`,
	}
	ingesttest.Files(t, s.Store, files)
	ada := s.Client("ada")
	s.save(ada, "/staff/lists/1/edit", "name", "Prize winners", "library", "TOWN")
	s.save(ada, "/staff/lists/1/note?record=pride", "note", "=Wry,\r\nand short")
	s.save(ada, "/staff/lists/1/publish")
	same(t, "the badge's list", s.badge("Winner").List, "Prize winners")
	same(t, "by value", s.records("/list/1", ".result"), "[games pride]")
	s.save(ada, "/staff/lists/1/move?record=games", "position", "99")

	files["list.csv"] += "prize_2024,south,9\nprize_2024,hidden,8\n"
	ingesttest.Files(t, s.Store, files)
	same(t, "earners", s.earners("Winner"), 4)
	same(t, "staff's order, then the new titles that patrons can find", s.records("/list/1", ".result"), "[pride games south]")
	same(t, "at a branch", s.records("/list/1?library=SOUTH", ".result"), "[south]")
	says(t, s.patron.Get("/list/1/feed").Body, "=Wry, and short")
	says(t, ada.Post("/staff/lists", fields("name", "PRIZE_2024", "library", "TOWN")).Words(".field-error"), "which is imported as “prize_2024”")
	says(t, ada.Post("/staff/lists/1/edit", fields("name", "Prize winners", "library", "NORTH")).Words(".field-error"), "An imported list stays with Town Libraries")
	says(t, ada.Get("/staff/audit").Words("#audit"), "Position of “The hunger games” (record games)")

	export := ada.Get("/staff/lists/1/titles.csv").Body
	says(t, export, `Prize winners,1,pride,9780141439518,Pride and prejudice,"Austen, Jane","'=Wry, and short",1,`)
	ingesttest.Files(t, s.Store, map[string]string{"list-1.csv": strings.ReplaceAll(export, "Prize winners", "Copy")})
	same(t, "the export, imported again", ada.Get("/staff/lists").Words("#lists tbody th, #lists td.number"), "Copy 4 Prize winners 4")

	s.save(ada, "/staff/lists/1/publish", "published", "0")
	same(t, "an unpublished list", s.patron.Get("/list/1").Status, http.StatusNotFound)
}

func TestOrderingTheHomePagesShelves(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ingesttest.Files(t, s.Store, map[string]string{"badges.json": `[{"name": "Held", "scope": "TOWN", "parameter": "has_attributes", "fixed_rating": 5, "shelf": true}]`})
	ada, noor := s.Client("ada"), s.Client("noor")
	for _, list := range [][2]string{{"Everyone", "TOWN"}, {"Northern", "NORTH"}} {
		path := s.save(ada, "/staff/lists", "name", list[0], "library", list[1])
		s.save(ada, path+"/add", "record", "pride")
		s.save(ada, path+"/publish")
	}
	shelves := func() string {
		return s.patron.Get("/").Words(".shelf h2") + "; " + s.patron.Get("/?library=NORTH").Words(".shelf h2")
	}
	same(t, "at first", shelves(), "Everyone Held; Northern Everyone Held")
	opened := ada.Get("/staff/shelves")
	s.save(ada, "/staff/shelves", "down", "list:1")
	same(t, "a branch follows the top", shelves(), "Held Everyone; Northern Held Everyone")
	says(t, ada.Post("/staff/shelves", opened.Form("#shelf-order", "down", "list:1")).Words(".stale"), "nothing was moved")

	same(t, "a branch orders the top", noor.Post("/staff/shelves?library=TOWN", fields("up", "list:1")).Status, http.StatusForbidden)
	s.save(noor, "/staff/shelves", "first", "list:1")
	same(t, "a branch's own order", shelves(), "Held Everyone; Everyone Northern Held")
	s.save(noor, "/staff/shelves", "reset", "1")
	s.must(s.Store.SetFlag(t.Context(), catalog.FlagShowPopularity, "false"))
	same(t, "lists need no popularity", shelves(), "Everyone; Northern Everyone")
}

func TestTheStaffPicksRecipePrefersAListToALocationGroup(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ingesttest.Files(t, s.Store, map[string]string{"location_groups.csv": "group,owner,location\nStaff picks,TOWN,Window\n"})
	ada := s.Client("ada")
	recipe := func() string {
		form := ada.Post("/staff/badges", ada.Get("/staff/badges/new").Form("#editor", "do", "recipe:picks")).Form("#editor")
		return form.Get("list") + "/" + form.Get("location_group_filter")
	}
	s.save(ada, "/staff/lists", "name", "Staff picks", "library", "NORTH")
	same(t, "with only a branch's list", recipe(), "/Staff picks")
	s.save(ada, "/staff/lists", "name", "staff PICKS", "library", "TOWN")
	same(t, "with the list", recipe(), "Staff picks/")
}
