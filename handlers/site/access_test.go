package site_test

import (
	"cmp"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

// rank orders visitors by how much they may do.
type rank int

const (
	anyone rank = iota
	staff
	admin
	tokenHolder
)

// access lists every route under the least visitor who gets in. GET stands for HEAD too.
// A new route fails the test until somebody has decided where it belongs.
var access = map[rank][]string{
	anyone: {
		"GET /", "GET /search", "GET /search/facets", "GET /search/suggestions", "GET /search/feed",
		"GET /browse", "GET /advanced", "GET /advanced/search", "GET /shelf/:id", "GET /shelf/:id/feed", "GET /record/*",
		"GET /list/:id", "GET /list/:id/feed",
		"GET /site/theme.css", "GET /site/logo", "GET /assets/*",
		"GET /opensearch.xml", "GET /robots.txt", "GET /sitemap.xml", "GET /sitemap-:file",
		"GET /eg/opac/results", "GET /eg/opac/record/*", "GET /eg/opac/home", "GET /eg/opac/advanced",
		"GET /api/v1/search", "GET /api/v1/browse", "GET /api/v1/records/*", "GET /api/v1/openapi.json",
		"GET /sru", "POST /sru", "GET /sru/:library", "POST /sru/:library", "GET /oai", "POST /oai",
		"GET /healthz", "GET /readyz", "GET /staff/login", "POST /staff/login", "GET /staff/login/oidc", "GET /staff/login/oidc/callback",
	},
	staff: {
		"GET /staff", "GET /staff/", "GET /staff/account", "POST /staff/account", "POST /staff/logout",
		"GET /staff/badges", "POST /staff/badges", "GET /staff/badges/new", "POST /staff/badges/preview",
		"GET /staff/badges/download", "GET /staff/badges/upload", "POST /staff/badges/upload",
		"GET /staff/badges/:id", "GET /staff/badges/:id/edit", "GET /staff/badges/:id/duplicate", "GET /staff/badges/:id/earners.csv",
		"GET /staff/badges/:id/delete", "POST /staff/badges/:id/delete", "POST /staff/badges/:id/recalculate", "POST /staff/badges/:id/clear",
		"GET /staff/badges/why", "GET /staff/badges/starters",
		"GET /staff/lists", "GET /staff/lists/titles", "GET /staff/lists/record", "POST /staff/lists/record", "POST /staff/lists/record/remove",
		"POST /staff/lists", "GET /staff/lists/:id", "GET /staff/lists/:id/titles.csv", "GET /staff/lists/:id/edit", "POST /staff/lists/:id/edit",
		"POST /staff/lists/:id/add", "POST /staff/lists/:id/paste", "POST /staff/lists/:id/move", "POST /staff/lists/:id/remove", "POST /staff/lists/:id/publish",
		"GET /staff/lists/:id/note", "POST /staff/lists/:id/note", "GET /staff/lists/delete", "POST /staff/lists/delete", "GET /staff/shelves", "POST /staff/shelves",
		"GET /staff/insights", "GET /staff/insights/searches.csv", "GET /staff/search-rules", "GET /staff/search-rules/new", "POST /staff/search-rules/new",
		"GET /staff/search-rules/:id", "POST /staff/search-rules/:id", "POST /staff/search-rules/:id/delete",
		"GET /staff/online", "GET /staff/online.csv", "GET /staff/online/titles", "GET /staff/online/titles.csv",
		"GET /staff/online/unmatched", "GET /staff/online/unmatched.csv", "GET /staff/online/rules", "POST /staff/online/rules",
		"GET /staff/online/batches", "GET /staff/online/batches/:id/delete", "POST /staff/online/batches/:id/delete",
		"GET /staff/libraries", "GET /staff/libraries/:id", "POST /staff/libraries/:id", "GET /staff/libraries/groups/new", "POST /staff/libraries/groups/new",
		"GET /staff/libraries/groups/:id", "POST /staff/libraries/groups/:id", "POST /staff/libraries/groups/:id/delete",
		"GET /staff/works", "POST /staff/works/merge", "POST /staff/works/split", "POST /staff/works/:id/undo",
		"GET /staff/reports", "GET /staff/reports/purchase", "GET /staff/reports/purchase.csv", "GET /staff/reports/weeding", "GET /staff/reports/weeding.csv",
		"GET /staff/reports/transfer", "GET /staff/reports/transfer.csv", "GET /staff/reports/trending", "GET /staff/reports/trending.csv",
		"GET /staff/reports/turnover", "GET /staff/reports/turnover.csv",
		"GET /staff/checks", "POST /staff/checks", "POST /staff/checks/run", "POST /staff/checks/:id/delete",
		"GET /staff/lab", "POST /staff/lab", "GET /staff/lab/:id", "POST /staff/lab/:id/delete",
	},
	admin: {
		"GET /staff/connections", "GET /staff/connections/history", "POST /staff/connections/run", "POST /staff/connections/forget",
		"GET /staff/settings", "POST /staff/settings", "POST /staff/settings/try", "GET /staff/appearance", "POST /staff/appearance",
		"GET /staff/libraries/:id/merge", "POST /staff/libraries/:id/merge",
		"GET /staff/users", "GET /staff/users/new", "POST /staff/users/new", "GET /staff/users/:id", "POST /staff/users/:id",
		"GET /staff/import", "POST /staff/import", "GET /staff/import/:id", "GET /staff/import/:id/rejects.csv",
		"POST /staff/import/:id/check", "POST /staff/import/:id/confirm", "POST /staff/import/:id/discard", "POST /staff/import/:id/decide",
		"GET /staff/import/:id/map", "POST /staff/import/:id/map", "GET /staff/import/mappings/:id/download", "POST /staff/import/mappings/:id/delete",
		"GET /staff/online/definitions/new", "POST /staff/online/definitions/new", "GET /staff/online/definitions/:id",
		"POST /staff/online/definitions/:id", "POST /staff/online/definitions/:id/delete", "POST /staff/online/mappings",
		"POST /staff/checklist/hide", "GET /staff/audit", "GET /staff/audit/log.csv", "GET /staff/insights/settings", "POST /staff/insights/settings",
		"POST /staff/lab/:id/apply", "POST /staff/lab/:id/undo", "POST /staff/badges/starters", "POST /staff/badges/starters/undo",
	},
	tokenHolder: {"GET /metrics"},
}

var routeParameter = regexp.MustCompile(`:\w+|\*`)

// routesOf lists a site's routes in a fixed order. echo keeps them in a map.
func routesOf(config site.Config) []*echo.Route {
	return slices.SortedFunc(slices.Values(site.New(config).Routes()), func(a, b *echo.Route) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Method, b.Method))
	})
}

