package opac_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
)

func TestInABrowser(t *testing.T) {
	t.Parallel()
	s := serveDemo(t)
	journey := func(name string, options browsertest.Options, steps func(*testing.T, *browsertest.Browser)) {
		t.Run(name, func(t *testing.T) { steps(t, browsertest.New(t, s.URL, options)) })
	}
	journey("search, sort, change library and open a record", browsertest.Options{}, withAMouse)
	journey("by keyboard", browsertest.Options{}, byKeyboard)
	journey("on a phone without JavaScript", browsertest.Options{Phone: true, NoJavaScript: true}, withoutJavaScript)
	journey("a query is read as it was meant", browsertest.Options{}, withSlips)
	journey("a query is read as it was meant, on a phone", browsertest.Options{Phone: true}, withSlips)
	journey("browse, and walk the shelf", browsertest.Options{}, browseAndWalkTheShelf)
	journey("browse on a phone", browsertest.Options{Phone: true}, browseAndWalkTheShelf)
	journey("the demo explains the sorts", browsertest.Options{}, demoExplains)
}

func withAMouse(t *testing.T, b *browsertest.Browser) {
	b.Visit("/")
	b.Type("#q", "garden")
	b.Follow(".search-form button")
	adjusted := b.Texts(".result h2")

	b.Select("#sort", "Most Popular")
	b.WaitLocation("sort=popularity")
	if slices.Equal(b.Texts(".result h2"), adjusted) {
		t.Error("Most Popular gave the same order")
	}
	inOrder(t, b.Text(".result"), "Popularity: ", " / 5.0", "available")

	b.ClickText(".facet a", "Book")
	b.WaitLocation("format=book")
	b.Select("#library", "HARBOUR")
	b.WaitLocation("library=HARBOUR")
	inOrder(t, b.Location(), "sort=popularity", "format=book")
	inOrder(t, b.Text(".toolbar"), "Harbour")

	title := b.Text(".result h2")
	b.Follow(".result h2 a")
	equal(t, b.Text("h1"), title)
	inOrder(t, b.Text("main"), "Badges", "out of 5", "Copies", "Harbour")
	b.Follow(".back")
	equal(t, b.Text(".result h2"), title)
}

// tabTo presses Tab until the focus is on an element that matches.
func tabTo(t *testing.T, b *browsertest.Browser, selector string) {
	t.Helper()
	for range 120 {
		b.Press(kb.Tab)
		if browsertest.Eval[bool](b, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
			return
		}
	}
	t.Fatalf("Tab does not reach %s", selector)
}

func byKeyboard(t *testing.T, b *browsertest.Browser) {
	b.Visit("/")
	tabTo(t, b, "#q")
	b.Press("secret gar")
	b.WaitText("[role=option]", "The Secret Garden")
	b.Press(kb.Escape)
	b.WaitGone("[role=option]")
	equal(t, b.Value("#q"), "secret gar")
	b.Press(kb.ArrowDown)
	b.Wait("[role=option]")
	b.Press(kb.ArrowDown)
	b.Wait(`#q[aria-activedescendant="suggestion-0"]`)
	b.CheckAccessibility()
	b.Press(kb.Enter)
	b.WaitLocation("q=The+Secret+Garden&class=title")

	// Arrow keys look through the sorts without leaving the page.
	tabTo(t, b, "#sort")
	b.Press(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown)
	b.Wait(".picker button")
	lacks(t, b.Location(), "sort=")
	b.Press(kb.Enter)
	b.WaitLocation("sort=newest")

	tabTo(t, b, ".filters-skip")
	b.Press(kb.Enter)
	tabTo(t, b, ".switch + .switch")
	b.Press(kb.Enter)
	b.WaitLocation("group=1")
	tabTo(t, b, ".why summary")
	b.Press(kb.Enter)
	b.WaitText(".why-body", "How closely your words match")
	tabTo(t, b, ".facet a")
	b.Press(kb.Enter)
	b.Wait(".chip")
	tabTo(t, b, ".result h2 a")
	b.Press(kb.Enter)
	b.WaitLocation("/record/")
	equal(t, b.Text("h1"), "The Secret Garden")
}

