package ingest_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

type (
	files    = map[string]string
	settings = catalog.ImportSettings
)

// smallLibrary has two branches, three records and three items.
func smallLibrary() files {
	return files{
		"libraries.csv": "code,name,parent\nTOP,Everywhere,\nEAST,East,TOP\nWEST,West,TOP\n",
		"records.csv":   "id,title,author,year\n1,Emma,\"Austen, Jane\",1815\n2,Dune,\"Herbert, Frank\",1965\n3,Ulysses,\"Joyce, James\",1922\n",
		"items.csv":     "barcode,item_number,record,owner\nb1,11,1,EAST\nb2,12,2,EAST\nb3,13,3,WEST\n",
	}
}

// site is a database under test.
type site struct {
	*testing.T
	store *db.Store
	ingest.Importer
}

func emptySite(t *testing.T) site {
	t.Helper()
	t.Parallel()
	store := dbtest.New(t)
	return site{t, store, ingesttest.Importer(store)}
}

func smallSite(t *testing.T) site {
	t.Helper()
	s := emptySite(t)
	s.load(settings{}, smallLibrary())
	return s
}

func (s site) try(with settings, contents files) (catalog.ImportReport, error) {
	s.Helper()
	return s.Import(s.Context(), with, ingesttest.Folder(s, contents))
}

func (s site) load(with settings, contents files) catalog.ImportReport {
	s.Helper()
	report, err := s.try(with, contents)
	if err != nil {
		s.Fatal(err)
	}
	return report
}

// refuses checks that an import fails for a reason that the user can act on.
func (s site) refuses(with settings, contents files, words ...string) {
	s.Helper()
	_, err := s.try(with, contents)
	if kind := catalog.KindOf(err); err == nil || kind == catalog.Internal {
		s.Fatalf("got %v, want a refusal", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			s.Errorf("the error %q does not say %q", err, word)
		}
	}
}

// rows runs a query, and spells each row as PostgreSQL does.
func (s site) rows(query string) (rows []string) {
	s.Helper()
	err := s.store.Pool().SelectContext(s.Context(), &rows, `SELECT replace(btrim(r::text, '()'), '"', '') FROM (`+query+`) r`)
	if err != nil {
		s.Fatal(err)
	}
	return rows
}

func (s site) has(query string, want ...string) {
	s.Helper()
	if got := s.rows(query); !slices.Equal(got, want) {
		s.Errorf("%s\n got %q\nwant %q", query, got, want)
	}
}

// counted checks what was added, updated, unchanged, removed and rejected.
func (s site) counted(report catalog.ImportReport, kind catalog.DataKind, want [5]int) {
	s.Helper()
	t := report.Total(kind)
	if got := [5]int{t.Added, t.Updated, t.Unchanged, t.Removed, t.Rejected}; got != want {
		s.Errorf("%s: got %v, want %v; rejects: %v", kind, got, want, report.Rejects)
	}
}

func (s site) rejected(report catalog.ImportReport, want ...string) {
	s.Helper()
	var got []string
	for _, reject := range report.Rejects {
		got = append(got, reject.String())
	}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		s.Errorf("rejects:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func (s site) noticed(report catalog.ImportReport, words string) {
	s.Helper()
	notices := report.Notices
	for _, file := range report.Files {
		notices = append(notices, file.Notices...)
	}
	if !slices.ContainsFunc(notices, func(n catalog.Notice) bool { return strings.Contains(n.Text, words) }) {
		s.Errorf("no notice says %q: %v", words, notices)
	}
}

// versions changes whenever a row of the catalogue is written, even with the same values.
func (s site) versions() string {
	s.Helper()
	all := s.rows(`SELECT id, name FROM sources ORDER BY id`) // every import notes there when it checked the statuses
	for _, table := range []string{
		"libraries", "location_groups", "records", "record_details", "links", "record_identifiers",
		"items", "loans", "holds", "uses", "badges", "search_documents",
	} {
		all = append(all, s.rows(`SELECT '`+table+`', md5(string_agg(xmin || t::text, '' ORDER BY t::text)) FROM `+table+` t`)...)
	}
	return strings.Join(all, "\n")
}

// nowhere checks that no table holds the text, as text or as bytes.
func (s site) nowhere(text string) {
	s.Helper()
	for _, table := range s.rows(`SELECT tablename FROM pg_tables WHERE schemaname = current_schema()`) {
		s.has(`SELECT '` + table + `' FROM ` + table + ` t WHERE t::text LIKE '%` + text + `%' OR t::text LIKE '%' || encode('` + text + `', 'hex') || '%'`)
	}
}

const (
	treeQuery  = `SELECT l.code, p.code FROM libraries l LEFT JOIN libraries p ON p.id = l.parent_id ORDER BY l.code COLLATE "C"`
	loansQuery = `SELECT r.code, l.code, to_char(checkout AT TIME ZONE 'UTC', 'MM-DD'), to_char(checkin AT TIME ZONE 'UTC', 'MM-DD')
		FROM loans e JOIN records r ON r.id = e.record_id JOIN libraries l ON l.id = e.library_id ORDER BY 1, 3, 2, 4`
	visibleQuery = `SELECT code FROM search_documents ORDER BY 1`
)
