package staff_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/handlers/browsertest"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/ingesttest"
)

func TestMappingAnUnknownExport(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	const header = "Bestandsliste\nSatz;Etikett;Zustand;Ort;Haus;Borrower\n"
	folder := ingesttest.Folder(t, map[string]string{
		"montag.csv":   header + "1;e1;V;o1;H;Secret\n1;e2;V;o1;H;\n1;e3;X;o1;H;\n",
		"dienstag.csv": header + "1;e4;X;o1;H;\n",
	})
	b := s.Browser(admin, browsertest.Options{})
	upload := func(name string) {
		b.Visit("/staff/import")
		b.Upload("#files", filepath.Join(folder, name))
		b.Follow("form[enctype] button")
	}
	upload("montag.csv")
	b.WaitText("main", "map its columns below")
	b.Follow("#map-files a")

	b.Select("#table", "copies")
	b.Follow("#choose-table")
	b.Select("#table", "items")
	b.Follow("#choose-table")
	b.WaitText("#mapping-columns", "e1 · e2 · e3")
	if strings.Contains(b.Text("main"), "Secret") {
		t.Error("a patron's details are shown")
	}
	b.Select("#column-1", "barcode")
	b.Type("#name", "Stock list")
	b.Follow("#save-mapping")
	b.WaitText("main", "needs a column for “Record id”")
	for i, column := range []string{"record", "barcode", "status", "location", "owner"} {
		b.Select(fmt.Sprint("#column-", i), column)
	}
	b.Follow("#save-mapping")

	b.WaitText("#mapping-statuses", "2 times")
	b.Select("#status-0", "available")
	b.Select("#status-1", "on_loan")
	b.Type("#location-0", "Fiction")
	b.Select("#library-0", "MAIN")
	lookAtImport(b, "mapping")
	b.Follow("#save-mapping")
	b.WaitText("main", "This was a dry run")
	b.Follow("form[action$=confirm] button")
	b.WaitText("main", "Imported: 3 added")

	upload("dienstag.csv")
	b.WaitText("main", `it was read with the mapping "Stock list"`)
	b.Follow("form[action$=confirm] button")
	b.WaitText("main", "Imported: 1 added")
	var got string
	err := s.Store.Pool().GetContext(t.Context(), &got, `
		SELECT string_agg(concat_ws(' ', barcode, code, location, status), '; ' ORDER BY barcode)
		FROM items JOIN libraries l ON l.id = owner_id WHERE barcode LIKE 'e%'`)
	if want := "e1 MAIN Fiction Available; e2 MAIN Fiction Available; e3 MAIN Fiction Checked out; e4 MAIN Fiction Checked out"; err != nil || got != want {
		t.Errorf("the items are %q (%v), want %q", got, err, want)
	}
	b.Visit("/staff/import")
	b.WaitText("#saved-mappings", "Stock list")
	lookAtImport(b, "saved-mappings")

	client := s.Client(admin)
	download := client.Get("/staff/import").Find("#saved-mappings a").AttrOr("href", "")
	if mapping, err := ingest.ReadMapping(strings.NewReader(client.Get(download).Body)); err != nil || mapping.Columns["Etikett"] != "barcode" {
		t.Errorf("the download is %+v (%v)", mapping, err)
	}
	client.Post(strings.Replace(download, "download", "delete", 1), nil)
	if status := client.Get(download).Status; status != http.StatusNotFound {
		t.Errorf("the deleted mapping has status %d", status)
	}
}

func TestMappingTheCodesOfFilesWithoutColumns(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	client := s.Client(admin)
	for _, c := range []struct {
		content string
		form    url.Values
		want    string
	}{
		{
			"=LDR  00000nam a2200000 a 4500\n=001  9\n=245  00$aKim\n=852  \\\\$bBR1$bBR1$pk1$sShelved\n",
			url.Values{"table": {"marc"}, "status": {"Shelved"}, "meaning": {"available"}, "library_code": {"BR1"}, "library": {"MAIN"}},
			"it was read with the mapping",
		},
		{
			"Report_ID,TR\nRelease,5\nInstitution_Name,Title,Platform,Metric_Type,Jan-2024\nCollege,Emma,P,Total_Item_Requests,4\n",
			url.Values{"table": {"counter"}, "library_code": {"College"}, "library": {"MAIN"}},
			`"College" is that of library MAIN`,
		},
	} {
		sent := client.Upload("/staff/import", "files", "export.txt", c.content)
		path := importEnded(t, client, sent).Find("#map-files a").AttrOr("href", "")
		if words := client.Get(path).Words("#mapping-libraries"); !strings.Contains(words, c.form.Get("library_code")) {
			t.Errorf("the libraries are %q", words)
		}
		if status := s.Client(admin).Get(path).Status; status != http.StatusForbidden {
			t.Errorf("another browser got status %d", status)
		}
		c.form["name"], c.form["shown_table"] = c.form["table"], c.form["table"]
		tab := client.Get(path).Form("form.mapping", "name", "Second")
		if words := importEnded(t, client, client.Post(path, c.form)).Words("main"); !strings.Contains(words, c.want) || strings.Contains(words, "Laurel knows") {
			t.Errorf("the page says %q", words)
		}
		refused := client.Post(path, tab)
		says(t, refused.Words(".stale"), "Someone else has saved a mapping")
		says(t, importEnded(t, client, client.Post(path, refused.Form("form.mapping"))).Words("main"), "dry run")
		says(t, client.Get("/staff/import").Words("#saved-mappings"), "Second")
		client.Post(strings.Replace(client.Get("/staff/import").Find("#saved-mappings a").AttrOr("href", ""), "download", "delete", 1), nil)
	}
}

func TestAnAdministratorConfirmsAHeldImport(t *testing.T) {
	t.Parallel()
	s, admin := importSite(t)
	records := "id,title\n"
	for id := range 200 {
		records += fmt.Sprintf("%d,Title\n", id)
	}
	ingesttest.Files(t, s.Store, map[string]string{"records.csv": records})
	drop := ingest.DropFolder{
		Importer: ingesttest.Importer(s.Store), Path: ingesttest.Folder(t, map[string]string{"replace/records.csv": "id,title\n1,Emma\n"}), Quiet: time.Nanosecond,
	}
	if err := errors.Join(drop.Look(t.Context()), drop.Look(t.Context())); !errors.Is(err, load.ErrRemovalLimit) {
		t.Fatalf("got %v, want it held", err)
	}
	b := s.Browser(admin, browsertest.Options{})
	b.WaitText("main", "waits for an administrator")
	b.Follow(".notice a[href^='/staff/import/']")
	b.WaitText("main", "199 of 200 records")
	lookAtImport(b, "held")
	b.Follow("#held [value=confirmed]")
	if err := drop.Look(t.Context()); err != nil {
		t.Fatal(err)
	}
	if history, err := s.Store.Imports(t.Context(), 0, 1); err != nil || history[0].Report.Total(catalog.Records).Removed != 199 {
		t.Errorf("the latest import is %+v (%v)", history, err)
	}
}
