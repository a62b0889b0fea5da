package opac

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/ranking"
	"laurel/ranking/query"
	"laurel/views/link"
)

const evergreenRecordPrefix = "/eg/opac/record/"

var (
	evergreenSorts = map[string]ranking.Sort{
		"": ranking.ByRelevance, "relevance": ranking.ByRelevance, "popularity": ranking.ByPopularity, "poprel": ranking.ByAdjusted,
		"titlesort": ranking.ByTitle, "titlesort.descending": ranking.ByTitle,
		"authorsort": ranking.ByAuthor, "authorsort.descending": ranking.ByAuthor,
		"pubdate": ranking.ByOldest, "pubdate.descending": ranking.ByNewest,
	}
	evergreenClasses = map[string]query.Class{"jtitle": query.Title, "id|bibcn": query.CallNumber, "cnbrowse": query.CallNumber}
	evergreenModes   = map[string]query.Mode{"nocontains": query.NoneOfWords, "phrase": query.ExactPhrase, "exact": query.ExactPhrase}
)

// evergreenResults follows a bookmark of an Evergreen search.
func evergreenResults(v visit) error {
	values := evergreenParams(v)
	var clauses []query.Clause
	for i, text := range values["query"] {
		mode := cmp.Or(evergreenModes[nth(values["contains"], i)], query.AllWords)
		clauses = append(clauses, query.Clause{Class: evergreenClass(nth(values["qtype"], i)), Mode: mode, Text: text})
	}
	search := searchFor(evergreenLocation(v), clauses).
		OnlyAvailable(slices.Contains(values["modifier"], "available")).
		Grouped(slices.Contains(values["modifier"], "metabib"))
	if values.Has("sort") {
		search = search.SortedBy(evergreenSorts[values.Get("sort")])
	}
	return v.Redirect(http.StatusMovedPermanently, search.URL())
}

// evergreenParams also splits at semicolons, as the links on Evergreen's pages need.
func evergreenParams(c echo.Context) url.Values {
	values, _ := url.ParseQuery(strings.ReplaceAll(c.Request().URL.RawQuery, ";", "&")) // keeps what it can read
	return values
}

// evergreenClass reads a qtype, which may name a field after its class: "identifier|isbn".
func evergreenClass(qtype string) query.Class {
	name, _, _ := strings.Cut(qtype, "|")
	if class := cmp.Or(evergreenClasses[qtype], query.Class(name)); class.Valid() {
		return class
	}
	return query.Keyword
}

// evergreenLocation takes a library named by its code. Evergreen's own numbers mean nothing here.
func evergreenLocation(v visit) link.Search {
	values := evergreenParams(v)
	code := cmp.Or(values.Get("locg"), values.Get("loc"))
	library, known := v.state.Tree.Public().ByCode(code)
	if _, err := strconv.Atoi(code); !known || err == nil {
		return link.Search{}
	}
	return link.Search{}.At(library)
}

func evergreenRecord(v visit) error {
	code, ok := link.RecordCode(v.Request().URL, evergreenRecordPrefix)
	if !ok {
		return echo.ErrNotFound
	}
	return v.Redirect(http.StatusMovedPermanently, evergreenLocation(v).Record(strings.TrimSuffix(code, "/")))
}

func moved(to string) echo.HandlerFunc {
	return func(c echo.Context) error { return c.Redirect(http.StatusMovedPermanently, to) }
}
