package staff_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"laurel/handlers/browsertest"
)

func visible(b *browsertest.Browser, selector string) bool {
	return browsertest.Eval[bool](b, `document.querySelector("`+selector+`")?.checkVisibility() ?? false`)
}

func focused(b *browsertest.Browser) string {
	return browsertest.Eval[string](b, "document.activeElement.id")
}

// awaitClosed waits for the modal to be emptied. It is hidden a frame before its close event does that.
func awaitClosed(b *browsertest.Browser) {
	b.WaitUntil(`!document.querySelector("#modal").open && !document.querySelector("#editor")`)
}

func TestANewBadgeGoesFromTheModalToTheCatalogue(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	b := w.Browser("ada", browsertest.Options{})
	b.Visit("/staff/badges")
	b.CheckAccessibility()
	b.Click("#add-badge")
	b.WaitText("#preview-summary", "2 titles would earn")

	b.Type("#name", "Local favourites")
	b.Type("#percentile", "50")
	b.Type("#discard", "2")
	b.WaitText("#preview-summary", "4 titles would earn")
	says(t, b.Text("#preview .top-titles tbody tr"), "The old walled garden")
	same(t, "cuts", strings.Join(b.Texts("#preview text.mark"), "; "), "Discard cut: 2; Percentile cut: 7")

	b.Click(`[value="add:f"]`)
	b.Select("#f-0-is", "is not")
	b.Select("#f-0-value", "DVD")
	b.WaitText("#preview-summary", "3 titles would earn")
	b.CheckAccessibility()
	same(t, "badges saved by previews", len(w.badges()), 0)

	b.Click("#save")
	b.WaitText("#badges .state", "Queued")
	w.RunJobs()
	b.WaitText("#badges .state", "Up to date")
	same(t, "earners", b.Text(`#badges [data-label="Titles"]`), "3")
	same(t, "filter", w.badge("Local favourites").AttributeFilter.String(), "Format is not DVD")

	b.Follow("#badges tbody th a")
	b.CheckAccessibility()
	b.Follow(".top-titles a")
	says(t, b.Location(), "/record/r10")
	b.WaitText("main", "Local favourites")
}

func TestTheModalHoldsTheFocusAndKeepsAnInvalidForm(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	b := w.Browser("ada", browsertest.Options{})
	b.Visit("/staff/badges")
	b.Click("#add-badge")
	b.Wait("#preview .figures")
	same(t, "the dialog blocks the grid", browsertest.Eval[bool](b, `document.querySelector("#modal").matches(":modal")`), true)
	browsertest.Eval[bool](b, `document.querySelector("#save").focus(), true`)
	b.Press(kb.Tab)
	same(t, "after the last control", browsertest.Eval[string](b, "document.activeElement.ariaLabel"), "Close")

	b.Type("#description", "Keep me")
	b.Type("#age_horizon", "a fortnight")
	b.Type("#percentile", "20")
	b.WaitText("#preview", "No preview yet")
	b.Press(kb.Enter)
	b.Wait("#name-error")
	same(t, "errors", strings.Join(b.Texts(".field-error"), " | "), `Name is required. | `+
		`"a fortnight" is not a length of time; write it like “30 days”, “6 months” or “2 years”. | Percentile must be from 50 to 100.`)
	same(t, "kept", b.Value("#description")+", "+b.Value("#age_horizon"), "Keep me, a fortnight")
	same(t, "focus", focused(b), "name")
	b.CheckAccessibility()
	b.Screenshot("invalid")

	b.Press(kb.Escape)
	awaitClosed(b)
	same(t, "focus", focused(b), "add-badge")
	same(t, "badges", len(w.badges()), 0)

	b.WaitText(".toast", "not saved")
	b.CheckAccessibility()
	b.ClickText(".toast button", "Carry on editing")
	same(t, "kept after Escape", b.Value("#description")+", "+b.Value("#age_horizon"), "Keep me, a fortnight")
	b.Type("#age_horizon", "2 years")
	b.Type("#percentile", "50")
	b.Wait("#preview .figures")
	b.Press(kb.Escape)
	awaitClosed(b)
	b.ClickText(".toast button", "Dismiss")

	b.Click("#add-badge")
	b.Wait("#preview .figures")
	b.Press(kb.Escape)
	awaitClosed(b)
	same(t, "notices after closing an untouched form", len(b.Texts(".toast")), 0)
	for _, problem := range b.Problems() {
		says(t, problem, "422")
	}
}

func TestTheEditorWarnsAndOutlivesBack(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	b := w.Browser("ada", browsertest.Options{})
	b.Visit("/staff/badges")
	b.Click("#add-badge")
	b.Type("#name", "Half done")
	b.Type("#importance_horizon", "6 months")
	b.WaitText("#length-warnings", "counts 180 times")
	b.Type("#recalculation_interval", "1")
	b.WaitText("#schedule-warnings", "only 1 second")
	b.CheckAccessibility()
	b.Screenshot("warnings")
	b.Click("#suggestion")
	b.WaitUntil(`!document.querySelector("#suggestion")`)
	same(t, "the interval", b.Value("#importance_interval"), "1 month")

	browsertest.Eval[bool](b, `history.back(), true`)
	awaitClosed(b)
	b.ClickText(".toast button", "Carry on editing")
	same(t, "after Back", b.Value("#name"), "Half done")

	b.Visit("/staff")
	b.Visit("/staff/badges")
	b.ClickText(".toast button", "Carry on editing")
	same(t, "after leaving the page", b.Value("#name")+", "+b.Value("#importance_interval"), "Half done, 1 month")
	b.Click("#save")
	b.WaitText("#flash", "then every minute. The recalculation interval is only 1 second")
	same(t, "offers after saving", len(b.Texts(".toast")), 0)
}

