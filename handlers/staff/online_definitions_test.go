package staff_test

import (
	"net/http"
	"net/url"
	"testing"

	"laurel/handlers/browsertest"
	"laurel/jobs/ingest/ingesttest"
)

func TestEditingWhatCountsAsInterest(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	ingesttest.Files(t, s.Store, map[string]string{"tr.csv": "Report_ID,TR\nRelease,5\nTitle,Platform,Data_Type,Access_Type,Metric_Type,Jan-2024\n" +
		"Emma,P,Book,Diamond,Total_Item_Investigations,4\nNature,P,Journal,,Total_Item_Investigations,30\n"})
	expect := func(want string) {
		t.Helper()
		var got string
		err := s.Store.Pool().GetContext(t.Context(), &got, `SELECT coalesce(string_agg(access_type || ' ' || count, ', ' ORDER BY count), '') FROM interest`)
		if err != nil || got != want {
			t.Errorf("interest is %q (%v), want %q", got, err, want)
		}
	}
	b := s.Browser(admin, browsertest.Options{})
	b.Visit("/staff/online/rules")
	b.Follow("a[href$='definitions/new']")
	b.Type("#metric", "Total Item Investigations")
	b.Type("#Data_Type", "Book, not given")
	lookAtImport(b, "definition")
	b.Follow("#definition .primary")
	expect("controlled 4")

	b.Type("#reported", "Diamond")
	b.Select("#counted", "Access_Type:open")
	b.Follow("#dimension-mapping button")
	expect("open 4")
	lookAtImport(b, "rules")
	b.Follow("[aria-label='Remove Diamond']")
	expect("controlled 4")

	const edit = "[aria-label^='Edit TR Total_Item_Investigations']"
	b.Follow(edit)
	b.Click("#Data_Type_negated")
	b.Follow("#definition .primary")
	expect("controlled 30")
	b.Follow(edit)
	b.Follow("#definition .danger")
	expect("")

	client := s.Client(admin)
	for path, form := range map[string]url.Values{
		"/staff/online/definitions/new": {"kind": {"full_text"}, "report": {"TR"}, "metric": {"Total_Item_Requests"}}, // it would count twice
		"/staff/online/mappings":        {"counted": {"Access_Type:"}},                                                // there must be a default
	} {
		if status := client.Post(path, form).Status; status != http.StatusUnprocessableEntity && status != http.StatusBadRequest {
			t.Errorf("%s with %v has status %d", path, form, status)
		}
	}
}
