package evergreen_test

import (
	"crypto/rand"
	"database/sql"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/evergreen"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

// pair is an Evergreen database and the Laurel that follows it.
type pair struct {
	*testing.T
	evergreen.Syncer
	ils  *sql.DB // Evergreen, as its owner
	role string
}

// newPair gives the sync a role with only the grants in the manual.
func newPair(t *testing.T, fill func(*pair)) *pair {
	return newPairWithGrants(t, grantsIn(t, "coming-from-evergreen.md")+grantsIn(t, "connections.md"), fill)
}

func grantsIn(t *testing.T, page string) string {
	return regexp.MustCompile("(?s)```sql\n(.*?)```").FindStringSubmatch(contents(t, "../../../docs/"+page))[1]
}

// releasedGrants are those that the first release asked for.
func releasedGrants(t *testing.T) string { return contents(t, "testdata/first-grants.sql") }

func newPairWithGrants(t *testing.T, grants string, fill func(*pair)) *pair {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	connector, err := pq.NewConnector(url)
	check(t, err)
	p := &pair{T: t, ils: sql.OpenDB(connector), role: "sync_" + strings.ToLower(rand.Text())}
	fill(p)
	p.change(strings.ReplaceAll(grants, "laurel_sync", p.role))
	t.Cleanup(func() {
		_, err := p.ils.Exec(`DROP OWNED BY ` + p.role + `; DROP ROLE ` + p.role) //nolint:noctx // The test's context has ended.
		check(t, err)
		check(t, p.ils.Close())
	})
	p.Store, p.Zone, p.Now = dbtest.New(t), time.UTC, time.Now
	p.From, err = evergreen.ParseAddress(url + "&options=-crole%3D" + p.role) // only one user can sign in to the test server
	check(t, err)
	return p
}

func smallPair(t *testing.T) *pair {
	return newPair(t, func(p *pair) { p.change(contents(t, "testdata/evergreen.sql")) })
}

// change runs statements in Evergreen.
func (p *pair) change(statements string) {
	p.Helper()
	_, err := p.ils.ExecContext(p.Context(), statements)
	check(p.T, err)
}

func (p *pair) sync() catalog.ImportReport {
	p.Helper()
	report, err := p.Sync(p.Context())
	check(p.T, err)
	return report
}

// rows is the result of a query on Laurel, in order, a row to a line.
func rows(t *testing.T, store *db.Store, query string) string {
	t.Helper()
	var text string
	check(t, store.Pool().GetContext(t.Context(), &text, `SELECT coalesce(string_agg(q::text, E'\n' ORDER BY q::text COLLATE "C"), '') FROM (`+query+`) q`))
	return text
}

func (p *pair) expect(query string, want ...string) {
	p.Helper()
	if got := rows(p.T, p.Store, query); got != strings.Join(want, "\n") {
		p.Errorf("%s\ngot:\n%s\nwant:\n%s", query, got, strings.Join(want, "\n"))
	}
}

func notices(report catalog.ImportReport) string {
	var all strings.Builder
	for _, file := range append(report.Files, catalog.FileReport{Notices: report.Notices}) {
		for _, notice := range file.Notices {
			all.WriteString(notice.Text + "\n")
		}
	}
	return all.String()
}

func (p *pair) expectNotices(report catalog.ImportReport, parts ...string) {
	p.Helper()
	for _, part := range parts {
		if !strings.Contains(notices(report), part) {
			p.Errorf("no notice says %q:\n%s", part, notices(report))
		}
	}
}

// What Laurel holds, without its own numbers.
const (
	libraries = `SELECT l.code, p.code AS parent, l.hidden FROM libraries l LEFT JOIN libraries p ON p.id = l.parent_id`
	records   = `SELECT code, description::json->'title'->>'proper' AS title FROM records JOIN record_details ON record_id = id`
	links     = `SELECT r.code, l.code AS owner FROM links JOIN records r ON r.id = record_id LEFT JOIN libraries l ON l.id = library_id`
	items     = `SELECT barcode, r.code, o.code AS owner, l.code AS library, call_number, location, status, available, on_loan, holdable, i.hidden
		FROM items i JOIN records r ON r.id = record_id JOIN libraries o ON o.id = owner_id JOIN libraries l ON l.id = library_id WHERE NOT withdrawn`
	loans = `SELECT r.code, barcode, l.code AS library, (checkout AT TIME ZONE 'UTC')::date AS out, (checkin AT TIME ZONE 'UTC')::date AS back, renewal, lost
		FROM loans e JOIN records r ON r.id = e.record_id JOIN items i ON i.id = item_id JOIN libraries l ON l.id = e.library_id`
	holds = `SELECT r.code, l.code AS library, filled IS NOT NULL AS filled, cancelled IS NOT NULL AS cancelled
		FROM holds JOIN records r ON r.id = record_id JOIN libraries l ON l.id = library_id`
	uses = `SELECT r.code, l.code AS library FROM uses JOIN records r ON r.id = record_id JOIN libraries l ON l.id = library_id`
)
