package staff_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
)

func TestFromAnEmptySearchToASynonymThatMendsIt(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	b := s.Browser("ada", browsertest.Options{NoJavaScript: true})
	b.Visit("/staff/insights")
	b.Follow("#insights-off button")
	search := func() {
		b.Type("#q", "Soccer")
		b.Follow(".search-form button")
	}
	b.Visit("/")
	for range catalog.MinSightings {
		search()
		b.Wait(".nothing")
	}

	b.Visit("/staff/insights")
	b.Follow(`.insight-views a[href*="view=empty"]`)
	same(t, "the row", b.Text("#insights tbody th")+" "+strings.Join(b.Texts("#insights td.number"), " "), "soccer 3 0 0")
	b.Follow(`#insights a[href*="kind=synonym"]`)
	b.Type("#text", "football")
	b.Follow("#rule button")
	same(t, "message", b.Text("#flash"), "Saved the synonym. It finds 2 titles.")

	b.Visit("/")
	search()
	same(t, "results", b.Text("#total")+" "+b.Text(".synonyms")+" "+b.Text(".result mark"), "2 results Also searched for “football”. Football")
	b.Follow("[data-record=rules] h2 a")
	b.Visit("/staff/insights")
	same(t, "the row, mended", strings.Join(b.Texts("#insights td.number"), " ")+" "+b.Text("#insights tbody .tag"), "4 2 1 Has a synonym")

	b.Follow(`#insights a[href*="kind=pin"]`)
	b.Follow("#rule button")
	b.Visit("/staff/insights")
	b.Follow(`#insights a[href*="kind=message"]`)
	b.Type("#text", "Join our five-a-side team")
	b.Follow("#rule button")
	b.Visit("/staff/insights")
	b.Follow(`#insights a[href^="/staff/checks"]`)
	b.Follow("#new-check button")
	same(t, "the check", b.Text("#flash"), "The check has been saved, and passes.")

	pages := []string{"/search?q=soccer&lang=es", "/staff/insights", "/staff/search-rules", "/staff/search-rules/2", "/staff/insights/settings"}
	for _, options := range []browsertest.Options{{}, {Phone: true, Dark: true}} {
		b.Become(options)
		for i, page := range pages {
			same(t, page, b.Visit(page), http.StatusOK)
			b.CheckAccessibility()
			b.Screenshot(fmt.Sprint("insights-", i, "-", options.Phone))
		}
	}
}

// visit asks for a page three times, from another of the site's pages if one is given. Headers are name, value…
func (b bookshop) visit(path, from string, headers ...string) {
	b.t.Helper()
	header := http.Header{"User-Agent": {"Mozilla/5.0 (Linux; Android 10; CUBOT X30) Chrome/120 Mobile"}}
	for i := 0; i < len(headers); i += 2 {
		header.Set(headers[i], headers[i+1])
	}
	if from != "" {
		header.Set("Referer", b.URL+from)
	}
	for range catalog.MinSightings {
		same(b.t, path, b.patron.Do(http.MethodGet, path, nil, header).Status, http.StatusOK)
	}
}

