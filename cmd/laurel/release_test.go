package main

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/handlers/site"
)

// These tests hold Laurel to its compatibility promises. Each folder of testdata/releases
// was written by TestRecordRelease at that release, and is never edited.

const releasesFolder = "testdata/releases"

// releaseFolder holds what one release stored and answered.
type releaseFolder string

func eachRelease(t *testing.T, test func(*testing.T, releaseFolder)) {
	t.Parallel()
	folders, err := os.ReadDir(releasesFolder)
	check(t, err)
	for _, folder := range folders {
		t.Run(folder.Name(), func(t *testing.T) { test(t, releaseFolder(filepath.Join(releasesFolder, folder.Name()))) })
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (r releaseFolder) path(name string) string { return filepath.Join(string(r), name) }

func (r releaseFolder) read(t *testing.T, name string) string {
	t.Helper()
	file, err := os.Open(r.path(name))
	check(t, err)
	defer file.Close()
	var content io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		content, err = gzip.NewReader(file)
		check(t, err)
	}
	text, err := io.ReadAll(content)
	check(t, err)
	return string(text)
}

// database loads the release's dump, and migrates nothing.
func (r releaseFolder) database(t *testing.T) (url string) {
	url = dbtest.EmptyURL(t)
	inDatabase(t, url, func(pool *sqlx.DB) {
		_, err := pool.ExecContext(t.Context(), r.read(t, "database.sql.gz"))
		check(t, err)
	})
	return url
}

func inDatabase(t *testing.T, url string, work func(*sqlx.DB)) {
	store, err := db.Connect(db.Config{URL: url, MaxConnections: 1})
	check(t, err)
	defer store.Close()
	work(store.Pool())
}

func TestReleasedDatabaseOpensWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r releaseFolder) { r.expectWhole(t, r.database(t)) })
}

func TestReleasedBackupRestoresWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r releaseFolder) {
		url := dbtest.EmptyURL(t)
		onDatabase(t, url).ok("restore", r.path("laurel.backup"))
		r.expectWhole(t, url)
	})
}

func TestReleasedBadgesImportWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r releaseFolder) {
		url := r.database(t)
		inDatabase(t, url, func(pool *sqlx.DB) {
			_, err := pool.ExecContext(t.Context(), `DELETE FROM badges`)
			check(t, err)
		})
		laurel := onDatabase(t, url)
		laurel.ok("import", r.path("badges.json"))
		expectJSON(t, "badges.json", r.read(t, "badges.json"), laurel.ok("export", "badges"))
	})
}

func TestReleasedCommandsAndRoutesRemain(t *testing.T) {
	eachRelease(t, func(t *testing.T, r releaseFolder) {
		expectLines(t, "command line", r.read(t, "commands.txt"), commandLineSummary())
		expectLines(t, "routes", r.read(t, "routes.txt"), routeSummary(t))
	})
}

// expectWhole opens a database that holds the release's catalogue, and uses it as staff and patrons would.
func (r releaseFolder) expectWhole(t *testing.T, url string) {
	laurel := onDatabase(t, url)
	// Without jobs, no badge is recalculated for having aged.
	s := laurel.serve("--no-jobs")
	r.expectRows(t, url)
	expectLines(t, "schema", schemaOf(t, dbtest.URL(t)), schemaOf(t, url))

	expectLines(t, "scores", r.read(t, "scores.csv"), laurel.ok("scores"))
	expectLines(t, "records", r.read(t, "records.xml.gz"), laurel.ok("export", "records"))
	expectJSON(t, "badges", r.read(t, "badges.json"), laurel.ok("export", "badges"))

	var answers map[string]json.RawMessage
	check(t, json.Unmarshal([]byte(r.read(t, "answers.json.gz")), &answers))
	dbtest.Eventually(t, "the search index is ready", func() bool { return s.answers("/api/v1/search?q=night") })
	for _, path := range slices.Sorted(maps.Keys(answers)) {
		_, body := s.get(http.DefaultClient, path)
		expectJSON(t, path, string(answers[path]), body)
	}

	admin := signIn(t, s, "ada")
	for path, want := range storedOnPages {
		if status, body := s.get(admin, path); status != http.StatusOK || !strings.Contains(body, want) {
			t.Errorf("%s has status %d, and should show %q", path, status, want)
		}
	}

	expectFields(t, "evaluate", r.read(t, "evaluation.json"), laurel.ok(evaluation...))
	laurel.ok("import", newArrival(t))
	laurel.ok("recalc", "--all")
	_, body := s.get(http.DefaultClient, "/api/v1/search?q=quartos")
	mustSay(t, body, "The last quarto")
}

// derivedColumns matches what a later release may work out afresh from the stored MARC and COUNTER reports.
var derivedColumns = regexp.MustCompile(`^(search|stale)_\w+\.|^record_details\.description$|^online_batches\.carrier_id$`)

