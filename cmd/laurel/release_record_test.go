package main

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/load"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
)

var recordAs = flag.String("release", "", "write testdata/releases/NAME")

// The sample's usage ends at releaseDay.
var (
	releaseDay = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)
	evaluation = []string{"evaluate", "--as-of", "2026-01-01", "--until", "2026-06-01", "--library", demo.Consortium, "--recommend", "--json"}
)

// storedOnPages is, for each page, something that TestRecordRelease stored and the page must show.
var storedOnPages = map[string]string{
	"/":                     "Valley &amp; Coast",
	"/site/logo":            "<circle",
	"/site/theme.css":       "letter-spacing",
	"/record/m1":            "Kyōto",
	"/staff/audit":          "Staff favourites",
	"/staff/badges":         "Most borrowed",
	"/staff/checks":         "gardens",
	"/staff/import/2":       "rejected.csv",
	"/staff/lab/1":          "Relevance",
	"/staff/lists":          "Staff favourites",
	"/staff/online/batches": "TR (Release 5.1)",
	"/staff/settings":       "1.3",
	"/staff/users":          "sam",
}

// TestRecordRelease fills every table through the program's commands and pages, and
// saves what it stored and what it answers. CONTRIBUTING.md says when to run it.
func TestRecordRelease(t *testing.T) {
	if *recordAs == "" {
		t.Skip("it runs only with -release NAME")
	}
	r := releaseFolder(filepath.Join(releasesFolder, *recordAs))
	check(t, os.Mkdir(string(r), 0o750))
	url := dbtest.EmptyURL(t)
	laurel := onDatabase(t, url)

	evergreen := smallEvergreen(t)
	inDatabase(t, evergreen, func(pool *sqlx.DB) {
		pool.MustExecContext(t.Context(), `INSERT INTO biblio.peer_bib_copy_map VALUES (2, 100)`)
	})
	laurel.ok("sync", "evergreen", "--from", evergreen)
	laurel.expect(statusRejected, "import", "--source", "Sample", smallSample(t))
	laurel.ok("sync", "oai", "--from", smallRepository(t), "--source", "Harvested")
	laurel.ok("flag", "set", "mpim", "1.3")
	laurel.withStdin(stafftest.Password).ok("user", "add", "ada", "--role", "admin", "--password-stdin")
	laurel.withStdin(stafftest.Password).ok("user", "add", "sam", "--role", "staff", "--library", demo.Branch, "--password-stdin")
	useStaffPages(laurel.serve())
	store := dbtest.Open(t, url)
	check(t, store.SetInsightDays(t.Context(), 90, time.Now()))
	check(t, demo.SimulateSearches(t.Context(), store, time.Now()))
	holdAnImport(laurel, store)
	editCollection(t, store)
	check(t, store.SaveMapping(t.Context(), catalog.Mapping{
		Name: "Bestandsliste", Table: "items", Columns: map[string]string{"Satz": "record", "Etikett": "barcode"},
	}))
	laurel.ok("recalc", "--all", "--as-of", releaseDay.Format(time.RFC3339))

	laurel.ok("backup", r.path("laurel.backup"))
	r.write(t, "database.sql.gz", dump(t, url))
	r.write(t, "badges.json", laurel.ok("export", "badges"))
	r.write(t, "records.xml.gz", laurel.ok("export", "records"))
	r.write(t, "scores.csv", laurel.ok("scores"))
	r.write(t, "evaluation.json", laurel.ok(evaluation...))
	r.write(t, "answers.json.gz", apiAnswers(laurel.serve("--no-jobs")))
	r.write(t, "commands.txt", commandLineSummary())
	r.write(t, "routes.txt", routeSummary(t))

	inDatabase(t, url, func(pool *sqlx.DB) {
		var tables []string
		check(t, pool.SelectContext(t.Context(), &tables, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`))
		for _, table := range tables {
			var filled bool
			check(t, pool.GetContext(t.Context(), &filled, `SELECT EXISTS (SELECT FROM `+table+`)`))
			if !filled && !derivedColumns.MatchString(table+".") {
				t.Errorf("table %s is empty, so no later release would be tested on it", table)
			}
		}
	})
}

func (r releaseFolder) write(t *testing.T, name, text string) {
	content := []byte(text)
	if strings.HasSuffix(name, ".gz") {
		var packed bytes.Buffer
		out := gzip.NewWriter(&packed)
		_, err := out.Write(content)
		check(t, errors.Join(err, out.Close()))
		content = packed.Bytes()
	}
	check(t, os.WriteFile(r.path(name), content, 0o600))
}

// dump is plain SQL that the driver can run, so without COPY or psql's own commands.
func dump(t *testing.T, url string) string {
	text, err := exec.CommandContext(t.Context(), "pg_dump", "--no-owner", "--no-privileges", "--rows-per-insert", "1000", url).Output()
	check(t, err)
	return regexp.MustCompile(`(?m)^(\\(un)?restrict |SELECT pg_catalog.set_config\('search_path').*\n`).ReplaceAllString(string(text), "")
}

// smallSample is every twelfth record of the demo with its items and usage, a MARC record, and a row to reject.
func smallSample(t *testing.T) string {
	folder := ingesttest.Folder(t, map[string]string{
		"rejected.csv":    "barcode,checkout\nunknown,2026-01-01\n",
		"loan_counts.csv": "record,count,period\nm1,12,2025\n",
		"stars.csv":       "record,stars,votes\nm1,4.5,8\n",
		"record.mrk": `=LDR  00000nam a2200000 i 4500
=001  m1
=008  190101s2019\\\\xx\\\\\\\\\\\\000\0\eng\d
=020  \\$a9797000000012
=100  1\$aMoss, Ada,$eauthor.
=245  14$aThe night gardens of Kyōto :$ba history /$cAda Moss.
=490  0\$aGreen cities ;$v2
=520  \\$aTemples, moss and lanterns.
=650  \0$aGardens$zJapan$xHistory.
=856  40$uhttps://example.org/m1
`,
	})
	check(t, demo.Write(folder, releaseDay))
	kept := map[string]bool{"m1": true} // record ids and barcodes
	for _, name := range []string{"records.csv", "items.csv", "loans.csv", "holds.csv", "uses.csv"} {
		path := filepath.Join(folder, name)
		text, err := os.ReadFile(path)
		check(t, err)
		rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
		check(t, err)
		subject := slices.Index(rows[0], "record")
		if subject < 0 {
			subject = slices.Index(rows[0], "barcode")
		}
		chosen := rows[:1:1]
		for i, row := range rows[1:] {
			if subject < 0 && i%12 == 0 || subject >= 0 && kept[row[subject]] {
				chosen = append(chosen, row)
				kept[row[0]] = kept[row[0]] || name == "records.csv" || name == "items.csv"
			}
		}
		var out bytes.Buffer
		check(t, errors.Join(csv.NewWriter(&out).WriteAll(chosen), os.WriteFile(path, out.Bytes(), 0o600)))
	}
	return folder
}

func newArrival(t *testing.T) string {
	return ingesttest.Folder(t, map[string]string{
		"records.csv": "id,title\nnew,The last quarto\n",
		"items.csv":   "barcode,record,owner\nnew-1,new," + demo.Branch + "\n",
		"loans.csv":   "barcode,checkout\nnew-1,2026-06-16\n",
	})
}

// useStaffPages stores what only the staff pages can, and stops the server.
func useStaffPages(s server) {
	admin := signIn(s.t, s, "ada")
	s.submit(admin, "/staff/appearance", "name", "Valley & Coast", "accent", "#225588", "css", "h1 { letter-spacing: 1px }",
		"logo@logo.svg", `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>`)
	s.submit(admin, "/staff/badges/1/delete")
	s.submit(admin, "/staff/badges/starters")
	s.submit(admin, "/staff/lists/record", "record", "m1", "list", "Staff favourites", "rating", "4")
	s.submit(admin, "/staff/search-rules/new", "kind", "message", "q", "hours", "text", "Open daily", "library", demo.Consortium)
	s.submit(admin, "/staff/online/rules?library="+demo.Branch, "profile", "unique")
	s.submit(admin, "/staff/checks", "q", "gardens", "title", "night gardens of kyoto", "top", "3", "library", demo.Consortium)
	s.submit(admin, "/staff/lab", "as_of", "2026-01-01", "until", "2026-06-01", "library", demo.Consortium)
	s.submit(admin, "/staff/import", "files@waiting.csv", "id,title\nw1,Waiting to be confirmed\n")
	s.post(http.DefaultClient, "/staff/login", "username", "sam", "password", "a wrong guess")
	dbtest.Eventually(s.t, "the lab's run and the upload's dry run end", func() bool {
		_, lab := s.get(admin, "/staff/lab/1")
		_, upload := s.get(admin, "/staff/import/3")
		return !strings.Contains(lab+upload, "hx-trigger")
	})
	s.stop()
}

// editCollection renames a library, merges another, deletes a location group and merges two works.
func editCollection(t *testing.T, store *db.Store) {
	ctx, editor := t.Context(), load.Editor{Store: store, Now: time.Now}
	tree, err := store.Libraries(ctx)
	check(t, err)
	mobile, _ := tree.ByCode("MOBILE")
	maple, _ := tree.ByCode("MAPLE")
	check(t, editor.EditLibrary(ctx, maple.ID, func(l *catalog.Library) { l.Name, l.Address = "Maple Green", "3 The Green" }))
	check(t, editor.MergeLibrary(ctx, mobile.ID, maple.ID))
	check(t, editor.SaveGroup(ctx, catalog.LocationGroup{Name: "Porch", Owner: maple.ID, Locations: []string{"Porch"}, Edited: true}))
	groups, err := store.LocationGroups(ctx, maple.ID)
	check(t, errors.Join(err, editor.Reindex(ctx)))
	check(t, editor.DeleteGroup(ctx, groups[0].ID))
	var other string
	check(t, store.Pool().GetContext(ctx, &other, `SELECT min(code) FROM search_documents WHERE code <> 'm1'`))
	check(t, errors.Join(editor.MergeWorks(ctx, other, "m1"), editor.Reindex(ctx)))
}

// holdAnImport drops a replacement that would remove nearly every loan.
func holdAnImport(laurel program, store *db.Store) {
	t := laurel.t
	folder := ingesttest.Folder(t, map[string]string{"replace/loans.csv": "record,checkout\nm1,2026-01-01\n"})
	s := laurel.serve("--drop-folder", folder, "--drop-wait", "1s", "--drop-source", "Sample")
	dbtest.Eventually(t, "the import is held", func() bool { return count(t, store, "held_imports") > 0 })
	s.stop()
}

func apiAnswers(s server) string {
	answers := map[string]json.RawMessage{}
	ask := func(path string) json.RawMessage {
		status, body := s.get(http.DefaultClient, path)
		if status != http.StatusOK {
			s.t.Fatalf("%s: status %d: %s", path, status, body)
		}
		answers[path] = json.RawMessage(body)
		return answers[path]
	}
	for _, search := range []string{
		"q=kyoto", "q=gardening+history", "q=%22night+gardens%22", "q=lant*", "q=9797000000012&class=identifier", "q=moss&class=author",
		"q=fiction+-juvenile&sort=title", "q=emma+OR+walden&sort=title", "q=the&sort=title&per_page=5&page=2", "group=1&sort=title",
		"library=" + demo.Branch + "&available=1&sort=title", "format=ebook&sort=title",
		"library=" + demo.Branch + "&badge=Most+borrowed&sort=title", "library=" + demo.Consortium + "&sort=popularity",
	} {
		ask("/api/v1/search?" + search)
	}
	var all struct{ Results []struct{ ID string } }
	check(s.t, json.Unmarshal(ask("/api/v1/search?sort=title&per_page=100"), &all))
	for _, result := range all.Results {
		ask("/api/v1/records/" + result.ID + "?library=" + demo.Branch)
	}
	text, err := json.MarshalIndent(answers, "", " ")
	check(s.t, err)
	return string(text)
}

// submit is post, for a form that must be accepted.
func (s server) submit(client *http.Client, path string, fields ...string) {
	s.t.Helper()
	if status := s.post(client, path, fields...); status != http.StatusSeeOther {
		s.t.Fatalf("POST %s: status %d", path, status)
	}
}

// post sends a form as a browser on the site would. Names and values alternate; "name@file" sends a file.
func (s server) post(client *http.Client, path string, fields ...string) (status int) {
	s.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for field := range slices.Chunk(fields, 2) {
		name, file, isFile := strings.Cut(field[0], "@")
		if !isFile {
			check(s.t, form.WriteField(name, field[1]))
			continue
		}
		part, err := form.CreateFormFile(name, file)
		check(s.t, err)
		_, err = io.WriteString(part, field[1])
		check(s.t, err)
	}
	check(s.t, form.Close())
	request, err := http.NewRequestWithContext(s.t.Context(), http.MethodPost, s.origin+path, &body)
	check(s.t, err)
	request.Header = http.Header{"Content-Type": {form.FormDataContentType()}, "Sec-Fetch-Site": {"same-origin"}}
	response, err := client.Do(request)
	check(s.t, err)
	defer response.Body.Close()
	return response.StatusCode
}