func TestTheEditorShowsOnlyWhatApplies(t *testing.T) {
	t.Parallel()
	b := newTown(t).Browser("ada", browsertest.Options{})
	b.Visit("/staff/badges")
	b.Click("#add-badge")
	for _, c := range []struct{ parameter, want string }{
		{"online_use", "interest-hint age_horizon importance_horizon circ_modifier_filter percentile"},
		{"has_links", "fixed_rating"},
		{"list_value", "list age_horizon circ_modifier_filter percentile"},
		{"current_holds", "circ_modifier_filter percentile"},
		{"circulations", "age_horizon importance_horizon circ_modifier_filter percentile"},
	} {
		b.Select("#parameter", c.parameter)
		var shown []string
		for _, id := range strings.Fields("interest-hint list age_horizon importance_horizon importance_scale circ_modifier_filter percentile fixed_rating") {
			if visible(b, "#"+id) {
				shown = append(shown, id)
			}
		}
		same(t, c.parameter, strings.Join(shown, " "), c.want)
	}
	b.Select("#parameter", "copy_count")
	same(t, "help", b.Text("#parameter-hint"), "Copies owned.")

	b.Type("#name", "Typed first")
	b.Select("#scope", "SOUTH")
	b.WaitUntil(`document.querySelectorAll("#groups option").length == 2`)
	same(t, "groups", browsertest.Eval[string](b, `[...document.querySelectorAll("#groups option")].map(o => o.text).join()`), "Any,South display")
	same(t, "name", b.Value("#name"), "Typed first")
}

func TestTheEditorIsAPageWithoutJavaScript(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	b := w.Browser("noor", browsertest.Options{NoJavaScript: true})
	b.Visit("/staff/badges")
	b.Follow("#add-badge")
	b.Follow(`[value="recipe:borrowed"]`)
	b.Follow(`[value="add:f"]`)
	b.Select("#f-0-value", "Book")
	b.Follow(`[value="group:f"]`)
	b.Select("#f-1-join", "none")
	b.Select("#f-1-0-attr", "Language")
	b.Follow(`[value="redraw"]`)
	b.Select("#f-1-0-value", "Another MARC code…")
	b.Type(`[name="f.1.0.code"]`, "gle")
	b.Follow(`[value="preview"]`)
	says(t, b.Text("#preview-summary"), "2 titles would earn")
	b.Screenshot("no-script")
	b.Follow("#save")

	saved := w.badge("Most borrowed")
	same(t, "filter", saved.Scope+": "+saved.AttributeFilter.String(), "NORTH: Format is Book and Language is not gle")
	b.Click("#badges .more")
	b.Follow("#badges .delete")
	b.Follow(".button.danger")
	same(t, "badges", len(w.badges()), 0)
}

func TestTheGridActsOnABadge(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	badge := w.addBadge("Lent", "NORTH", "")
	w.addBadge("Everywhere", "TOWN", "")
	b := w.Browser("ada", browsertest.Options{})
	b.Visit("/staff/badges")
	b.Select("#library", "NORTH")
	b.WaitLocation("library=NORTH")
	b.Follow("#above")
	same(t, "rows", strings.Join(b.Texts("#badges tbody th"), ", "), "Lent")

	b.Click("#badges .more")
	b.CheckAccessibility()
	b.Follow("#badges .clear")
	same(t, "last refresh", b.Text(`[data-label="Last refresh"]`), "never")
	same(t, "rows", len(b.Texts("#badges tbody th")), 1)
	w.RunJobs()
	b.WaitText(`[data-label="Last refresh"]`, "just now")
	same(t, "recalculated", w.badge("Lent").Run > badge.Run, true)

	b.Click("#badges .more")
	b.Click("#badges .duplicate")
	same(t, "the copy's name", b.Value("#name"), "Lent (2)")
	b.Click("#save")
	b.WaitText("#flash", "Saved “Lent (2)”")

	b.Click("#badges .more")
	b.Click("#badges .delete")
	b.WaitText("#modal", "is on 10 titles")
	b.CheckAccessibility()
	b.Screenshot("delete")
	b.Follow("#modal .danger")
	same(t, "rows", strings.Join(b.Texts("#badges tbody th"), ", "), "Lent (2)")
}

func TestABranchIsRefusedAnotherBranchAndTheSettings(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	theirs := w.addBadge("Northern", "NORTH", "")
	b := w.Browser("sam", browsertest.Options{})
	b.Visit("/staff/badges?library=NORTH")
	same(t, "actions", b.Text("#badges .badge-actions .hint"), "Read-only")
	same(t, "links to the settings", len(b.Texts(`a[href="/staff/settings"]`)), 0)
	b.CheckAccessibility()

	same(t, "their page", b.Visit(badgePath(theirs, "")), http.StatusOK)
	same(t, "their editor", b.Visit(badgePath(theirs, "/edit")), http.StatusForbidden)
	says(t, b.Text("main"), "You cannot change the badges of North Branch")
	same(t, "the settings", b.Visit("/staff/settings"), http.StatusForbidden)
	b.CheckAccessibility()
	for _, problem := range b.Problems() {
		says(t, problem, "403")
	}
}

func TestAnEndedSessionLeavesTheEditorOpen(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	b := w.Browser("noor", browsertest.Options{})
	b.Visit("/staff/badges")
	b.Click("#add-badge")
	b.Type("#name", "Half done")
	w.must(w.Store.SetPassword(t.Context(), "noor", "another password", ""))
	b.Click("#save")
	b.WaitText("#modal .toast", "no longer signed in")
	same(t, "name", b.Value("#name"), "Half done")
	for _, problem := range b.Problems() {
		says(t, problem, "401")
	}
}
