package opac_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking/query"
)

func TestResults(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)

	t.Run("popularity stands between the publisher and the holdings", func(t *testing.T) {
		page := get(t, c, "/search?q=garden")
		inOrder(t, page.Words(`[data-record="1"]`), "Call number J BUR", "Publisher Stokes", "Popularity: 4.5 / 5.0", "3 of 5 copies available")
		lacks(t, page.Words(`[data-record="3"]`), "Popularity:")
		inOrder(t, page.Words(`[data-record="2"]`), "E-book", "Available online")
		equal(t, page.Words(`[data-record="1"] h2`), "The Secret Garden")
		equal(t, page.Words(`[data-record="1"] h2 mark`), "Garden")
	})
	t.Run("a branch has its own holdings and badges", func(t *testing.T) {
		page := get(t, c, "/search?q=garden&library=elm&sort=popularity")
		wantIDs(t, page, "1", "4", "2")
		inOrder(t, page.Words(`[data-record="1"]`), "Popularity: 2.8 / 5.0", "1 of 2 copies available")
		equal(t, page.Words("#library [selected]"), "Elm Street")
	})
	t.Run("why is this here", func(t *testing.T) {
		why := get(t, c, "/search?q=secret+garden&class=title").Words(`[data-record="1"] .why`)
		inOrder(t, why, "× 1.2", "× 1.5", "× 200", "Well stocked", "Among the 5% with the most copies at Town Libraries", "5 out of 5", "weight 3", "4.5", "× 1.09", "Score")
		lacks(t, get(t, c, "/search?q=garden&sort=relevance").Words(".why"), "Score")
	})
	t.Run("the sort starts at the flag", func(t *testing.T) {
		page := get(t, c, "/search?q=garden")
		inOrder(t, page.Words("#sort option"), "Relevance Most Popular Popularity Adjusted Relevance Title Author Newest first Oldest first")
		equal(t, page.Words("#sort [selected]"), "Popularity Adjusted Relevance")
		must(t, s.Store.SetFlag(t.Context(), catalog.FlagDefaultSort, "oldest"))
		page = get(t, c, "/search?q=garden")
		equal(t, page.Words("#sort [selected]"), "Oldest first")
		wantIDs(t, page, "1", "4", "3", "2")
	})
	t.Run("paging", func(t *testing.T) {
		second := follow(t, c, get(t, c, "/search?q=garden&sort=newest&per_page=3"), ".pager a", "Next")
		wantIDs(t, second, "1")
		equal(t, second.Find("[rel=next]").Length(), 0)
		wantIDs(t, follow(t, c, second, ".pager a", "Previous"), "2", "3", "4")
		inOrder(t, get(t, c, "/search?q=garden&page=9").Words("main"), "4 results", "The results end before this page")
	})
	t.Run("grouping gives a chip for each format", func(t *testing.T) {
		page := get(t, c, "/search?q=secret&group=1")
		equal(t, page.Words("#total"), "1 result")
		inOrder(t, page.Words(`.format-chip[href="/record/1"]`), "Book", "3 of 5 available")
		inOrder(t, page.Words(`.format-chip[href="/record/2"]`), "E-book", "Online")
	})
	t.Run("text stays text", func(t *testing.T) {
		page := get(t, c, "/search?facets=1&q="+url.QueryEscape(`"><script>alert(1)</script>`))
		equal(t, page.Words(".result h2"), "<script>alert(1)</script> & Sons")
		equal(t, page.Find(`body script, main b, main i, main u, [href^="javascript"]`).Length(), 0)
	})
}

func TestFacets(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	page := get(t, c, "/search?q=garden&sort=oldest&page=2&per_page=3")
	equal(t, page.Find(".facet").Length(), 0)

	fragment := c.Do(http.MethodGet, page.Find(".facets-pending").AttrOr("hx-get", ""), nil, http.Header{"Hx-Request": {"true"}})
	lacks(t, fragment.Body, "<html")
	inOrder(t, fragment.Words(".facet summary"), "Format", "Badge", "Minimum popularity", "Author", "Subject", "Series", "Language", "Publication year")
	equal(t, fragment.Words("[data-facet=language] li span"), "English 3 French 1")
	wantIDs(t, follow(t, c, fragment, ".facet a", "4 or more"), "1")
	wantIDs(t, follow(t, c, fragment, ".facet a", "Staff pick"), "1")
	wantIDs(t, follow(t, c, fragment, ".facet a", "1930–1939"), "4")
	wantIDs(t, follow(t, c, fragment, ".facet a", "Home Guides"), "3")

	// Without JavaScript the facets come with the page, and stay from then on.
	page = follow(t, c, follow(t, c, page, "a", "Show all filters"), ".facet a", "English")
	wantIDs(t, page, "1", "3", "2")
	page = follow(t, c, page, ".switch", "Available now")
	wantIDs(t, page, "1", "2")
	inOrder(t, page.Words(".chip"), "Available now", "Language: English")
	wantIDs(t, follow(t, c, page, ".chip", "Language"), "1", "4", "2")
	wantIDs(t, follow(t, c, page, ".facet .chosen", "English"), "1", "4", "2")
	equal(t, follow(t, c, page, ".chips a", "Clear all").Words("#total"), "4 results")
}