func TestWhoGetsInAtEveryRoute(t *testing.T) {
	t.Parallel()
	config := site.Config{Store: dbtest.New(t), MetricsToken: "token"}
	least := map[string]rank{}
	for visitor, routes := range access {
		for _, route := range routes {
			least[route] = visitor
		}
	}
	s := stafftest.Serve(t, config)
	clients := map[rank]*stafftest.Client{
		anyone: s.Stranger(),
		staff:  s.Client(s.AddUser("sam", catalog.RoleStaff, "")),
		admin:  s.Client(s.AddUser("ada", catalog.RoleAdmin, "")),
	}
	routes, unseen := routesOf(config), maps.Clone(least)
	// Signing out has to come last.
	logout := slices.IndexFunc(routes, func(route *echo.Route) bool { return route.Path == "/staff/logout" })
	routes[logout], routes[len(routes)-1] = routes[len(routes)-1], routes[logout]
	for _, route := range routes {
		name := strings.Replace(route.Method, "HEAD", "GET", 1) + " " + route.Path
		needed, listed := least[name]
		delete(unseen, name)
		if !listed {
			t.Errorf("%s is not in the table of who gets in", name)
			continue
		}
		path := routeParameter.ReplaceAllString(route.Path, "999")
		for _, visitor := range []rank{anyone, staff, admin} {
			client := clients[visitor]
			// To SRU and OAI-PMH, POST is only another way of asking.
			if route.Method == http.MethodPost && !strings.HasPrefix(path, "/sru") && path != "/oai" {
				forged := client.Do(route.Method, path, nil, http.Header{"Sec-Fetch-Site": {"cross-site"}})
				same(t, name+" from another site is refused", refused(forged), true)
			}
			page := client.Do(route.Method, path, nil, http.Header{"X-Csrf-Token": {client.Token}})
			// Signing out also leads to the sign-in page, but with a message.
			turnedAway := refused(page) && !strings.Contains(strings.Join(page.Header["Set-Cookie"], " "), "signed+out")
			if turnedAway != (visitor < needed) || page.Status >= http.StatusInternalServerError {
				t.Errorf("%s %s as rank %d: status %d, but it takes rank %d", route.Method, route.Path, visitor, page.Status, needed)
			}
		}
	}
	if len(unseen) > 0 {
		t.Errorf("the table has routes that the site lacks: %v", slices.Sorted(maps.Keys(unseen)))
	}
}

func refused(page stafftest.Page) bool {
	return page.Status == http.StatusUnauthorized || page.Status == http.StatusForbidden ||
		strings.HasPrefix(page.Header.Get("Location"), "/staff/login")
}
