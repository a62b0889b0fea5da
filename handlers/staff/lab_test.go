package staff_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/lab"
	"laurel/jobs/lab/labtest"
)

// serveLab serves a library whose best multiplier is 1.5. The function starts its jobs.
func serveLab(t *testing.T) (*stafftest.Site, func()) {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, labtest.Files("long"))
	s := stafftest.Serve(t, site.Config{Store: store, Zone: time.UTC})
	return s, func() { s.RunJobs(lab.Lab{Store: store, Zone: time.UTC, Now: time.Now}.Tasks()...) }
}

// awaitJobs reads a page until the runner has made it say something.
func awaitJobs(t *testing.T, want string, read func() string) {
	t.Helper()
	dbtest.Eventually(t, fmt.Sprintf("the page said %q", want), func() bool { return strings.Contains(read(), want) })
}

func TestRunATestThenApplyAndUndoItsAdvice(t *testing.T) {
	t.Parallel()
	s, startJobs := serveLab(t)
	b := s.Browser(s.AddUser("ann", catalog.RoleAdmin, ""), browsertest.Options{})
	multiplierIs := func(want float64) {
		t.Helper()
		if flags, err := s.Store.Flags(t.Context()); err != nil || flags.MPIM != want {
			t.Fatalf("the multiplier is %v, want %v (%v)", flags.MPIM, want, err)
		}
	}
	b.Visit("/staff/lab")
	b.WaitText("main", "The searches are guesses")
	b.Follow("main .button.primary")
	b.WaitText("main", "Waiting for its turn")
	b.CheckAccessibility()
	startJobs()
	b.WaitText("main h2", "Popularity helped")
	b.Follow(`form[action$="/apply"] button`)
	multiplierIs(1.5)
	b.Follow(`form[action$="/undo"] button`)
	multiplierIs(1.1)

	b.Follow(`a[href*="kind=title_word"]`)
	if rows := b.Texts("#rankings li.better"); len(rows) != 8 || !strings.Contains(rows[1], "×1.5") || !strings.Contains(rows[1], "+0.500 better") {
		t.Errorf("better than Relevance for one title word: %q", rows)
	}
	for _, options := range []browsertest.Options{{}, {Phone: true, Dark: true}} {
		b.Become(options)
		b.Visit("/staff/lab")
		b.CheckAccessibility()
		b.Visit("/staff/lab/1")
		b.Click("#rankings summary")
		b.CheckAccessibility()
	}
}

func TestLabRefusals(t *testing.T) {
	t.Parallel()
	s, startJobs := serveLab(t)
	admin := s.Client(s.AddUser("ann", catalog.RoleAdmin, ""))
	branch := s.Client(s.AddUser("bob", catalog.RoleStaff, "NORTH"))
	period := func(library, asOf, until string) url.Values {
		return url.Values{"library": {library}, "as_of": {asOf}, "until": {until}}
	}
	for want, form := range map[string]url.Values{
		"Give a date": period("NORTH", "last year", "2026-01-01"), "must be later": period("NORTH", "2026-01-01", "2026-01-01"),
		"your own library": period("TOWN", "2025-01-01", "2026-01-01"),
	} {
		if page := branch.Post("/staff/lab", form); page.Status != http.StatusUnprocessableEntity || !strings.Contains(page.Words(".field-error"), want) {
			t.Errorf("%v: status %d, %q", form, page.Status, page.Words(".field-error"))
		}
	}
	admin.Post("/staff/lab", period("TOWN", "2025-01-01", "2026-01-01"))
	branch.Post("/staff/lab", period("NORTH", "1990-01-01", "1991-01-01"))
	startJobs()
	awaitJobs(t, "no result: no loans were made in that period", func() string { return branch.Get("/staff/lab/2").Words("main") })
	for path, want := range map[string]int{
		"1/apply": http.StatusForbidden, "1/undo": http.StatusForbidden, "1/delete": http.StatusForbidden,
		"2/delete": http.StatusSeeOther, "99999999999/delete": http.StatusNotFound,
	} {
		if got := branch.Post("/staff/lab/"+path, nil).Status; got != want {
			t.Errorf("%s: status %d, want %d", path, got, want)
		}
	}
	if err := s.Store.SetFlag(t.Context(), catalog.FlagMPIM, "1.2"); err != nil {
		t.Fatal(err)
	}
	if page := admin.Post("/staff/lab/1/apply", nil); page.Status != http.StatusConflict || !strings.Contains(page.Words(".notice"), "multiplier has been changed") {
		t.Errorf("applying after an edit: status %d, %q", page.Status, page.Words(".notice"))
	}
}

func TestASavedCheckFailsOnTheHomePageAfterARecalculation(t *testing.T) {
	t.Parallel()
	s, startJobs := serveLab(t)
	b := s.Browser(s.AddUser("ann", catalog.RoleAdmin, ""), browsertest.Options{})
	startJobs()
	b.Visit("/staff/checks")
	b.Type("#q", "writer7")
	b.Type("#title", labtest.Topic(7))
	b.Type("#top", "1")
	b.Follow("main .button.primary")
	b.Select("#record", "long-7")
	b.CheckAccessibility()
	b.Follow("main .button.primary")
	b.WaitText("#flash", "saved, and passes")

	ingesttest.Files(t, s.Store, map[string]string{"loans.csv": "record,library,checkout\n" + strings.Repeat("short-7,NORTH,2025-10-01\n", 9)})
	badges, err := s.Store.Badges(t.Context())
	if err == nil {
		err = s.Store.RequestRecalculation(t.Context(), badges[0].ID)
	}
	if err != nil {
		t.Fatal(err)
	}
	awaitJobs(t, "Failing: 1 of 1 check", func() string {
		b.Visit("/staff")
		return b.Text("main")
	})
	b.WaitText("main", "In place 2")
	b.Become(browsertest.Options{Phone: true, Dark: true})
	b.Visit("/staff/checks")
	b.CheckAccessibility()
	b.Follow(".checks button")
	b.WaitGone(".checks")
}

func TestSavedCheckRefusals(t *testing.T) {
	t.Parallel()
	s, _ := serveLab(t)
	north, south := s.Client(s.AddUser("bob", catalog.RoleStaff, "NORTH")), s.Client(s.AddUser("cy", catalog.RoleStaff, "SOUTH"))
	with := func(field, value string) url.Values {
		form := url.Values{"q": {"<b>writer1</b>"}, "title": {"long-1"}, "top": {"3"}, "library": {"NORTH"}}
		form.Set(field, value)
		return form
	}
	for field, value := range map[string]string{"q": " ", "title": "unheard of", "top": "101", "library": "SOUTH", "class": "x", "sort": "x"} {
		if page := north.Post("/staff/checks", with(field, value)); page.Status != http.StatusUnprocessableEntity || page.Words("#"+field+"-error") == "" {
			t.Errorf("%s=%q: status %d, %q", field, value, page.Status, page.Words(".field-error"))
		}
	}
	north.Post("/staff/checks", with("top", "3"))
	north.Post("/staff/checks", with("top", "5"))
	page := north.Get("/staff/checks")
	if words := page.Words(".checks li"); page.Find(".checks li").Length() != 1 || !strings.Contains(words, "“<b>writer1</b>” should show") || !strings.Contains(words, "top 5") {
		t.Errorf("saved twice: %q", words)
	}
	path, _ := page.Find(".checks form").Attr("action")
	if status := south.Post(path, nil).Status; status != http.StatusNotFound {
		t.Errorf("deleting another library's check: status %d", status)
	}
}
