package staff_test

import (
	"net/http"
	"net/url"
	"reflect"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
)

const editorPath = "/staff/badges"

func TestAPostedScopeOrIDOfAnotherLibraryIsRefused(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	northern, southern := w.addBadge("Northern", "NORTH", ""), w.addBadge("Southern", "SOUTH", "")
	noor := w.Client("noor")
	own, theirs := noor.Get(badgePath(northern, "/edit")), w.Client("sam").Get(badgePath(southern, "/edit"))
	same(t, "libraries offered", own.Words("#scope option"), "North Branch North Van")
	for what, form := range map[string]url.Values{
		"moving hers up":     editorValues(own, "scope", "TOWN"),
		"moving hers across": editorValues(own, "scope", " south "),
		"adding one across":  editorValues(own, "scope", "SOUTH", "id", ""),
		"taking theirs":      editorValues(theirs, "scope", "NORTH"),
	} {
		same(t, what, noor.Post(editorPath, form).Status, http.StatusForbidden)
	}
	same(t, "badges are as they were", reflect.DeepEqual(w.badges(), []catalog.Badge{northern, southern}), true)

	noor.Post(editorPath, editorValues(own, "scope", "VAN"))
	same(t, "moving hers down", w.badge("Northern").Scope, "VAN")
	same(t, "a copy of theirs is for", editorValues(noor.Get(badgePath(southern, "/duplicate"))).Get("scope"), "NORTH")
}

func TestOpeningAndSavingChangesNothing(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	for name, fields := range map[string]string{
		"Plain": ``,
		"Everything": `, "description": "Two\nlines <i>", "weight": 7, "importance_horizon": "6 weeks, 2 days", "importance_interval": "12:00:00",
			"importance_scale": 2.5, "percentile": 99.9, "discard": 3, "recalculation_interval": "90", "shelf": true,
			"source_filter": "Gone", "circ_modifier_filter": "DVD", "location_group_filter": "north display"`,
		"Online": `, "parameter": "online_use", "interest": ["denial"]`,
		"Usual":  `, "parameter": "online_use"`,
		"Listed": `, "parameter": "list_value", "list": "Prizes", "fixed_rating": 4`,
		"Nested": `, "attribute_filter": {"not": {"all": [{"attr": "language", "value": "gle"}, {"not": {"attr": "award", "value": "yes"}},
			{"not": {"any": [{"attr": "format", "value": "dvd"}, {"attr": "audience", "value": " "}]}}]}}`,
	} {
		before := w.addBadge(name, "NORTH", fields)
		page := ada.Post(editorPath, editorValues(ada.Get(badgePath(before, "/edit"))))
		same(t, name+": "+page.Words(".field-error"), page.Status, http.StatusSeeOther)
		if after := w.badge(name); !reflect.DeepEqual(after.Badge, before.Badge) {
			t.Errorf("%s became %+v", name, after.Badge)
		}
	}
}

func TestEachFaultStandsBesideItsField(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	w.addBadge("Taken", "TOWN", "")
	ada := w.Client("ada")
	blank := ada.Get("/staff/badges/new")
	for _, c := range [][]string{ // the message, then the faulty field and any others
		{"Name is already used by a badge of Town Libraries.", "name", "taken"},
		{"Library is required.", "scope", "NOWHERE"},
		{"Weight must be from 0 to 1000.", "weight", "-1"},
		{"Weight must be from 0 to 1000.", "weight", "1e30"},
		{"Enter a whole number.", "weight", "1.5"},
		{"Enter a number.", "percentile", "NaN"},
		{"Percentile must be from 50 to 100, or empty.", "percentile", "0"},
		{"Discard must be from 0 to 1000000.", "discard", "-1"},
		{"Age horizon is required for Circulations Over Time.", "age_horizon", ""},
		{"Importance interval must be at least a second.", "importance_interval", "0", "importance_horizon", "1 year"},
		{"Fixed rating must be from 1 to 5, or from -1 to -5 to demote.", "fixed_rating", "6", "rating", "fixed"},
		{"Fixed rating must be from 1 to 5, or from -1 to -5 to demote.", "fixed_rating", "", "parameter", "has_links"},
		{"List is required for Outside List.", "list", " ", "parameter", "list_value"},
		{`"South display" is not a location group of North Branch, or of a library above or below it.`, "location_group_filter", "South display", "scope", "NORTH"},
		{"Choose a value for each condition, or remove it.", "attribute_filter", "", "f.0.attr", "audience", "f.0.value", "lit_form:e"},
	} {
		page := ada.Post(editorPath, editorValues(blank, append([]string{"name", "Fresh"}, c[1:]...)...))
		same(t, c[1]+"="+c[2], page.Words("#"+c[1]+"-error"), c[0])
	}
	same(t, "badges", len(w.badges()), 1)

	ada.Post(editorPath, editorValues(blank, "name", "Fresh", "parameter", "has_links", "age_horizon", "junk", "percentile", "3", "circ_modifier_filter", "dvd"))
	same(t, "hidden fields are ignored", w.badge("Fresh").FixedRating, 5)
}