func TestNothingFound(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	wantIDs(t, follow(t, c, get(t, c, "/search?q=desgin&forgive=0"), ".spelling a", "design"), "3")
	wantIDs(t, follow(t, c, get(t, c, "/search?q=design&library=ELM"), ".ways a", "Search all of Town Libraries"), "3")
	wantIDs(t, follow(t, c, get(t, c, "/search?q=design&format=dvd"), ".ways a", "Search without Format: DVD"), "3")
	wantIDs(t, follow(t, c, get(t, c, "/search?q=design&year_to=1950"), ".ways a", "1950 or earlier"), "3")
	wantIDs(t, follow(t, c, get(t, c, "/search?q=design&class=author"), ".ways a", "every part"), "3")
}

func TestAdvancedSearch(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	for form, want := range map[string]string{
		"in=subject&match=all&words=gardens&in=author&match=none&words=burnett+colette&format=&year_from=": "3",
		"in=title&match=any&words=jardin+dots&language=fre":                                                "4",
		"in=title&match=phrase&words=secret+garden&year_from=2000":                                         "2",
		"in=call_number&match=all&words=712&in=keyword&match=all&words=garden":                             "3",
		"in=identifier&match=all&words=0-14-132106-7&in=title&match=all&words=garden":                      "1",
		"in=keyword&match=all&words=garden+-secret+-colette&in=title&match=all&words=":                     "3",
		"words=design": "3",
	} {
		wantIDs(t, get(t, c, c.Get("/advanced/search?"+form).Header.Get("Location")), want)
	}
	form := get(t, c, "/advanced?q=garden&class=title&format=ebook")
	equal(t, form.Find("#words-1").AttrOr("value", ""), "garden")
	equal(t, form.Words("#in-1 [selected], #format [selected]"), "Title E-book")
}

func TestAddressesThatMakeNoSense(t *testing.T) {
	t.Parallel()
	_, c := serveTown(t)
	for _, param := range []string{"library=GONE", "sort=best", "class=x", "page=-1", "page=99999999999999999999", "per_page=x", "min_popularity=NaN", "year=soon", "year_from=-4"} {
		page := get(t, c, "/search?q=garden&"+param)
		inOrder(t, page.Words("main"), "left out: "+param, "4 results")
	}
	for _, path := range []string{"/search?q=%00%ff", "/search?q=%22((*", "/search?author=%00&badge=%ff", "/search?q=%zz", "/search/suggestions?q=%00%ff%27"} {
		get(t, c, path)
	}
	for path, want := range map[string]string{
		"/search?q=" + strings.Repeat("a", query.MaxLength+1): "Please use 1,000 characters at most",
		"/search?page=501":         "Only the first 10,000 results",
		"/search?page=501&lang=es": "Solo se pueden mostrar",
		"/search?" + url.Values{"subject": strings.Split("abcdefghijklmnopqrstu", "")}.Encode(): "20 filters at most",
	} {
		page := c.Get(path + "&lang=en")
		equal(t, page.Status, http.StatusBadRequest)
		inOrder(t, page.Words("main"), want)
	}
}

func TestHidingPopularity(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)
	shelf := get(t, c, "/").Find(".shelf .section-head a").AttrOr("href", "")
	must(t, s.Store.SetFlag(t.Context(), catalog.FlagShowPopularity, "false"))

	for _, path := range []string{"/", "/search?q=garden&facets=1&group=1", "/search?badge=Staff+pick&min_popularity=4", "/record/1", "/search/feed?q=garden"} {
		lacks(t, get(t, c, path).Words("main, feed"), "Popularity:", "Well stocked", "Staff pick", "Minimum popularity", "Why is this here")
	}
	equal(t, c.Get(shelf).Status, http.StatusNotFound)
	equal(t, c.Get(shelf+"/feed").Status, http.StatusNotFound)
	equal(t, get(t, c, "/").Words(".shelf h2"), "Recently published")
	equal(t, ids(get(t, c, "/search?sort=popularity"))[0], "1")
}

func TestALostDatabaseIsNotAnEmptyResult(t *testing.T) {
	t.Parallel()
	s := dbtest.Server(t)
	store := dbtest.Open(t, s.URL())
	ingesttest.Files(t, store, town)
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()
	get(t, c, "/search?q=garden")
	must(t, s.Crash(t.Context()))
	page := c.Get("/search?q=garden")
	equal(t, page.Status, http.StatusServiceUnavailable)
	inOrder(t, page.Words("body"), "Town Libraries", "Please try again", "Try again")
	lacks(t, page.Words("body"), "Nothing found")
	equal(t, page.Find("#q").AttrOr("value", ""), "garden")
	equal(t, c.Get("/healthz").Status, http.StatusOK)
	must(t, s.Resume(t.Context()))
	equal(t, get(t, c, "/search?q=garden").Words("#total"), "4 results")
}
