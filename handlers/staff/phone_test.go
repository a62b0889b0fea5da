package staff_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

func TestStaffPagesHideNothingOnAPhone(t *testing.T) {
	t.Parallel()
	w := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	b := w.Browser(w.AddUser("admin", catalog.RoleAdmin, ""), browsertest.Options{Phone: true})

	b.Visit("/staff")
	if top := browsertest.Eval[float64](b, `document.querySelector("h1").getBoundingClientRect().top`); top > 100 {
		t.Errorf("the menu pushes the heading down to %v pixels", top)
	}
	b.Click("#open-menu")
	b.Wait(`#menu a[href="/staff/audit"]`)
	b.CheckAccessibility()
	b.Screenshot("menu")
	hidden := browsertest.Eval[[]string](b, `[...document.querySelectorAll(".staff-nav a")]
		.filter((link) => link.getBoundingClientRect().right > innerWidth).map((link) => link.innerText)`)
	if len(hidden) > 0 {
		t.Errorf("the links %q are off the screen", hidden)
	}

	b.Visit("/staff/badges/new")
	b.WaitUntil(`document.querySelector(".dialog-foot p").innerText.trim() !== ""`)
	if width := browsertest.Eval[float64](b, `document.querySelector(".dialog-foot p").offsetWidth`); width < 160 {
		t.Errorf("the buttons squeeze the editor's summary into %v pixels", width)
	}
}