func TestTwoEditorsBothKeepTheirWork(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	badge := w.addBadge("Lent", "NORTH", `, "percentile": 60`)
	ada, noor := w.Client("ada"), w.Client("noor")
	first, second := ada.Get(badgePath(badge, "/edit")), noor.Get(badgePath(badge, "/edit"))
	ada.Post(editorPath, editorValues(first, "weight", "4", "percentile", "", "discard", "1"))

	clash := noor.Post(editorPath, editorValues(second, "name", "Borrowed", "discard", "2"))
	says(t, clash.Words("#clash"), "Someone else saved this badge")
	same(t, "the table", clash.Words("#clash tbody :not(strong):not(tr)"), "Percentile not set the same Discard 1 yours: 2 Weight 4 the same")
	same(t, "the first save stands", w.badge("Lent").Discard, 1)

	noor.Post(editorPath, editorValues(clash))
	merged := w.badge("Borrowed")
	same(t, "weight, percentile, discard", [3]int{merged.Weight, int(merged.Percentile), merged.Discard}, [3]int{4, 0, 2})
	same(t, "audit", ada.Get("/staff/audit?q=noor&kind=Badge").Words("#audit li"), "Name: from Lent → to Borrowed Discard: from 1 → to 2")

	open := noor.Get(badgePath(badge, "/edit"))
	ada.Post(badgePath(badge, "/delete"), nil)
	orphan := noor.Post(editorPath, editorValues(open, "weight", "9"))
	says(t, orphan.Words("#clash"), "Someone deleted this badge")
	noor.Post(editorPath, editorValues(orphan))
	same(t, "added again", w.badge("Borrowed").Weight, 9)
}

func TestEveryRecipeCanBeSavedAsItIs(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	blank := ada.Get("/staff/badges/new")
	for _, recipe := range ranking.Recipes() {
		form := editorValues(ada.Post(editorPath, editorValues(blank, "do", "recipe:"+recipe.Key)))
		says(t, ada.Post(editorPath+"/preview", form).Words("#preview-summary"), "would earn this badge")
		ada.Post(editorPath, form)
		recipe.Badge.Scope = "TOWN"
		if saved := w.badge(recipe.Badge.Name).Badge; !reflect.DeepEqual(saved, recipe.Badge) {
			t.Errorf("%s was saved as %+v", recipe.Key, saved)
		}
	}
}

func TestARecipeKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	ada := newTown(t).Client("ada")
	page := ada.Post(editorPath, editorValues(ada.Get("/staff/badges/new"), "do", "recipe:borrowed",
		"name", "Hot DVDs", "description", "For the foyer\r\nand the van", "discard", "not a number", "f.0.attr", "format", "f.0.value", "format:dvd"))
	says(t, page.Words("#kept"), "Name, Description")
	for _, key := range []string{"awards", "demand"} {
		page = ada.Post(editorPath, editorValues(page, "do", "recipe:"+key))
	}
	form := editorValues(page)
	for field, want := range map[string]string{
		"name": "Hot DVDs", "description": "For the foyer\nand the van", "discard": "not a number", "f.0.value": "format:dvd", "f.1.attr": "",
		"parameter": "holds_requested", "age_horizon": "3 months", "importance_horizon": "", "percentile": "50",
	} {
		same(t, field, form.Get(field), want)
	}

	form = editorValues(ada.Post(editorPath, editorValues(page, "do", page.Find("#kept button").AttrOr("value", ""))))
	same(t, "the recipe by itself", form.Get("name")+form.Get("f.0.attr"), "In demand")
}

func TestThePreviewSaysWhatWouldChange(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	badge := w.addBadge("Lent", "TOWN", `, "percentile": 70`)
	ada := w.Client("ada")
	blank, open := ada.Get("/staff/badges/new"), ada.Get(badgePath(badge, "/edit"))
	for _, c := range []struct {
		form           url.Values
		selector, want string
	}{
		{editorValues(open), ".changes", "The same titles"},
		{editorValues(open, "percentile", "60"), ".gain summary, .gain li", "1 title would gain it Volume 7"},
		{editorValues(open, "percentile", "90"), ".lose", "2 titles would lose it"},
		{editorValues(open, "percentile", "90"), ".lose li", "=SUM(1) <b>bold</b>"},
		{editorValues(open, "percentile", ""), ".warning", "Nearly every title"},
		{editorValues(open, "discard", "10"), ".warning", "Every title is discarded"},
		{editorValues(open, "age_horizon", "1 day"), ".warning", "Try a longer age horizon"},
		{editorValues(open, "age_horizon", "30"), ".warning", "only 30 seconds"},
		{editorValues(open, "importance_horizon", "6 months", "importance_interval", "1 month"), ".chart.short td", "6 5 4 3 2 1 1"},
		{editorValues(open, "importance_horizon", "900 years", "importance_interval", "1"), ".chart.short", "steps of 1 second"},
		{editorValues(open), ".statistics dd", "1 5.5 10 5.5 1 2.87"},
		{editorValues(blank, "rating", "fixed", "fixed_rating", "1"), ".info", "It would pull down 2 titles"},
	} {
		says(t, ada.Post(editorPath+"/preview", c.form).Words(c.selector), c.want)
	}
	same(t, "nothing is saved", reflect.DeepEqual(w.badges(), []catalog.Badge{badge}), true)
}

func TestTheBuilderAddsAndRemovesAtAnyDepth(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	page := ada.Get("/staff/badges/new")
	for _, step := range [][]string{
		{"do", "add:f"}, {"do", "group:f", "f.0.value", "format:book"}, {"do", "add:f.1", "f.1.0.value", "format:map"},
		{"do", "add:f.1", "f.1.1.value", "format:kit"}, {"do", "remove:f.1.0", "f.1.2.value", "format:dvd"},
		{"do", "remove:f.7.7"}, {"do", "add:f.0"}, {"name", "Built", "f.0.is", "not"},
	} {
		page = ada.Post(editorPath, editorValues(page, step...))
	}
	same(t, "filter", w.badge("Built").AttributeFilter.String(), "Format is not Book and (Format is Kit or Format is DVD)")
}
