package site

import (
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/handlers/monitor"
	"laurel/views/link"
)

func classify(c echo.Context) handlers.Traffic {
	switch route := c.Path(); {
	case route == monitor.ReadyPath || route == monitor.MetricsPath:
		return handlers.Exempt
	case strings.HasPrefix(route, "/staff/login"):
		return handlers.SignIn
	case strings.HasPrefix(route, "/staff"):
		return handlers.Staff
	case strings.HasPrefix(route, "/search") && usesFacets(c.QueryParams()) && !fromOurPage(c):
		return handlers.Crawling
	}
	return handlers.Public
}

func usesFacets(query url.Values) bool {
	has := func(facet catalog.Facet) bool { return query.Has(string(facet)) }
	return query.Has("facets") || has(catalog.FacetMinPopularity) || slices.ContainsFunc(link.FilterFacets(), has)
}

// fromOurPage tells a patron's click from a crawler, which seldom says where it found a link.
// A patron whose bookmark is turned away is offered a link to try again, and that one counts as a click.
func fromOurPage(c echo.Context) bool {
	from, err := url.Parse(c.Request().Referer())
	return err == nil && from.Host == c.Request().Host
}
