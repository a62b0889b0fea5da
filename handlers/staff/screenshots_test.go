package staff_test

import (
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
)

// It also takes the staff guide's screenshots, when LAUREL_TEST_SCREENSHOTS is set.
func TestStaffPagesAreAccessibleWithTheSampleLibrary(t *testing.T) {
	t.Parallel()
	store, folder := dbtest.New(t), t.TempDir()
	if err := demo.Write(folder, time.Now()); err != nil {
		t.Fatal(err)
	}
	ingesttest.Paths(t, store, folder)
	w := town{stafftest.Serve(t, site.Config{Store: store}), t}
	w.AddUser("harbour", catalog.RoleStaff, "HARBOUR")
	b := w.Browser(w.AddUser("admin", catalog.RoleAdmin, ""), browsertest.Options{})
	borrowed := w.badge("Most borrowed")

	screens := []struct {
		name    string
		options browsertest.Options
	}{{"phone", browsertest.Options{Phone: true, Dark: true}}, {"desktop", browsertest.Options{}}}
	for _, screen := range screens {
		b.Become(screen.options)
		look := func(name string) {
			b.CheckAccessibility()
			b.Screenshot("staff-" + name + "-" + screen.name)
		}
		for _, page := range []struct{ name, path string }{
			{"home", "/staff"}, {"users", "/staff/users"}, {"user", "/staff/users/1"}, {"account", "/staff/account"},
			{"audit", "/staff/audit"}, {"badge", badgePath(borrowed, "")},
		} {
			b.Visit(page.path)
			look(page.name)
		}
		b.Visit("/staff/settings")
		b.Type("#mpim", "2")
		b.Type("#q", "history")
		b.WaitText("#after h3", "At 2")
		look("settings")

		b.Visit("/staff/badges")
		look("grid")
		b.Click("#add-badge")
		b.Wait("#preview .figures")
		look("recipes")
		b.Click("[data-close]")
		awaitClosed(b)
		b.Click(`[href="` + badgePath(borrowed, "/edit") + `"]`)
		b.Type("#discard", "3")
		b.Click(`[value="add:f"]`)
		b.Select("#f-0-value", "Book")
		b.Click(`[value="group:f"]`)
		b.Select("#f-1-join", "none")
		b.Select("#f-1-0-attr", "Audience")
		b.WaitText("#f-1-0-value", "Children")
		b.Select("#f-1-0-value", "Children")
		b.Wait("#preview .lose")
		browsertest.Eval[bool](b, "scrollTo(0, 0), true")
		look("editor")
	}
	b.Visit("/staff")
	b.Follow(".staff-user button")
	for _, screen := range screens {
		b.Become(screen.options)
		b.CheckAccessibility()
	}
	b.Screenshot("staff-sign-in")
}