func TestWhatCountsAsASearch(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ada := s.Client("ada")
	s.visit("/search?q=before", "")
	s.save(ada, "/staff/insights/settings", "days", "30")

	const first = "/search?q=football&class=keyword&library=TOWN"
	s.visit(first, "/")
	for _, again := range []string{"&page=2", "&sort=title", "&format=dvd", "&available=1", "&library=NORTH", "&group=1", "&facets=1", "&lang=fr", "&forgive=0"} {
		s.visit("/search?q=football"+again, first)
	}
	s.visit("/search?q=football", "/search?q=football&format=dvd")
	s.visit("/search?q=football&sort=title", "")
	s.visit("/search?q=football", "/record/rules")
	s.visit("/search?q=football", "/staff/insights")
	s.visit("/search/feed?q=football", "")
	s.visit("/api/v1/search?q=football", "")
	s.visit(first, "/", "Sec-Purpose", "prefetch")
	for _, agent := range []string{"Mozilla/5.0 (compatible; Googlebot/2.1)", "GPTBot/1.0", "Bytespider", "facebookexternalhit/1.1", "Anything (+https://example.org)"} {
		s.visit(first, "", "User-Agent", agent)
		s.visit("/record/film", first, "User-Agent", agent)
	}
	s.visit("/record/rules", first)
	s.visit("/search?q=jo%40example.org", "/")
	s.visit("/search?q=21234000567890", "/")
	s.visit("/search?q=hunger+gaems&library=NORTH", first)
	s.visit("/record/games?library=NORTH", "/search?q=hunger+gaems&library=NORTH")
	s.visit("/search?q=moss&class=keyword&library=SOUTH&sort=title", "/record/rules")
	s.visit("/search?q=1984", "")
	s.patron.Get("/search?q=only+once")

	rows := func(user, query string) string {
		return strings.Join(strings.Fields(s.Client(user).Get("/staff/insights/searches.csv?" + query).Body)[1:], " ")
	}
	const (
		empty    = "1984,keyword,3,0,3,0,,0,,"
		football = "football,keyword,3,2,0,0,,3,rules,Football rules"
		rescued  = "hunger gaems,keyword,3,1,0,3,hunger games,3,games,The hunger games"
		unopened = "moss,keyword,3,1,0,0,,0,,"
	)
	same(t, "top", rows("ada", ""), empty+" "+football+" "+rescued+" "+unopened)
	same(t, "empty", rows("ada", "view=empty"), empty)
	same(t, "rescued", rows("ada", "view=rescued"), rescued)
	same(t, "nothing opened", rows("ada", "view=unopened"), unopened)
	same(t, "a branch's own", rows("noor", ""), rescued)
	same(t, "all searches, the rare one too", ada.Get("/staff/insights").Words(".figures dd"), "13 31% 23% 6")
	same(t, "another library's", s.Client("noor").Get("/staff/insights?library=SOUTH").Status, http.StatusForbidden)
	same(t, "an unknown view", ada.Get("/staff/insights?view=all").Status, http.StatusBadRequest)
	s.daysAhead.Store(30)
	same(t, "after the period", rows("ada", "days=365"), "")
}

func TestSynonyms(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ada := s.Client("ada")
	for _, rule := range [][4]string{
		{"soccer", "football", "1", "TOWN"}, {"the beautiful game", "football", "1", "TOWN"}, {"P&P", "The Pride (and) -prejudice", "", "TOWN"},
		{"seaside", "coast", "1", "SOUTH"}, {"games", "football", "", "TOWN"}, {`"teen dystopia"`, "hunger", "1", "TOWN"},
	} {
		s.save(ada, "/staff/search-rules/new?kind=synonym", "q", rule[0], "text", rule[1], "partial", rule[2], "library", rule[3])
	}
	for query, want := range map[string]string{
		"SOCCER": "[film rules]", "soccer+rules": "[rules]", "the+soccer+rules": "[rules]", "soccer&format=dvd": "[film]", "soccer&class=title": "[film rules]",
		"The+Beautiful+Games,+rules": "[rules]", "%22soccer%22": "[]", "fever+-soccer": "[film]", "p%26p": "[pride]",
		"seaside&library=SOUTH": "[south]", "seaside": "[]", "games": "[film rules games]", "hunger+games": "[games]",
		"%22teen+dystopia%22": "[games]", "teen+dystopia": "[games]",
	} {
		same(t, query, s.records("/search?sort=title&q="+query, ".result"), want)
	}
	says(t, s.patron.Get("/search?q=soccer&facets=1").Words("#filters"), "DVD")
	says(t, s.patron.Get("/api/v1/search?q=soccer").Body, "Football rules")
	s.save(ada, "/staff/search-rules/1/delete")
	same(t, "after deleting it", s.records("/search?q=soccer", ".result"), "[]")
	says(t, ada.Get("/staff/audit").Words("#audit"), "synonym for “soccer” (TOWN)")
}

