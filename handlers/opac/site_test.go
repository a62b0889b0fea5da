package opac_test

import (
	"encoding/xml"
	"net/http"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

func TestShelves(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	equal(t, get(t, c, "/").Words(".shelf h2"), "Well stocked")
	home := get(t, c, "/?library=ELM")
	equal(t, home.Words(".shelf h2"), "At Elm Well stocked")

	shelf := follow(t, c, home, ".section-head a", "At Elm")
	inOrder(t, shelf.Words("main"), "At Elm", "Singled out by Elm Street", "3 titles", "The Secret Garden")
	equal(t, follow(t, c, shelf, "main a", "Filter these titles").Words("#total"), "3 results")
	equal(t, len(readFeed(t, follow(t, c, shelf, "main a", "Atom feed")).Entries), 3)

	elsewhere, _, _ := strings.Cut(home.Find(".section-head a").AttrOr("href", ""), "?")
	for _, path := range []string{elsewhere + "?library=OAK", elsewhere + "?library=ELM&page=2", "/shelf/x", "/shelf/99999999999"} {
		equal(t, c.Get(path).Status, http.StatusNotFound)
	}
}

func TestAnEmptyCatalogue(t *testing.T) {
	t.Parallel()
	c := stafftest.Serve(t, site.Config{Store: dbtest.New(t)}).Stranger()
	inOrder(t, get(t, c, "/").Words("body"), "Library catalogue", "There are no titles here yet.")
	equal(t, get(t, c, "/search").Words("h1"), "Nothing found")
	equal(t, get(t, c, "/sitemap.xml").Find("loc").Length(), 1)
}

type feed struct {
	XMLName xml.Name `xml:"http://www.w3.org/2005/Atom feed"`
	Total   int      `xml:"http://a9.com/-/spec/opensearch/1.1/ totalResults"`
	Links   []struct {
		Rel  string `xml:"rel,attr"`
		Href string `xml:"href,attr"`
	} `xml:"link"`
	Entries []struct {
		ID      string `xml:"id"`
		Title   string `xml:"title"`
		Summary string `xml:"summary"`
	} `xml:"entry"`
}

func readFeed(t *testing.T, page stafftest.Page) (f feed) {
	t.Helper()
	equal(t, page.Header.Get("Content-Type"), "application/atom+xml; charset=utf-8")
	must(t, xml.Unmarshal([]byte(page.Body), &f))
	return f
}

func TestFeedsAndDiscovery(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)

	results := get(t, c, "/search?q=garden&sort=popularity&per_page=2")
	f := readFeed(t, get(t, c, results.Find("link[rel=alternate]").AttrOr("href", "")))
	equal(t, f.Total, 4)
	equal(t, f.Entries[0].ID, s.URL+"/record/1")
	inOrder(t, f.Entries[0].Summary, "Book · 1911 · Stokes · Popularity: 4.5 / 5.0")
	equal(t, f.Links[2].Rel+" "+f.Links[2].Href, "next "+s.URL+"/search/feed?q=garden&sort=popularity&per_page=2&page=2")
	equal(t, readFeed(t, get(t, c, "/search/feed?q=sons")).Entries[0].Title, "<script>alert(1)</script> & Sons")

	equal(t, c.Get("/search/feed?library=GONE").Status, http.StatusBadRequest)

	description := get(t, c, results.Find("link[rel=search]").AttrOr("href", ""))
	template := description.Find(`url[type="text/html"]`).AttrOr("template", "")
	wantIDs(t, get(t, c, strings.NewReplacer(s.URL, "", "{searchTerms}", "design").Replace(template)), "3")

	inOrder(t, get(t, c, "/robots.txt").Body, "Disallow: /search", "Sitemap: "+s.URL+"/sitemap.xml")
	equal(t, get(t, c, "/sitemap.xml").Words("loc"), s.URL+"/sitemap-home.xml "+s.URL+"/sitemap-0.xml")
	equal(t, get(t, c, "/sitemap-0.xml").Find("loc").Length(), 7)
	equal(t, c.Get("/sitemap-1.xml").Status, http.StatusNotFound)
}

