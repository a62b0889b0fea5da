package staff_test

import (
	"net/url"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestTheChecklistGoesOnceItIsDone(t *testing.T) {
	t.Parallel()
	w := town{stafftest.Serve(t, site.Config{Store: dbtest.New(t)}), t}
	ada := w.Client(w.AddUser("ada", catalog.RoleAdmin, ""))
	same(t, "checklists for staff", w.Client(w.AddUser("sam", catalog.RoleStaff, "")).Get("/staff").Find("#checklist").Length(), 0)
	const hold = "https://ils.example.org/hold/{id}"
	for _, step := range []struct {
		title string
		do    func()
	}{
		{"Load your records", func() { ingesttest.Files(t, w.Store, map[string]string{"records.csv": "id,title\nr1,Emma\n"}) }},
		{"Load usage", func() {
			ingesttest.Files(t, w.Store, map[string]string{"loans.csv": "record,checkout\nr1,2025-01-02\n"})
		}},
		{"Add a hold link", func() { ada.Post("/staff/appearance", url.Values{"hold": {hold}}) }},
		{"Add your name", func() { ada.Post("/staff/appearance", url.Values{"hold": {hold}, "name": {"Elm Books"}}) }},
		{"Make a backup", func() { w.must(w.Store.NoteBackup(t.Context(), time.Now().AddDate(0, 0, -9))) }},
	} {
		says(t, ada.Get("/staff").Find("#checklist li:not(.done)").First().Text(), step.title)
		step.do()
	}
	home := ada.Get("/staff")
	same(t, "checklists when all is done", home.Find("#checklist").Length(), 0)
	says(t, home.Words(".dashboard"), "The last backup is over a week old")

	ada.Post("/staff/appearance", nil)
	says(t, ada.Get("/staff").Words("#checklist h2"), "3 of 5 done")
	ada.Post("/staff/checklist/hide", nil)
	same(t, "checklists once hidden", ada.Get("/staff").Find("#checklist").Length(), 0)
}
