package site_test

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

// exempt lists the staff POST routes that are not editors, under the reason why a stale page cannot undo anyone's change through them.
var exempt = map[string][]string{
	"stores nothing that staff edit": {
		"/staff/login", "/staff/logout", "/staff/settings/try", "/staff/badges/preview", "/staff/checks/run",
		"/staff/badges/:id/recalculate", "/staff/badges/:id/clear", "/staff/import/:id/check", "/staff/connections/run",
	},
	"adds something new": {
		"/staff/users/new", "/staff/checks", "/staff/lab",
		"/staff/lists", "/staff/lists/:id/add", "/staff/lists/:id/paste", "/staff/search-rules/new",
	},
	"deletes the one thing that it names": {
		"/staff/libraries/groups/:id/delete",
		"/staff/connections/forget",
		"/staff/badges/:id/delete", "/staff/checks/:id/delete", "/staff/lab/:id/delete", "/staff/import/:id/discard",
		"/staff/import/mappings/:id/delete", "/staff/online/batches/:id/delete", "/staff/online/definitions/:id/delete",
		"/staff/lists/delete", "/staff/lists/record/remove", "/staff/lists/:id/remove", "/staff/search-rules/:id/delete",
	},
	"sets one value that the user chose, and sends back nothing that was stored": {
		"/staff/online/mappings", "/staff/checklist/hide", "/staff/lists/record",
		"/staff/lists/:id/move", "/staff/lists/:id/publish",
	},
	"loads a file, which says what to store": {
		"/staff/import", "/staff/import/:id/confirm", "/staff/badges/upload",
	},
	"the store refuses it if what it depends on has changed": {
		"/staff/libraries/:id/merge", "/staff/works/merge", "/staff/works/split", "/staff/works/:id/undo",
		"/staff/badges", "/staff/account", "/staff/import/:id/decide",
		"/staff/lab/:id/apply", "/staff/lab/:id/undo", "/staff/badges/starters", "/staff/badges/starters/undo",
	},
}

// editorAddresses has the address to post to for an editor that needs more than 1 for each parameter of its route.
var editorAddresses = map[string]string{}

func TestEveryStaffFormIsRefusedWhenStale(t *testing.T) {
	t.Parallel()
	config := site.Config{Store: dbtest.New(t)}
	s := stafftest.Serve(t, config)
	admin := s.Client(s.AddUser("ada", catalog.RoleAdmin, ""))
	unseen := map[string]bool{}
	for _, path := range slices.Concat(slices.Collect(maps.Values(exempt))...) {
		unseen[path] = true
	}
	// When this form was opened, something was stored that no longer is.
	stale := url.Values{"_base": {"gone=digest"}, "gone": {"typed"}}
	for _, route := range routesOf(config) {
		if route.Method != http.MethodPost || !strings.HasPrefix(route.Path, "/staff") {
			continue
		}
		if unseen[route.Path] {
			delete(unseen, route.Path)
			continue
		}
		address, special := editorAddresses[route.Path]
		if !special {
			address = routeParameter.ReplaceAllString(route.Path, "1")
		}
		page := admin.Post(address, stale)
		returned := page.Status == http.StatusUnprocessableEntity && page.Find(".stale").Length() == 1
		deleted := page.Status == http.StatusConflict && strings.Contains(page.Body, "deleted this since you opened it")
		if !returned && !deleted {
			t.Errorf("%s answers a stale form with status %d: make it an editor with a staleGuard, or list it as exempt", route.Path, page.Status)
		}
	}
	if len(unseen) > 0 {
		t.Errorf("the site lacks these exempt routes: %v", slices.Sorted(maps.Keys(unseen)))
	}
}