func TestEvergreenBookmarks(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	for from, want := range map[string]string{
		"/eg/opac/results?query=secret+garden&qtype=title&sort=poprel&locg=1":                             "/search?q=secret+garden&class=title&sort=poprel",
		"/eg/opac/results?query=garden;qtype=subject;sort=pubdate.descending;locg=4":                      "/search?q=garden&class=subject&sort=newest",
		"/eg/opac/results?query=123&qtype=identifier%7Cisbn&sort=":                                        "/search?q=123&class=identifier&sort=relevance",
		"/eg/opac/results?query=a&locg=ELM&modifier=available&modifier=metabib":                           "/search?q=a&library=ELM&group=1&available=1",
		"/eg/opac/results?query=a&qtype=title&query=b&qtype=author&contains=contains&contains=nocontains": "/search?q=title%3Aa+-author%3Ab",
		"/eg/opac/record/1?locg=ELM;query=garden":                                                         "/record/1?library=ELM",
		"/eg/opac/home": "/",
	} {
		page := c.Get(from)
		equal(t, page.Status, http.StatusMovedPermanently)
		equal(t, page.Header.Get("Location"), want)
	}
}

func TestLanguages(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	french := http.Header{"Accept-Language": {"fr-CA, en;q=0.5"}}
	page := c.Do(http.MethodGet, "/search?q=garden", nil, french)
	equal(t, page.Find("html").AttrOr("lang", ""), "fr")
	inOrder(t, page.Words("main"), "4 résultats", "Popularité : 4,5 / 5,0")
	inOrder(t, strings.Join(page.Header.Values("Vary"), ", "), "Accept-Language")

	inOrder(t, follow(t, c, page, ".languages a", "Español").Words("main"), "4 resultados", "3 de 5 ejemplares disponibles")
	equal(t, c.Do(http.MethodGet, "/nowhere", nil, french).Words("h1"), "No encontrado")
	equal(t, c.Get("//example.org/").Find(".languages a").AttrOr("href", ""), "/example.org/?lang=en")
}

func TestAppearance(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)
	plain := get(t, c, "/record/1")
	equal(t, plain.Find("img").Length(), 0)
	lacks(t, plain.Words("main"), "Place hold")

	must(t, s.Store.SetAppearance(t.Context(), catalog.Appearance{
		Name: "Our Books", Accent: "#ffff00", CSS: "h1 { color: red }",
		Cover: "https://covers.example.org/{isbn}.jpg", Hold: "https://ils.example.org/hold?id={id}&at={library}",
	}, &catalog.Logo{ContentType: "image/svg+xml", Content: []byte("<svg/>")}))

	page := get(t, c, "/record/1?library=ELM")
	equal(t, page.Words("title"), "The Secret Garden · Our Books")
	equal(t, page.Find(".record-cover img").AttrOr("src", ""), "https://covers.example.org/9780141321066.jpg")
	equal(t, page.Find(".record-lead .primary").AttrOr("href", ""), "https://ils.example.org/hold?id=1&at=ELM")
	inOrder(t, page.Header.Get("Content-Security-Policy"), "script-src 'self';", "img-src 'self' data: https://covers.example.org")
	equal(t, get(t, c, "/record/3").Find(".record-cover img").Length(), 0)
	lacks(t, get(t, c, "/record/2").Words("main"), "Place hold")

	theme := get(t, c, page.Find(`link[href^="/site/"]`).AttrOr("href", ""))
	inOrder(t, theme.Body, "--accent:", "h1 { color: red }")
	inOrder(t, theme.Header.Get("Cache-Control"), "immutable")
	equal(t, get(t, c, "/site/theme.css?v=old").Header.Get("Cache-Control"), "no-cache")
	logo := get(t, c, page.Find(".brand img").AttrOr("src", ""))
	equal(t, logo.Body, "<svg/>")
	inOrder(t, logo.Header.Get("Content-Security-Policy"), "sandbox")
}
