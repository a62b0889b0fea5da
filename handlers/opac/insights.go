package opac

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
	"laurel/views/link"
)

// crawlerMarks are found in the User-Agent of a program that says it is one: by its name, or by an address at which to complain.
var crawlerMarks = strings.Fields(`bot crawl spider slurp scrapy http:// https:// preview monitor uptime pingdom check_http lighthouse
	facebookexternalhit googleother google- -google whatsapp`)

func isCrawler(userAgent string) bool {
	userAgent = strings.ReplaceAll(strings.ToLower(userAgent), "cubot", "") // a make of phone
	return userAgent == "" || slices.ContainsFunc(crawlerMarks, func(mark string) bool { return strings.Contains(userAgent, mark) })
}

// countSearch counts a search for search insights, if they are on and the patron has just made it.
func (h *Handler) countSearch(v visit, typed link.Search, found catalog.Forgiven, pins int) {
	if h.counts(v) && isNewSearch(v, typed) {
		h.Insights.Searched(typed.Search, found, pins)
	}
}

// countOpening counts a record that was reached from a page of results. The Referer header
// says which, so this needs no script, no cookie and no memory of the search.
func (h *Handler) countOpening(v visit, from link.Search, record catalog.RecordID) {
	if h.counts(v) {
		h.Insights.Opened(from.Search, record)
	}
}

// counts reports whether search insights are on, and a person asked for the page.
func (h *Handler) counts(v visit) bool {
	request := v.Request()
	if h.Insights == nil || v.state.Settings.InsightDays() == 0 || request.Method != http.MethodGet {
		return false
	}
	prefetched := request.Header.Get("Sec-Purpose") != "" || request.Header.Get("Purpose") != ""
	return !prefetched && !isCrawler(request.UserAgent())
}

// isNewSearch tells a search from another look at one: a later page, or another sort, filter, library or language.
func isNewSearch(v visit, search link.Search) bool {
	params := v.QueryParams()
	if search.Page > 1 || search.AsTyped || params.Has("lang") {
		return false
	}
	from, err := url.Parse(v.Request().Referer())
	switch {
	case err != nil || from.Host != v.Request().Host:
		// With nothing to compare it to, a sorted or filtered search is taken as a change to an earlier one.
		return len(search.Params("q", "class", "library", "group", "per_page")) == 0
	case strings.HasPrefix(from.Path, "/staff"):
		return false
	case strings.HasPrefix(from.Path, recordPrefix):
		// The search form always sends both of these, and the link back to the results seldom does.
		return params.Has("class") && params.Has("library")
	case from.Path == "/search":
		before, _ := link.ParseWithFlags(from.Query(), v.state.Tree, v.state.Flags)
		sameQuery := before.Text == search.Text && cmp.Or(before.Class, query.Keyword) == cmp.Or(search.Class, query.Keyword)
		repeated := before.URL() == search.URL() && params.Has("class")
		return !sameQuery || repeated
	}
	return true
}