// expectRows wants every row of the release's dump in the database. A migration that moves
// data elsewhere must add its columns to derivedColumns, and test the move itself.
func (r releaseFolder) expectRows(t *testing.T, url string) {
	var columns []struct{ Table, Name string }
	queries, stored := map[string][]string{}, map[string]string{}
	rowsOf := func(pool *sqlx.DB, table string) string {
		var rows []string
		check(t, pool.SelectContext(t.Context(), &rows, fmt.Sprintf(`SELECT ROW(%s)::text FROM %s`, strings.Join(queries[table], ", "), table)))
		return strings.Join(rows, "\n")
	}
	inDatabase(t, r.database(t), func(pool *sqlx.DB) {
		check(t, pool.SelectContext(t.Context(), &columns, `
			SELECT table_name AS table, column_name AS name
			FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
			WHERE table_schema = 'public' AND table_type = 'BASE TABLE' AND table_name <> 'goose_db_version'`))
		for _, c := range columns {
			if !derivedColumns.MatchString(c.Table + "." + c.Name) {
				queries[c.Table] = append(queries[c.Table], pq.QuoteIdentifier(c.Name))
			}
		}
		for table := range queries {
			stored[table] = rowsOf(pool, table)
		}
	})
	inDatabase(t, url, func(pool *sqlx.DB) {
		for table, want := range stored {
			expectLines(t, "table "+table, want, rowsOf(pool, table))
		}
	})
}

// schemaOf lists columns, constraints and indexes. If an upgraded database lacks
// any that a new one has, a released migration has been edited.
func schemaOf(t *testing.T, url string) string {
	var lines []string
	inDatabase(t, url, func(pool *sqlx.DB) {
		check(t, pool.SelectContext(t.Context(), &lines, `
			SELECT concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default)
			FROM information_schema.columns WHERE table_schema = 'public'
			UNION ALL SELECT conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
			UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'`))
	})
	return strings.Join(lines, "\n")
}

// commandLineSummary has a line for each command, argument, flag and choice of value.
func commandLineSummary() string {
	var lines []string
	var describe func(node *kong.Node)
	describe = func(node *kong.Node) {
		command := node.FullPath()
		lines = append(lines, command)
		for i, argument := range node.Positional {
			lines = append(lines, valueSummary(fmt.Sprintf("%s <argument %d>", command, i+1), argument)...)
		}
		for _, flag := range node.Flags {
			lines = append(lines, valueSummary(strings.Join(append([]string{command, "--" + flag.Name}, flag.Envs...), " "), flag.Value)...)
		}
		for _, child := range node.Children {
			describe(child)
		}
	}
	describe(newParser(&commandLine{}, io.Discard, io.Discard).Model.Node)
	return strings.Join(lines, "\n") + "\n"
}

func valueSummary(name string, value *kong.Value) []string {
	lines := []string{name}
	if !value.Required {
		lines[0] += " (optional)"
	}
	if value.Enum != "" {
		for _, choice := range value.EnumSlice() {
			lines = append(lines, name+" = "+choice)
		}
	}
	return lines
}

func routeSummary(t *testing.T) string {
	var lines []string
	for _, route := range site.New(site.Config{Store: dbtest.New(t), MetricsToken: "token"}).Routes() {
		lines = append(lines, route.Method+" "+route.Path+"\n")
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// expectLines wants each released line at least as often as it was there. More may have been added.
func expectLines(t *testing.T, what, released, present string) {
	t.Helper()
	count := map[string]int{}
	for line := range strings.Lines(present) {
		count[strings.TrimSpace(line)]++
	}
	var lost []string
	for line := range strings.Lines(released) {
		line = strings.TrimSpace(line)
		count[line]--
		if count[line] < 0 {
			lost = append(lost, line)
		}
	}
	if len(lost) > 0 {
		t.Errorf("%s: %d released lines are gone, such as:\n%.600s", what, len(lost), strings.Join(lost, "\n"))
	}
}

// expectJSON wants every released field, with its value. More fields may have been added.
// Relevance is left to the tests of search, since it changes with how records are read.
func expectJSON(t *testing.T, what, released, present string) {
	t.Helper()
	relevance := regexp.MustCompile(`(?m)(\.(base|bonuses\.\w+|relevance|score) float64) .*`)
	expectLines(t, what, relevance.ReplaceAllString(flatten(t, released), "$1"), relevance.ReplaceAllString(flatten(t, present), "$1"))
}

// expectFields wants every released field and its type, whatever its value or its position in an array.
func expectFields(t *testing.T, what, released, present string) {
	t.Helper()
	variable := regexp.MustCompile(`(?m)\[\d+\]|( \S+) .*$`)
	fields := func(text string) string {
		lines := slices.Sorted(strings.Lines(variable.ReplaceAllString(flatten(t, text), "$1")))
		return strings.Join(slices.Compact(lines), "")
	}
	expectLines(t, what, fields(released), fields(present))
}

// flatten gives each value in a JSON text a line, such as ".results[0].year float64 1815".
func flatten(t *testing.T, text string) string {
	t.Helper()
	var root any
	if err := json.Unmarshal([]byte(text), &root); err != nil {
		t.Fatalf("%v: %.300s", err, text)
	}
	var lines strings.Builder
	var visit func(path string, value any)
	visit = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				visit(path+"."+name, field)
			}
		case []any:
			for i, element := range value {
				visit(fmt.Sprintf("%s[%d]", path, i), element)
			}
		default:
			fmt.Fprintf(&lines, "%s %T %#v\n", path, value, value)
		}
	}
	visit("", root)
	return lines.String()
}