func withoutJavaScript(t *testing.T, b *browsertest.Browser) {
	b.Visit("/")
	b.Select("#pick-library", "HARBOUR")
	b.Follow(".picker button")
	inOrder(t, b.Text(".shelf h2"), "Harbour")
	b.Follow(".shelf .section-head a")
	inOrder(t, b.Text("h1"), "Harbour")

	b.Type("#q", "gardn")
	b.Select("#library", "VALLEY")
	b.Follow(".search-form button")
	equal(t, b.Text(".reading strong"), "garden")
	b.Select("#sort", "Most Popular")
	b.Follow(".picker button")
	b.Follow(".pager [rel=next]")
	inOrder(t, b.Location(), "q=garden", "sort=popularity", "page=2")

	b.Click("button.filters-button")
	b.Follow(".facets-pending a")
	b.Follow("[data-facet=format] a")
	inOrder(t, b.Text(".chip"), "Format: Book")
	b.Follow(".result h2 a")
	b.Wait("#badges")

	b.Follow(`.masthead a[href^="/advanced"]`)
	b.Type("#words-1", "")
	b.Type("#words-2", "emma")
	b.Type("#words-3", "austen")
	b.Follow("main button")
	equal(t, b.Text(".result h2"), "Emma")
	b.Follow(".languages [lang=fr]")
	inOrder(t, b.Text("h1"), "Résultats")
}

func demoExplains(t *testing.T, b *browsertest.Browser) {
	b.Visit("/")
	column := func(n int) []string { return b.Texts(fmt.Sprintf(".comparison .card:nth-child(%d) li a", n)) }
	if slices.Equal(column(1), column(2)) || slices.Equal(column(1), column(3)) || slices.Equal(column(2), column(3)) {
		t.Errorf("the sorts do not all differ: %q, %q, %q", column(1), column(2), column(3))
	}
	for _, path := range []string{"/", "/search", "/record/1", "/advanced"} {
		b.Visit(path)
		inOrder(t, b.Text(".demo-notice"), "simulated")
	}
}

func TestEveryPageIsAccessible(t *testing.T) {
	t.Parallel()
	s := serveDemo(t)
	b := browsertest.New(t, s.URL, browsertest.Options{})
	b.Visit("/")
	shelf := browsertest.Eval[string](b, `document.querySelector(".shelf .section-head a").getAttribute("href")`)

	check := func(path string) {
		if b.Visit(path) != 200 {
			b.Problems() // the browser reports the status
		}
		browsertest.Eval[bool](b, `document.querySelectorAll("details").forEach(d => d.open = true), true`)
		for _, options := range []browsertest.Options{{}, {Dark: true, Phone: true}} {
			b.Become(options)
			b.CheckAccessibility()
		}
	}
	for _, path := range []string{
		"/", shelf, "/advanced?lang=fr", "/record/1?library=HARBOUR&lang=es", "/record/1?view=marc&lang=en", "/nowhere",
		"/search?q=garden&group=1&per_page=3&format=book&available=1&sort=best", "/search?q=gardn&library=HARBOUR&format=dvd",
		"/record/9004", "/search?q=samuel+clemens", // a volume of a series, and a match by another name
	} {
		check(path)
	}
	b.Visit("/search?q=garden&per_page=2")
	b.Click("button.filters-button")
	b.Wait(".facet")
	b.CheckAccessibility()

	// The palest accent is the hardest.
	must(t, s.Store.SetAppearance(t.Context(), catalog.Appearance{Accent: "#ffff99", Hold: "https://ils.example.org/{id}"}, nil))
	check("/search?q=garden&per_page=2&format=book&facets=1")
}
