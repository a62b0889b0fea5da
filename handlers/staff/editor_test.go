package staff_test

import (
	"fmt"
	"net/http"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

func TestAStaleFormComesBackWithBothChanges(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	sam, err := w.Store.User(t.Context(), "sam")
	w.must(err)
	for _, c := range []struct{ path, theirField, theirs, myField, mine string }{
		{fmt.Sprint("/staff/users/", sam.ID), "disabled", "1", "library", "NORTH"},
		{"/staff/settings", "show_popularity", "", "mpim", "1.5"},
		{"/staff/appearance", "css", "a {}\nb {}", "name", "Elm Books"},
		{"/staff/online/rules?library=NORTH", "profile", "unique", "access_type", "open"},
		{"/staff/online/definitions/1", "Data_Type", "Book", "metric", "Other_Requests"},
	} {
		tab := ada.Get(c.path)
		theirs := tab.Form("main form[method=post]", c.theirField, c.theirs)
		same(t, c.path+": their save", ada.Post(c.path, theirs).Status, http.StatusSeeOther)
		same(t, c.path+": their second click", ada.Post(c.path, theirs).Status, http.StatusSeeOther)

		refused := ada.Post(c.path, tab.Form("main form[method=post]", c.myField, c.mine))
		same(t, c.path+": my save", refused.Status, http.StatusUnprocessableEntity)
		says(t, refused.Words(".stale"), "nothing was saved")
		says(t, refused.Words("#"+c.theirField+"-error"), "Their value is shown")
		if ada.Get(c.path).Form("main form[method=post]").Get(c.myField) == c.mine {
			t.Errorf("%s: the stale form was saved", c.path)
		}

		same(t, c.path+": saving again", ada.Post(c.path, refused.Form("main form[method=post]")).Status, http.StatusSeeOther)
		stored := ada.Get(c.path).Form("main form[method=post]")
		same(t, c.path+": their change", stored.Get(c.theirField), c.theirs)
		same(t, c.path+": my change", stored.Get(c.myField), c.mine)
	}

	tab := ada.Get("/staff/appearance")
	ada.Post("/staff/appearance", tab.Form("main form", "name", "Oak Books"))
	refused := ada.Post("/staff/appearance", tab.Form("main form", "name", "Ash Books"))
	says(t, refused.Words("#name-error"), "changed this to “Oak Books”")
	same(t, "a field that both changed", refused.Form("main form").Get("name"), "Ash Books")

	tab = ada.Get("/staff/online/definitions/1")
	ada.Post("/staff/online/definitions/1/delete", nil)
	refused = ada.Post("/staff/online/definitions/1", tab.Form("#definition", "metric", "Typed"))
	says(t, refused.Words(".stale"), "deleted this")
	same(t, "what was typed for a deleted thing", refused.Form("#definition").Get("metric"), "Typed")
}

func TestAStaleFormInABrowser(t *testing.T) {
	t.Parallel()
	s := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	b := s.Browser(s.AddUser("ada", catalog.RoleAdmin, ""), browsertest.Options{})
	b.Visit("/staff/appearance")
	b.Type("#name", "Elm Books")
	b.Follow(`#menu a[href="/staff/users"]`)
	b.Back()
	b.WaitUntil(`document.querySelector("#name")?.value === "Elm Books"`)

	if err := s.Store.SetAppearance(t.Context(), catalog.Appearance{CSS: "a {}\nb {}"}, nil); err != nil {
		t.Fatal(err)
	}
	same(t, "the stale save", b.Follow("main .primary"), http.StatusUnprocessableEntity)
	same(t, "the form", b.Value("#name")+", "+b.Value("#css"), "Elm Books, a {}\nb {}")
	b.CheckAccessibility()
	b.Screenshot("stale")
	b.Follow("main .primary")
	b.WaitText("#flash", "new appearance")
	for _, problem := range b.Problems() {
		says(t, problem, "422")
	}
}

// The other writer is not a form, and commits after the form's first check.
func TestAChangeThatRacesAFormIsNotUndone(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	sam, err := w.Store.User(t.Context(), "sam")
	w.must(err)
	path := fmt.Sprint("/staff/users/", sam.ID)
	form := ada.Get(path).Form("main form", "library", "NORTH")

	status := make(chan int, 1)
	w.must(w.Store.UpdateUser(t.Context(), "sam", func(user *catalog.User) {
		user.Disabled = true
		go func() { status <- ada.Post(path, form).Status }()
		dbtest.Eventually(t, "the form waits for the account", func() (waits bool) {
			w.must(w.Store.Pool().GetContext(t.Context(), &waits, `
				SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock')`))
			return waits
		})
	}))
	same(t, "status", <-status, http.StatusUnprocessableEntity)
	after, err := w.Store.User(t.Context(), "sam")
	w.must(err)
	sam.Disabled = true
	same(t, "the account", after, sam)
}
