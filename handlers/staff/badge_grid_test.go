package staff_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

func TestTheGridIsScopedAndSorted(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	w.addBadge("Apple", "VAN", `, "weight": 2`)
	w.addBadge("Berry", "TOWN", `, "weight": 3, "percentile": 90`)
	w.addBadge("Cherry", "NORTH", "")
	w.addBadge("Damson", "SOUTH", "")
	noor := w.Client("noor")
	for query, want := range map[string]string{
		"": "Apple Berry Cherry", "library=NORTH": "Cherry", "library=NORTH&above=1": "Berry Cherry", "library=north&below=1": "Apple Cherry",
		"library=SOUTH&above=1&below=1": "Berry Damson", "library=NOWHERE&sort=junk": "Apple Berry Cherry",
		"desc=1": "Cherry Berry Apple", "sort=scope": "Berry Cherry Apple", "sort=weight": "Cherry Apple Berry", "sort=earners&desc=1": "Cherry Berry Apple",
	} {
		same(t, query, noor.Get("/staff/badges?"+query).Words("#badges tbody th"), want)
	}
}

func TestTheGridShowsARunAsItGoes(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	badge, noor := w.addBadge("Lent", "NORTH", ""), w.Client("noor")
	state := func() string { return noor.Get("/staff/badges").Words("#badges .state span") }
	same(t, "at rest", state(), "Up to date")
	claim, err := w.Store.ClaimBadge(t.Context(), badge.ID, 1)
	w.must(err)
	same(t, "claimed", state(), "Running")
	now := time.Now()
	w.must(claim.Fail(t.Context(), catalog.BadgeRun{Started: now, Finished: now, AsOf: now, Failure: "the disk is full"}, now.Add(time.Hour)))
	claim.Release(t.Context())

	same(t, "failed", state(), "Failed the disk is full")
	says(t, noor.Get("/staff").Words(".notice.error"), "Lent failed: the disk is full")
	page := noor.Get(badgePath(badge, ""))
	says(t, page.Words("#runs"), "the disk is full")
	says(t, page.Words(".top-titles"), "The old walled garden")
	noor.Post(badgePath(badge, "/recalculate"), nil)
	same(t, "asked for", state(), "Queued")
}

func TestEarnersDownloadAsSafeCSV(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	badge := w.addBadge(`Top "three"`, "TOWN", `, "percentile": 70`)
	page := w.Client("sam").Get(badgePath(badge, "/earners.csv"))
	same(t, "file", page.Body, "\ufeffrecord,title,author,year,value,rating\nr10,The old walled garden,,,10,5\nr9,Volume 9,,,9,2\nr8,'=SUM(1) <b>bold</b>,,,8,1\n")
	same(t, "name", page.Header.Get("Content-Disposition"), `attachment; filename="Top \"three\".csv"`)
}

func TestBadgesGoDownAndUpAgain(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	w.addBadge("Café", "NORTH", `, "percentile": 70`)
	noor := w.Client("noor")
	upload := func(content string) string {
		if page := noor.Upload("/staff/badges/upload", "file", "badges.json", content); page.Status != http.StatusSeeOther {
			return page.Words("#file-error, .error-page")
		}
		return noor.Get("/staff/badges").Words("#flash")
	}
	file := noor.Get("/staff/badges/download").Body
	for _, saved := range []string{file, "\ufeff" + strings.ReplaceAll(file, "\n", "\r\n"), strings.ReplaceAll(file, "é", "e\u0301")} {
		says(t, upload(saved), "0 added, 0 updated, 1 unchanged")
	}
	says(t, upload(strings.ReplaceAll(file, "é", "\xe9")), "1 unchanged. The file is not UTF-8")

	const good = `[{"name": "Extra", "scope": "VAN", "parameter": "copy_count"},` + "\n"
	for content, want := range map[string]string{
		good + `{"name": "Theirs", "scope": "SOUTH", "parameter": "copy_count"}]`:                               "Badge 2 (Theirs): You cannot change the badges of South Branch",
		good + `{"name": "Lost", "scope": "MARS", "parameter": "copy_count"}]`:                                  `"MARS" is not the code of a library`,
		good + `{"name": "Heavy", "scope": "VAN", "parameter": "copy_count", "weight": -1}]`:                    "Badge 2: weight: must be from 0",
		good + `{"name": "Shelf", "scope": "VAN", "parameter": "copy_count", "location_group_filter": "None"}]`: "Badge 2 (Shelf): location_group_filter",
		good + `{"name"]`: "line 2 is not valid JSON", "": "not a badges.json", "7": "not a badges.json",
	} {
		says(t, upload(content), want)
	}
	same(t, "badges after the refusals", len(w.badges()), 1)
	_, _, err := ingest.ReadBadges(strings.NewReader("\x00\x01\x02"))
	same(t, "a binary file", catalog.KindOf(err), catalog.Invalid)

	says(t, upload(good+strings.Replace(file[1:], "70", "80", 1)), "1 added, 1 updated, 0 unchanged")
	same(t, "percentile", w.badge("Café").Percentile, 80)
}
