package staff_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

func TestTheAuditLogHasSignInsAndFiltersByDate(t *testing.T) {
	t.Parallel()
	w := town{stafftest.Serve(t, site.Config{Store: dbtest.New(t), Zone: time.FixedZone("east", 10*60*60)}), t}
	ada := w.Client(w.AddUser("ada", catalog.RoleAdmin, ""))
	w.Stranger().Post("/staff/login", credentials("ADA", "a wrong guess"))
	w.Stranger().Post("/staff/login", credentials("typed-in-the-wrong-box", ""))

	same(t, "sign-ins", ada.Get("/staff/audit?kind=Sign-in").Words("#audit tbody :not(tr, [data-label=When], time):not(td *, th *)"),
		"An unknown name Sign-in · refused a password Not signed in "+
			"ada Sign-in · refused a password Not signed in Address: to 127.0.0.1 "+
			"ada Sign-in · signed in ada Address: to 127.0.0.1")
	if log := ada.Get("/staff/audit/log.csv").Body; strings.Contains(log, "wrong") {
		t.Errorf("the log has what was typed:\n%s", log)
	}

	// At the library, this is early on 2 March.
	_, err := w.Store.Pool().ExecContext(t.Context(), `UPDATE audit_log SET at = '2025-03-01 20:00Z' WHERE kind = 'Account' OR subject <> 'ada'`)
	w.must(err)
	for query, want := range map[string]int{
		"": 4, "kind=changes": 1, "q=127.0.0": 2, "to=2025-03-01": 0, "from=2025-03-02&to=2025-03-02": 2, "from=2025-03-03": 2,
	} {
		same(t, query, ada.Get("/staff/audit?"+query).Find("#audit tbody tr").Length(), want)
	}
	download := ada.Get("/staff/audit?to=2025-03-02&kind=Sign-in").Find(`a[href*=".csv"]`).AttrOr("href", "")
	same(t, "lines downloaded", strings.Count(ada.Get(download).Body, "\n"), 2)
	for _, path := range []string{"/staff/audit?from=March", "/staff/audit/log.csv?from=2025-03-02&to=2025-03-01"} {
		same(t, path, ada.Get(path).Status, http.StatusUnprocessableEntity)
	}

	w.must(w.Store.ForgetSignIns(t.Context(), time.Date(2025, 7, 1, 0, 0, 0, 0, time.UTC)))
	same(t, "after an old refusal has expired", ada.Get("/staff/audit").Find("#audit tbody tr").Length(), 3)
}

func TestTheAuditLogIsSearchedByTitle(t *testing.T) {
	t.Parallel()
	ada := newTown(t).Client("ada")
	ada.Post("/staff/lists/record", url.Values{"record": {"r10"}, "list": {"Picks"}})
	ada.Post("/staff/search-rules/new", url.Values{"kind": {"pin"}, "q": {"book club"}, "library": {"TOWN"}, "title": {"r10"}, "last_day": {"2999-01-01"}})
	same(t, "entries", ada.Get("/staff/audit?q=OLD+walled").Find("#audit tbody tr").Length(), 2)
}