func TestPinsAndMessages(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	ada, lastDay := s.Client("ada"), time.Now().UTC().AddDate(0, 0, 2).Format(time.DateOnly)
	for _, pin := range [][2]string{{"football", "film"}, {"football", "south"}, {"football", "hidden"}, {"book club", "pride"}} {
		s.save(ada, "/staff/search-rules/new?kind=pin", "q", pin[0], "title", pin[1], "record", pin[1], "last_day", lastDay, "library", "TOWN")
	}
	s.save(ada, "/staff/search-rules/new?kind=message", "q", "opening hours", "partial", "1", "text", "<b>Open</b> daily", "url", "https://example.org/hours", "library", "NORTH")
	for query, want := range map[string]string{
		"Football": "[film south] [rules]", "fotball": "[film south] [rules]", "football&library=NORTH": "[film] [rules]", "football&format=book": "[south] [rules]",
		"football&year_from=2015": "[] [rules]", "football+rules": "[] [rules]", "football&page=2&per_page=1&sort=title": "[] [rules]", "book+clubs": "[pride] []",
	} {
		same(t, query, s.records("/search?q="+query, ".pins .result")+" "+s.records("/search?q="+query, "ol .result"), want)
	}
	for language, label := range map[string]string{"fr": "Recommandé par la bibliothèque", "es": "Recomendado por la biblioteca", "en": "Recommended by the library"} {
		same(t, language, s.patron.Get("/search?q=book+club&lang="+language).Words(".pins .chosen-label"), label)
	}
	same(t, "a message", s.patron.Get("/search?q=Sunday+opening+hours%3F&library=NORTH").Words(`.library-message a[href="https://example.org/hours"]`), "<b>Open</b> daily")
	same(t, "a message at another library", s.patron.Get("/search?q=opening+hours").Words(".library-message"), "")
	s.daysAhead.Store(2)
	same(t, "on the last day", s.records("/search?q=book+club", ".pins .result"), "[pride]")
	s.daysAhead.Store(3)
	same(t, "after it", s.records("/search?q=book+club", ".pins .result"), "[]")
}

func TestRuleFormsSayWhatIsWrong(t *testing.T) {
	t.Parallel()
	s := newBookshop(t)
	noor := s.Client("noor")
	s.save(s.Client("ada"), "/staff/search-rules/new", "q", "soccer", "text", "football", "library", "TOWN")
	s.save(noor, "/staff/search-rules/new", "q", "soccer", "text", "football", "library", "NORTH")
	for want, pairs := range map[string][]string{
		"Type at least one word.":  {"q", "?!", "text", "football"},
		"Give other words":         {"text", "Soccer!"},
		"has this synonym already": {"text", "FOOTBALL"},
		"Choose your own library":  {"text", "footy", "library", "TOWN"},
		"100 characters at most":   {"text", strings.Repeat("é", 101)},
		"Give a message, a link":   {"kind", "message"},
		"No record has that title": {"kind", "pin", "title", "unheard of", "last_day", "2999-01-01"},
		"Several records fit":      {"kind", "pin", "title", "football", "last_day", "2999-01-01"},
		"Give a date":              {"kind", "pin", "title", "hunger games"},
		"That day has passed":      {"kind", "pin", "title", "hunger games", "last_day", "2020-01-01"},
	} {
		says(t, noor.Post("/staff/search-rules/new", fields(append([]string{"q", "soccer", "library", "NORTH"}, pairs...)...)).Words(".field-error"), want)
	}
	for _, address := range []string{"javascript:alert(1)", "data:text/html,hi", "//example.org", "example.org", "https:hours", "ftp://example.org", "https://library@example.org"} {
		says(t, noor.Post("/staff/search-rules/new", fields("kind", "message", "q", "hours", "url", address, "library", "NORTH")).Words(".field-error"), "whole web address")
	}
	for _, path := range []string{"/staff/search-rules/1", "/staff/search-rules/1/delete"} {
		same(t, path, noor.Post(path, fields("q", "soccer", "text", "rugby", "library", "NORTH")).Status, http.StatusForbidden)
	}
}
