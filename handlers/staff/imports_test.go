package staff_test

import (
	"bytes"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func importSite(t *testing.T) (s *stafftest.Site, admin string) {
	t.Helper()
	s = stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	ingesttest.Files(t, s.Store, map[string]string{
		"records.csv": "id,title\n1,Emma\n", "items.csv": "barcode,record,owner\nb1,1,MAIN\n",
	})
	return s, s.AddUser("ann", catalog.RoleAdmin, "")
}

// importEnded is an import's page once it has stopped running.
func importEnded(t *testing.T, client *stafftest.Client, sent stafftest.Page) stafftest.Page {
	t.Helper()
	if sent.Status != http.StatusSeeOther {
		t.Fatalf("status %d: %s", sent.Status, sent.Words("main"))
	}
	var page stafftest.Page
	dbtest.Eventually(t, "the import ended", func() bool {
		page = client.Get(sent.Header.Get("Location"))
		return page.Find("#import-progress").Length() == 0
	})
	return page
}

func storedLoans(t *testing.T, s *stafftest.Site) (loans int) {
	t.Helper()
	if err := s.Store.Pool().GetContext(t.Context(), &loans, `SELECT count(*) FROM loans`); err != nil {
		t.Fatal(err)
	}
	return loans
}

func TestImportJourney(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	folder := ingesttest.Folder(t, map[string]string{
		"new titles.csv": "Record ID,Title,Author,Price\n2,Dune,\"Herbert, Frank\",9.99\n",
		"issues.csv":     "Barcode;Bib ID;borrowernumber;Issue date\nb1;;77;01/02/2024\n;2;77;03/02/2024\nb404;;77;04/02/2024\n",
	})
	b := s.Browser(admin, browsertest.Options{})
	look := func(name string) { lookAtImport(b, name) }
	b.Visit("/staff/import")
	b.Upload("#files", filepath.Join(folder, "issues.csv"), filepath.Join(folder, "new titles.csv"))
	b.Follow("form[enctype] button")
	b.WaitText("main", "could have its day or its month first: choose the “Date order” under Options")
	look("failed")

	b.Select("#date_order", "dmy")
	b.Follow(".import-again button")
	b.WaitText("main", "This was a dry run")
	b.WaitText("main", "patrons’ details are never stored")
	b.WaitText("#import-rejects", "line 4")
	look("checked")
	if storedLoans(t, s) != 0 {
		t.Fatal("the dry run stored loans")
	}

	// Holding the table keeps the import running for long enough to see it.
	holder, err := s.Store.Pool().BeginTx(t.Context(), nil)
	if err == nil {
		_, err = holder.ExecContext(t.Context(), `LOCK TABLE loans`)
	}
	if err != nil {
		t.Fatal(err)
	}
	b.Follow("form[action$=confirm] button")
	b.WaitText("#import-progress", "Storing issues.csv")
	look("running")
	if err := holder.Rollback(); err != nil {
		t.Fatal(err)
	}
	b.WaitText("main", "Imported: 3 added")
	if loans := storedLoans(t, s); loans != 2 {
		t.Errorf("%d loans were stored, want 2", loans)
	}

	b.Visit("/staff/import")
	b.WaitText(".import-history", "Uploaded by ann")
	b.WaitText(".import-history", "Command line")
	b.Click(".import-settings summary")
	look("history")
	b.Visit("/staff")
	b.WaitText("#freshness", "4 Feb 2024")
	look("home")
}

// lookAtImport checks a page at both widths, and leaves the browser at a desktop's, where the history shows all its columns.
func lookAtImport(b *browsertest.Browser, name string) {
	b.Become(browsertest.Options{Phone: true})
	b.CheckAccessibility()
	b.Screenshot("import-" + name + "-phone")
	b.Become(browsertest.Options{})
	b.CheckAccessibility()
	b.Screenshot("import-" + name)
}

func TestAnUploadIsSealedAndAnyProcessCanImportIt(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	client := s.Client(admin)
	checked := client.Upload("/staff/import", "files", "=loans.csv", "barcode,checkout,patron\nb1,2024-01-02,Smith\nb2,2024-01-02,Smith\n")
	importEnded(t, client, checked)
	path := checked.Header.Get("Location")

	var held []byte
	if err := s.Store.Pool().GetContext(t.Context(), &held, `SELECT content FROM import_uploads`); err != nil || bytes.Contains(held, []byte("Smith")) {
		t.Errorf("the upload is held as %q (%v)", held, err)
	}
	if page := s.Client(admin).Post(path+"/confirm", nil); page.Status != http.StatusForbidden {
		t.Errorf("another browser got status %d", page.Status)
	}
	if page := client.Post(path+"/check", url.Values{"encoding": {"runes"}}); page.Status != http.StatusUnprocessableEntity || page.Words("#encoding-error") == "" {
		t.Errorf("an unknown character set got status %d", page.Status)
	}

	// Cookies do not tell ports apart, so the client carries its own to the second server.
	s.URL = stafftest.Serve(t, site.Config{Store: s.Store}).URL
	importEnded(t, client, client.Post(path+"/confirm", nil))
	importEnded(t, client, client.Post(path+"/confirm", nil))
	if loans := storedLoans(t, s); loans != 1 {
		t.Errorf("%d loans were stored, want 1", loans)
	}
	if page := client.Post(path+"/discard", nil); page.Status != http.StatusConflict {
		t.Errorf("the files were still held: status %d", page.Status)
	}
	if got, want := client.Get(path+"/rejects.csv").Body, "\ufefffile,place,cause\n'=loans.csv,line 3,its item is unknown\n"; got != want {
		t.Errorf("the rejects are %q, want %q", got, want)
	}
}

func TestImportPagesRefuseWhatTheyShould(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	client, clerk := s.Client(admin), s.Client(s.AddUser("bo", catalog.RoleStaff, ""))
	failed := client.Upload("/staff/import", "files", "<b>.txt", "hello")
	if words := importEnded(t, client, failed).Words("main"); !strings.Contains(words, "Nothing was changed. <b>.txt: it is not MARC") {
		t.Errorf("the page says %q", words)
	}
	path := failed.Header.Get("Location")
	for name, c := range map[string]struct {
		page stafftest.Page
		want int
	}{
		"no file":                {client.Post("/staff/import", nil), http.StatusUnprocessableEntity},
		"confirming a failure":   {client.Post(path+"/confirm", nil), http.StatusConflict},
		"no such import":         {client.Get("/staff/import/99999999999"), http.StatusNotFound},
		"a clerk's upload":       {clerk.Upload("/staff/import", "files", "a.csv", "id,title\n"), http.StatusForbidden},
		"a clerk's look":         {clerk.Get(path + "/rejects.csv"), http.StatusForbidden},
		"discarding the failure": {client.Post(path+"/discard", nil), http.StatusSeeOther},
	} {
		if c.page.Status != c.want {
			t.Errorf("%s: status %d, want %d", name, c.page.Status, c.want)
		}
	}
}
