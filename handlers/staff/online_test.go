package staff_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

const (
	releaseFive = "Report_ID\tTR\nRelease\t5\n\nTitle\tPlatform\tISBN\tMetric_Type\tJan-2024\tFeb-2024\tMar-2024\n" +
		"Emma\tShelf\t0-14-143958-0\tTotal_Item_Requests\t10\t20\t30\n" +
		"Emma\tShelf\t0-14-143958-0\tUnique_Item_Requests\t1\t2\t3\n" +
		"=<b>Lost</b>\tShelf\t9780441013593\tNo_License\t4\t0\t0\n"
	releaseFiveOne = `{"Report_Header":{"Report_ID":"TR","Release":"5.1"},"Report_Items":[{"Title":"Emma","Platform":"Shelf",
		"Item_ID":{"ISBN":"978-0-14-143958-7"},"Attribute_Performance":[{"Performance":{"Total_Item_Requests":{"2024-03":300,"2024-04":400}}}]}]}`
)

// ebookSite has an e-book, a badge for online use and one for a list, and East's Release 5 report.
func ebookSite(t *testing.T) *stafftest.Site {
	t.Helper()
	s := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	ingesttest.Files(t, s.Store, map[string]string{
		"libraries.csv": "code,name,parent\nTOP,Everywhere,\nEAST,East,TOP\nWEST,West,TOP\n",
		"records.csv":   "id,title,isbn,format,url\ne/1,Emma,9780141439587,ebook,https://example.org/emma\n",
		"badges.json": `[{"name":"Read online","scope":"TOP","parameter":"online_use","age_horizon":"100 years"},
			{"name":"Staff favourite","scope":"TOP","parameter":"list_value","list":"Staff ratings"}]`,
	})
	importReport(t, s, releaseFive)
	return s
}

func importReport(t *testing.T, s *stafftest.Site, report string) {
	t.Helper()
	folder := ingesttest.Folder(t, map[string]string{"report": report})
	if _, err := ingesttest.Importer(s.Store).Import(t.Context(), catalog.ImportSettings{Library: "EAST"}, folder); err != nil {
		t.Fatal(err)
	}
}

// awaitBadge waits for the runner to show patrons a badge on the e-book, or to take it away.
func awaitBadge(t *testing.T, s *stafftest.Site, name string, shown bool) {
	t.Helper()
	dbtest.Eventually(t, fmt.Sprintf("%q being shown was %v", name, shown), func() bool {
		return strings.Contains(s.Stranger().Get("/record/e%2F1").Words("#badges"), name) == shown
	})
}

