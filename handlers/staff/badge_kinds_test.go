package staff_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
	"laurel/ranking"
)

func TestTheEditorKeepsEveryKindOfBadge(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	for name, fields := range map[string]string{
		"Smooth":   `, "smooth": true, "weight": 0, "threshold": 0, "status": "draft"`,
		"Demoting": `, "fixed_rating": -3, "status": "paused", "season": {"from": "12-01", "until": "01-06"}`,
		"Filtered": `, "attribute_filter": {"all": [{"attr": "subject", "value": "Local history"}, {"not": {"attr": "marc", "value": "526$a x"}}]}`,
	} {
		before := w.addBadge(name, "TOWN", fields)
		ada.Post("/staff/badges", editorValues(ada.Get(badgePath(before, "/edit"))))
		after := w.badge(name)
		same(t, name+" was saved", after.Version, before.Version+1)
		same(t, name+"'s changes", fmt.Sprint(catalog.CompareBadges(before.Badge, after.Badge)), "[]")
	}
	refused := ada.Post("/staff/badges", editorValues(ada.Get(badgePath(w.badge("Filtered"), "/edit")),
		"season", "31 June", "weight", "", "f.0.attr", "year", "f.0.text", "the nineties"))
	for _, complaint := range []string{"is not a day of the year", "Weight must be from 0", "1990 to 1999"} {
		says(t, refused.Words(".field-error"), complaint)
	}
}

func TestStaffSeeWhyATitleHasABadgeAndWhichItPullsDown(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	sam := w.Client("sam")
	badge := w.addBadge("Borrowed", "TOWN", `, "threshold": 2, "discard": 1, "percentile": 50, "attribute_filter": {"attr": "format", "value": "book"}`)
	for record, want := range map[string]string{
		"r1": "the threshold is 2", "r2": "discarded", "r3": "below the percentile. Loans needed: 7 or more", "r9": "Format is Book", "r10": "earns a rating of 5",
	} {
		says(t, sam.Get(fmt.Sprintf("/staff/badges/why?badge=%d&record=%s", badge.ID, record)).Words("#verdict"), want)
	}
	south := w.addBadge("South", "SOUTH", "")
	says(t, sam.Get(fmt.Sprintf("/staff/badges/why?badge=%d&record=r1", south.ID)).Words("#verdict"), "South Branch owns no copy")
	says(t, sam.Get("/staff/badges/why?record=none").Words(".field-error"), "no record")

	low := w.addBadge("Low", "TOWN", `, "fixed_rating": 1`)
	says(t, sam.Get(badgePath(low, "")).Words("#pulled-down li:first-child"), "The old walled garden (from 5 to 3)")
	same(t, "a badge of weight 0 pulls down", sam.Get(badgePath(w.addBadge("Shown", "TOWN", `, "fixed_rating": 1, "weight": 0`), "")).Words("#pulled-down"), "")

	b := w.Browser("sam", browsertest.Options{Phone: true})
	b.Visit(badgePath(badge, ""))
	b.Follow(`a[href^="/staff/badges/why"]`)
	b.Type("#record", "r3")
	b.Follow("#why button")
	b.WaitText("#verdict", "below the percentile")
	b.CheckAccessibility()
	b.Screenshot("badge-why")
}

func TestAdoptingTheStarterBadgesCanBeUndone(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	own, other := w.addBadge("most borrowed", "TOWN", `, "weight": 3`), w.addBadge("Other", "NORTH", "")
	ada.Post("/staff/badges/starters", url.Values{})
	same(t, "badges", len(w.badges()), len(ranking.StarterBadges(""))+1)
	same(t, "the replaced badge's weight", w.badge("Most borrowed").Weight, 0)
	same(t, "adopting twice", ada.Post("/staff/badges/starters", url.Values{}).Status, http.StatusConflict)

	edit := func(weight int) {
		badge := w.badge("New")
		badge.Weight = weight
		_, err := w.Store.SaveBadge(t.Context(), badge)
		w.must(err)
	}
	edit(2)
	says(t, ada.Post("/staff/badges/starters/undo", url.Values{}).Words("main"), "“New” has been changed since")
	edit(0)
	ada.Post("/staff/badges/starters/undo", url.Values{})
	same(t, "badges after undoing", len(w.badges()), 2)
	same(t, "what undoing left changed", fmt.Sprint(catalog.CompareBadges(own.Badge, w.badge(own.Name).Badge)), "[]")
	same(t, "the other badge's version", w.badge("Other").Version, other.Version)
}

func TestTheHomePageSaysWhetherPopularityHelps(t *testing.T) {
	t.Parallel()
	s, startJobs := serveLab(t)
	name := s.AddUser("ann", catalog.RoleAdmin, "")
	client := s.Client(name)
	says(t, client.Get("/staff").Words("#lab-verdict"), "by itself")
	startJobs()
	awaitJobs(t, "Yes:", func() string { return client.Get("/staff").Words("#lab-verdict") })

	b := s.Browser(name, browsertest.Options{})
	b.Visit("/staff")
	b.CheckAccessibility()
	b.Screenshot("home-lab")
	b.Follow(`main a[href="/staff/badges/starters"]`)
	b.WaitText("#starter-trial", "Most Popular")
	b.CheckAccessibility()
	b.Screenshot("starters")
	b.Visit("/staff")
	b.Follow(`form[action$="/apply"] button`)
	if flags, err := s.Store.Flags(t.Context()); err != nil || flags.MPIM != 1.5 {
		t.Errorf("the multiplier is %v (%v)", flags.MPIM, err)
	}
}

func TestARecipeForDisplayRanksOnlyWhereNothingElseDoes(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	weight := func() string {
		return editorValues(ada.Post("/staff/badges", editorValues(ada.Get("/staff/badges/new"), "do", "recipe:borrowed"))).Get("weight")
	}
	same(t, "with no badges", weight(), "1")
	w.addBadge("Ranks", "TOWN", "")
	same(t, "beside one that ranks", weight(), "0")
}
