package opac_test

import (
	"net/http"
	"net/url"
	"path"
	"testing"

	"laurel/handlers/browsertest"
)

func TestAQueryIsReadAsItWasMeant(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)

	t.Run("the page says what was searched for, and links to what was typed", func(t *testing.T) {
		page := get(t, c, "/search?q=secrett+garden+by+burnett")
		wantIDs(t, page, "1", "2")
		equal(t, page.Words("h1"), "Results for “secrett garden by burnett”")
		equal(t, page.Words(".reading strong"), "secret garden burnett")
		equal(t, page.Find("#q").AttrOr("value", ""), "secrett garden by burnett")
		typed := follow(t, c, page, ".reading a", "exactly as typed")
		equal(t, typed.Words("h1"), "Nothing found for “secrett garden by burnett”")
		equal(t, typed.Find(".search-form [name=forgive]").Length(), 0)
	})
	t.Run("a format word becomes a filter that can be lifted", func(t *testing.T) {
		page := get(t, c, "/search?q=secret+garden+ebook")
		wantIDs(t, page, "2")
		wantIDs(t, follow(t, c, page, ".chip", "Format: E-book"), "1", "2")
		wantIDs(t, get(t, c, "/search?q=secret+garden+ebook&format=book"), "1")
	})
	t.Run("a near miss says so", func(t *testing.T) {
		for text, leftOut := range map[string]string{"a little princess by frances burnett": "little princess", "secret garden dvd": "dvd"} {
			page := get(t, c, "/search?q="+url.QueryEscape(text))
			wantIDs(t, page, "1", "2")
			inOrder(t, page.Words("main"), "No exact match for “"+text+"”", "the closest", "without “"+leftOut+"”", "The Secret Garden")
		}
	})
	t.Run("paging, facets and feeds follow the reading", func(t *testing.T) {
		first := get(t, c, "/search?q=gardne&sort=newest&per_page=3")
		wantIDs(t, follow(t, c, first, ".pager a", "Next"), "1")
		wantIDs(t, get(t, c, "/search?q=gardne&sort=newest&per_page=3&page=2"), "1")
		for _, address := range []string{first.Find(".facets-pending").AttrOr("hx-get", ""), "/search/facets?q=gardne"} {
			fragment := c.Do(http.MethodGet, address, nil, http.Header{"Hx-Request": {"true"}})
			wantIDs(t, follow(t, c, fragment, ".facet a", "French"), "4")
		}
		feed := get(t, c, "/search/feed?q=gardne")
		equal(t, feed.Find("entry").Length(), 4)
		inOrder(t, feed.Body, "Searched for garden.")
	})
	t.Run("a filter that hides the reading's results can be lifted", func(t *testing.T) {
		wantIDs(t, follow(t, c, get(t, c, "/search?q=desgin&library=ELM"), ".ways a", "Search all"), "3")
	})
	t.Run("syntax, identifiers and nonsense are not loosened", func(t *testing.T) {
		for _, text := range []string{`"secret gardne"`, "gardne -design", "title:gardne", "garden 9780141321067", "qzxv wkjh"} {
			page := get(t, c, "/search?q="+url.QueryEscape(text))
			equal(t, page.Find(".result, .reading").Length(), 0)
		}
	})
}

func withSlips(t *testing.T, b *browsertest.Browser) {
	for _, c := range []struct{ typed, heading, first string }{
		{"hungergames", "Results for", "The Hunger Games"},
		{"dune movie", "Results for", "Dune"},
		{"harry potter 3", "Results for", "Harry Potter and the Prisoner of Azkaban"},
		{"the painted veil by jane austen", "No exact match", ""},
	} {
		b.Visit("/search?q=" + url.QueryEscape(c.typed))
		inOrder(t, b.Text("h1"), c.heading)
		inOrder(t, b.Text(".result h2"), c.first)
		b.Screenshot(path.Base(t.Name()) + " " + c.typed)
	}
	b.CheckAccessibility()
}