func TestANewerReportOverridesItsMonthsUntilItIsDeleted(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	ann := s.Client(s.AddUser("ann", catalog.RoleStaff, "EAST"))
	shows := func(want string) {
		t.Helper()
		if got := ann.Get("/staff/online?kind=full_text").Words(".chart tbody :not(tr)"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	shows("Jan 2024 10 Feb 2024 20 Mar 2024 30")

	importReport(t, s, releaseFiveOne)
	shows("Jan 2024 10 Feb 2024 20 Mar 2024 300 Apr 2024 400")
	march := ann.Get("/staff/online/batches?from=2024-03&to=2024-03")
	if got := march.Words("#batches .tag"); got != "Counts Overridden by TR (Release 5.1)" {
		t.Errorf("March's batches: %q", got)
	}

	if page := ann.Post(march.Find("#batches a").AttrOr("href", ""), nil); page.Status != http.StatusSeeOther {
		t.Fatalf("delete: %d %s", page.Status, page.Words("main"))
	}
	shows("Jan 2024 10 Feb 2024 20 Mar 2024 30 Apr 2024 400")

	s.RunJobs()
	awaitBadge(t, s, "Read online", true)
}

func TestOnlineUseAsCSV(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	ann := s.Client(s.AddUser("ann", catalog.RoleStaff, ""))
	for path, want := range map[string]string{
		"/staff/online.csv?to=2024-01": "month,library,platform,kind,title,identifiers,records,report,release,metric,access_type,access_method,interest\n" +
			"2024-01,EAST,Shelf,Denial,'=<b>Lost</b>,ISBN 9780441013593,,TR,5,No_License,Controlled,Normal,4\n" +
			"2024-01,EAST,Shelf,Full text,Emma,ISBN 9780141439587,e/1,TR,5,Total_Item_Requests,Controlled,Normal,10\n",
		"/staff/online/titles.csv?kind=full_text": "title,identifiers,records,interest\nEmma,ISBN 9780141439587,e/1,60\n",
		"/staff/online/unmatched.csv":             "title,identifiers,records,interest\n'=<b>Lost</b>,ISBN 9780441013593,,4\n",
		"/staff/online/titles.csv?library=WEST":   "title,identifiers,records,interest\n",
	} {
		if got := strings.TrimPrefix(ann.Get(path).Body, "\ufeff"); got != want {
			t.Errorf("%s:\n%s", path, got)
		}
	}
	for _, query := range []string{"from=2024-13", "kind=loans", "platform=%00"} {
		if status := ann.Get("/staff/online?" + query).Status; status/100 != 4 {
			t.Errorf("%s: status %d", query, status)
		}
	}
}

func TestTheFirstOfTwoBadMonthsIsNamed(t *testing.T) {
	t.Parallel()
	s := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	ann := s.Client(s.AddUser("ann", catalog.RoleStaff, ""))
	for range 50 {
		says(t, ann.Get("/staff/online?from=spring&to=autumn").Words("main"), `"spring" is not a month`)
	}
}

func TestStaffKeepToTheirOwnLibrariesOnlineUse(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	admin, west := s.Client(s.AddUser("ann", catalog.RoleAdmin, "")), s.Client(s.AddUser("wes", catalog.RoleStaff, "WEST"))
	batch := admin.Get("/staff/online/batches").Find("#batches a").AttrOr("href", "")
	admin.Post("/staff/lists", url.Values{"name": {"Prize"}, "library": {"TOP"}})
	for what, page := range map[string]stafftest.Page{
		"look":        west.Get("/staff/online.csv?library=EAST"),
		"delete":      west.Post(batch, nil),
		"choose":      west.Post("/staff/online/rules?library=TOP", url.Values{"profile": {"unique"}}),
		"delete list": west.Post("/staff/lists/delete?list=Prize", nil),
	} {
		if page.Status != http.StatusForbidden {
			t.Errorf("%s: status %d", what, page.Status)
		}
	}
	admin.Post(batch, nil)
	if status := admin.Post(batch, nil).Status; status != http.StatusNotFound {
		t.Errorf("deleting twice: status %d", status)
	}
	entries, err := s.Store.AuditLog(t.Context(), catalog.AuditFilter{Kind: catalog.AuditOnlineUse, Limit: 10})
	if err != nil || len(entries) != 1 || entries[0].Actor != "ann" || entries[0].Subject != "East: Shelf, Mar 2024, TR (Release 5)" {
		t.Errorf("audit log: %+v, %v", entries, err)
	}
}

func TestOnlineUseInABrowser(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	importReport(t, s, releaseFiveOne)
	b := s.Browser(s.AddUser("ann", catalog.RoleAdmin, ""), browsertest.Options{Phone: true})
	for _, page := range []string{"", "/titles", "/unmatched", "/batches", "/batches/1/delete", "/rules"} {
		if status := b.Visit("/staff/online" + page); status != http.StatusOK {
			t.Fatalf("%s: status %d", page, status)
		}
		b.CheckAccessibility()
	}
	b.Select("#profile", "Unique requests")
	b.Follow("#choices button")
	b.Visit("/staff/online/titles?library=EAST")
	if got, want := b.Texts("#titles td"), []string{"4", "3"}; !slices.Equal(got, want) || !strings.HasPrefix(b.Text("#titles tbody th"), "=<b>Lost</b>") {
		t.Errorf("counting unique requests: %q, want %q", got, want)
	}
}

func TestRatingATitleFromItsCataloguePage(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	s.RunJobs()
	if s.Stranger().Get("/record/e%2F1").Find("#lists").Length() > 0 {
		t.Error("patrons see the lists")
	}
	b := s.Browser(s.AddUser("ann", catalog.RoleStaff, "TOP"), browsertest.Options{Phone: true})
	b.Visit("/record/e%2F1")
	for _, rating := range []string{"2", "4"} {
		b.Type("#add-to-list [name=list]", "Staff ratings")
		b.Select("#add-to-list [name=rating]", rating)
		b.Follow("#add-to-list button")
		b.WaitText("#lists li", "By staff: "+rating)
	}
	b.CheckAccessibility()
	awaitBadge(t, s, "Staff favourite", true)

	for _, page := range []string{"/staff/lists", "/staff/lists/titles?list=Staff+ratings", "/staff/lists/record?record=e%2F1"} {
		b.Visit(page)
		b.WaitText("main", "Staff")
		b.CheckAccessibility()
	}
	b.Follow("#lists li button")
	awaitBadge(t, s, "Staff favourite", false)
}

func TestListFormsSayWhatIsWrong(t *testing.T) {
	t.Parallel()
	s := ebookSite(t)
	ann := s.Client(s.AddUser("ann", catalog.RoleAdmin, ""))
	const form = "/staff/lists/record?record=e%2F1"
	page := ann.Post(form, url.Values{"list": {" "}, "rating": {"6"}})
	if got := page.Words(".field-error"); page.Status != http.StatusUnprocessableEntity || got != "The list needs a name. Choose a rating from 1 to 5." {
		t.Errorf("status %d: %q", page.Status, got)
	}
	if status := ann.Post("/staff/lists/record?record=none", url.Values{"list": {"Prize"}}).Status; status != http.StatusNotFound {
		t.Errorf("an unknown record: status %d", status)
	}
	ann.Post(form, url.Values{"list": {"Prize"}})
	if got := ann.Get(form).Words("#lists .tag"); got != "By staff: 1 No badge uses this list" {
		t.Errorf("after adding: %q", got)
	}
	ann.Post("/staff/lists/delete?list=prize", nil)
	if got := ann.Get("/staff/lists").Words(".empty"); got != "There are no lists yet." {
		t.Errorf("after deleting: %q", got)
	}
}
