package koha_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/ingest/koha"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// pair is a Koha and the Laurel that follows it.
type pair struct {
	*testing.T
	koha   *standIn
	config koha.Config
	runner connection.Runner
}

// newPair has two branches and three titles. Of four items one is out, one has been, and there is one hold.
func newPair(t *testing.T) *pair {
	t.Parallel()
	k := newStandIn(t)
	k.put("libraries", object{"library_id": "EAST", "name": "East Street"})
	k.put("libraries", object{"library_id": "WEST", "name": "West Road"})
	for i, title := range []string{"Emma", "Dune", "Kyōto"} {
		k.addTitle(i+1, title)
		k.addItem(10*(i+1), i+1, "EAST")
	}
	k.addItem(11, 1, "WEST")
	k.lend(100, 20)
	k.now = k.now.AddDate(0, 0, 1)
	k.giveBack(100)
	k.lend(101, 10)
	k.reserve(200, 1)
	k.now = k.now.AddDate(0, 0, 1)

	address, err := url.Parse(k.URL)
	check(t, err)
	p := &pair{T: t, koha: k, runner: connection.Runner{Store: dbtest.New(t), Zone: kohaZone, Now: time.Now}}
	p.config = koha.Config{
		URL: address, ClientID: connection.NewSecret("laurel"), ClientSecret: connection.NewSecret(clientSecret),
		Client: connection.Client{Sleep: func(context.Context, time.Duration) error { return nil }},
	}
	return p
}

// run lets an hour pass in Koha afterwards.
func (p *pair) run(c connection.Connection, options connection.Options) (catalog.ImportReport, error) {
	p.koha.requests, p.koha.sent = 0, 0
	report, err := p.runner.Run(p.Context(), c, options)
	p.koha.mu.Lock()
	defer p.koha.mu.Unlock()
	p.koha.now = p.koha.now.Add(time.Hour)
	return report, err
}

func (p *pair) sync() catalog.ImportReport {
	p.Helper()
	report, err := p.run(p.config.Connection(0), connection.Options{})
	check(p.T, err)
	if report.Rejected() > 0 {
		p.Errorf("rejected %v", report.Rejects)
	}
	return report
}

func (p *pair) refresh() {
	p.Helper()
	_, err := p.run(p.config.StatusConnection(0), connection.Options{})
	check(p.T, err)
}

func (p *pair) rows(query string) (rows []string) {
	p.Helper()
	check(p.T, p.runner.Store.Pool().SelectContext(p.Context(), &rows, `SELECT q::text FROM (`+query+`) q ORDER BY q::text COLLATE "C"`))
	return rows
}

func (p *pair) expect(query string, want ...string) {
	p.Helper()
	if got := p.rows(query); !slices.Equal(got, want) {
		p.Errorf("%s\n got %q\nwant %q", query, got, want)
	}
}

const (
	titles   = `SELECT code, description::json->'title'->>'proper' FROM records JOIN record_details ON record_id = id`
	statuses = `SELECT barcode, status, (due AT TIME ZONE 'UTC')::date FROM items WHERE NOT withdrawn`
	loans    = `SELECT barcode, checkin IS NULL FROM loans JOIN items i ON i.id = item_id`
	holds    = `SELECT code, filled IS NOT NULL AS filled, cancelled IS NOT NULL AS cancelled, frozen FROM holds JOIN records r ON r.id = record_id`
)

func TestSyncFollowsKoha(t *testing.T) {
	for name, version := range map[string]func(*pair){
		"current": func(*pair) {},
		"Basic": func(p *pair) {
			p.config.ClientID, p.config.User, p.config.Password = connection.Secret{}, "laurel", p.config.ClientSecret
		},
		"capped pages":    func(p *pair) { p.koha.maxPage, p.koha.noTotals = 1, true },
		"no id filters":   func(p *pair) { p.koha.maxPage, p.koha.noIDFilters = 2, true },
		"ambiguous names": func(p *pair) { p.koha.ambiguousNames = true },
		"no deleted list": func(p *pair) { p.koha.lacks = map[string]int{"deleted/biblios": 404} },
	} {
		t.Run(name, func(t *testing.T) {
			p := newPair(t)
			k := p.koha
			version(p)
			p.sync()
			p.expect(`SELECT code, name FROM libraries WHERE NOT placeholder`, `(EAST,"East Street")`, `(WEST,"West Road")`)
			p.expect(titles, "(1,Emma)", "(2,Dune)", "(3,Kyōto)")
			p.expect(statuses, `(B10,"Checked out",2026-03-16)`, "(B11,Available,)", "(B20,Available,)", "(B30,Available,)")
			p.expect(loans, "(B10,t)", "(B20,f)")
			p.expect(holds, "(1,f,f,f)")

			k.addTitle(2, "Dune Messiah")
			k.deleteTitle(3)
			k.addTitle(4, "Walden")
			k.addItem(40, 4, "WEST")
			k.remove("items", 11)
			k.put("items", object{"item_id": 40, "external_id": "B11"}) // the deleted item's barcode
			k.put("items", object{"item_id": 20, "damaged_status": 1})
			k.giveBack(101)
			k.lend(102, 40)
			k.endHold(200, object{"status": "F", "waiting_date": "2026-03-03"})
			k.reserve(201, 1)
			k.put("holds", object{"hold_id": 201, "status": "W", "item_id": "10"})
			k.reserve(202, 2)
			k.put("holds", object{"hold_id": 202, "suspended": true})
			p.sync()
			p.expect(titles, "(1,Emma)", `(2,"Dune Messiah")`, "(4,Walden)")
			p.expect(statuses, `(B10,"On hold shelf",)`, `(B11,"Checked out",2026-03-17)`, "(B20,Damaged,)")
			p.expect(loans, "(B10,f)", "(B11,t)", "(B20,f)")
			p.expect(holds, "(1,f,f,f)", "(1,t,f,f)", "(2,f,f,t)")

			for _, tally := range p.sync().Totals() {
				if tally != (catalog.Tally{Kind: tally.Kind, Unchanged: tally.Unchanged}) {
					t.Errorf("with nothing new: %+v", tally)
				}
			}
			everything := strings.Join(p.rows(`SELECT query_to_xml('TABLE ' || tablename, true, false, '') FROM pg_tables WHERE schemaname = 'public'`), "")
			for _, private := range []string{fmt.Sprint(patronID), "Quillfeather", clientSecret, "token-"} {
				if strings.Contains(everything, private) {
					t.Errorf("the database has %q", private)
				}
			}
		})
	}
}

func TestAnOldKohaGivesWhatItCan(t *testing.T) {
	p := newPair(t)
	p.koha.lacks = map[string]int{"biblios": 404, "deleted/biblios": 404, "checkouts?checked_in": 400, "holds?old": 400}
	p.sync()
	p.koha.giveBack(101)
	p.koha.endHold(200, object{"cancellation_date": "2026-03-03"})
	p.koha.addTitle(4, "Walden")
	p.koha.addItem(40, 4, "WEST")
	if notices := fmt.Sprint(p.sync().Notices); !strings.Contains(notices, "does not list past holds") {
		t.Errorf("notices: %s", notices)
	}
	p.expect(titles, "(1,Emma)", "(2,Dune)", "(3,Kyōto)", "(4,Walden)")
	p.expect(loans, "(B10,f)")
	p.expect(holds, "(1,f,t,f)")
}

func TestAFailedSyncChangesNothing(t *testing.T) {
	p := newPair(t)
	k := p.koha
	p.sync()
	k.addTitle(1, "Emma, revised")
	k.giveBack(101)
	cutOff := func(w http.ResponseWriter, r *http.Request, list string) {
		whole := httptest.NewRecorder()
		k.serveList(whole, r, list)
		text := whole.Body.String()
		fmt.Fprint(w, text[:strings.LastIndexAny(strings.TrimSpace(text), "<]")])
	}
	answer := func(status int, body string) func(http.ResponseWriter, *http.Request, string) {
		return func(w http.ResponseWriter, _ *http.Request, _ string) { http.Error(w, body, status) }
	}
	for _, c := range []struct {
		list    string
		fault   func(http.ResponseWriter, *http.Request, string)
		timeout time.Duration
		want    string
	}{
		{list: "biblios", fault: cutOff, want: "/biblios: the reply was cut off"},
		{list: "items", fault: cutOff, want: "/items: the reply was cut off"},
		{list: "items", fault: answer(200, "<html>Sign in</html>"), want: "not a JSON list"},
		{list: "biblios", fault: answer(200, "<html>Sign in</html>"), want: "not MARCXML"},
		{list: "biblios", fault: answer(500, "{}"), want: "500 Internal Server Error"},
		{list: "holds?old", fault: answer(403, clientSecret), want: "needs the permission place_holds"},
		{list: "libraries", fault: answer(404, ""), want: "is this the address"},
		{list: "libraries", fault: func(_ http.ResponseWriter, r *http.Request, _ string) { <-r.Context().Done() }, timeout: 100 * time.Millisecond, want: "did not answer"},
	} {
		k.intercept = func(w http.ResponseWriter, r *http.Request, list string) bool {
			if list == c.list {
				c.fault(w, r, list)
			}
			return list == c.list
		}
		config := p.config
		config.Client.Timeout = c.timeout
		if _, err := p.run(config.Connection(0), connection.Options{}); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), clientSecret) {
			t.Errorf("%s: error %v, want %q", c.list, err, c.want)
		}
	}
	wrong := p.config
	wrong.ClientSecret = connection.NewSecret("mistaken")
	if _, err := p.run(wrong.Connection(0), connection.Options{}); err == nil || !strings.Contains(err.Error(), "check the address and the API key") {
		t.Errorf("with a wrong key: %v", err)
	}
	p.expect(loans, "(B10,t)", "(B20,f)")

	// Every list now fails once, and its token expires.
	failed := map[string]bool{}
	k.intercept = func(w http.ResponseWriter, _ *http.Request, list string) bool {
		if failed[list] {
			return false
		}
		failed[list], k.token = true, ""
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(http.StatusServiceUnavailable)
		return true
	}
	p.sync()
	p.expect(titles, `(1,"Emma, revised")`, "(2,Dune)", "(3,Kyōto)")
	p.expect(loans, "(B10,f)", "(B20,f)")
}

func TestAnEmptyKoha(t *testing.T) {
	p := newPair(t)
	full := p.koha.lists
	p.koha.lists = nil
	p.sync()
	p.koha.lists = full
	p.sync()
	p.koha.lists = nil
	if _, err := p.run(p.config.Connection(0), connection.Options{}); err == nil || !strings.Contains(err.Error(), "would remove them all") {
		t.Errorf("error %v", err)
	}
	p.expect(titles, "(1,Emma)", "(2,Dune)", "(3,Kyōto)")
}

func TestRowsThatChangeDuringPagingAreNotLost(t *testing.T) {
	p := newPair(t)
	k, random := p.koha, rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		k.addItem(1000+i, 1+i%3, "EAST")
	}
	k.maxPage = 7
	next := 2000
	k.intercept = func(http.ResponseWriter, *http.Request, string) bool {
		k.now, next = k.now.Add(time.Minute), next+1
		switch chosen := k.lists["items"][random.IntN(len(k.lists["items"]))]; {
		case chosen["checked_out_date"] != nil:
			loan := slices.IndexFunc(k.lists["checkouts"], func(l object) bool { return l["item_id"] == chosen["item_id"] })
			k.giveBack(k.lists["checkouts"][loan]["checkout_id"].(int))
		case next%4 == 0:
			k.remove("items", chosen["item_id"].(int))
			k.addItem(next, 2, "WEST")
		default:
			k.lend(next, chosen["item_id"].(int))
		}
		return false
	}
	for range 3 {
		p.sync()
	}
	k.intercept = nil
	p.sync()
	var want []string
	for _, row := range k.lists["items"] {
		want = append(want, fmt.Sprintf("(%s,%.1s)", row["external_id"], fmt.Sprint(row["checked_out_date"] != nil)))
	}
	slices.Sort(want)
	p.expect(`SELECT barcode, on_loan FROM items WHERE NOT withdrawn`, want...)
	p.expect(`SELECT count(*) FROM loans WHERE checkin IS NULL`, fmt.Sprintf("(%d)", len(k.lists["checkouts"])))
}

func TestLaterRunsCostWhatHasChanged(t *testing.T) {
	p := newPair(t)
	k := p.koha
	for i := range 2000 {
		k.addItem(1000+i, 1+i%3, "EAST")
	}
	k.now = k.now.Add(time.Hour)
	p.sync()
	k.remove("items", 1500)
	k.lend(300, 2500)
	p.refresh()
	if k.sent > 20 || k.requests > 10 {
		t.Errorf("a refresh took %d rows in %d requests", k.sent, k.requests)
	}
	p.sync()
	if k.sent > 300 || k.requests > 30 {
		t.Errorf("a sync took %d rows in %d requests", k.sent, k.requests)
	}
	p.expect(`SELECT barcode, status FROM items WHERE NOT available`, `(B10,"Checked out")`, "(B1500,Withdrawn)", `(B2500,"Checked out")`)
}

func TestStatusIsRefreshedBetweenSyncs(t *testing.T) {
	p := newPair(t)
	k := p.koha
	if _, err := p.run(p.config.StatusConnection(0), connection.Options{}); !errors.Is(err, connection.ErrNotSynced) {
		t.Errorf("before the first sync: %v", err)
	}
	p.sync()
	k.put("checkouts", object{"checkout_id": 101, "due_date": "2026-04-01T12:00:00+05:00"})
	k.put("holds", object{"hold_id": 200, "status": "T", "item_id": 11})
	k.put("items", object{"item_id": 30, "lost_status": 1})
	k.addTitle(4, "Walden")
	k.addItem(40, 4, "NORTH")
	k.lend(102, 20)
	p.refresh()
	p.expect(statuses, `(B10,"Checked out",2026-04-01)`, `(B11,"In transit",)`, `(B20,"Checked out",2026-03-17)`, "(B30,Lost,)")
	p.expect(`SELECT library_id FROM search_availability WHERE records <> ''`)

	k.endHold(200, object{"cancellation_date": "2026-03-03"})
	k.giveBack(102)
	p.refresh()
	p.expect(statuses, `(B10,"Checked out",2026-04-01)`, "(B11,Available,)", "(B20,Available,)", "(B30,Lost,)")
	p.expect(`SELECT count(*) FROM imports`, "(1)")

	k.reserve(201, 1)
	k.reserve(202, 2)
	live, err := p.config.StatusReader(kohaZone).ReadStatus(t.Context(), "1", nil)
	if err != nil || live.Holds != 1 || len(live.Items) != 2 || live.Items[0].Due.Month() != time.April || !live.Items[1].Status.Available {
		t.Errorf("live status %+v, error %v", live, err)
	}
}

func TestALibraryCanSwitchFromFiles(t *testing.T) {
	p := newPair(t)
	item := func(number int, library, more string) string {
		return fmt.Sprintf(`<datafield tag="952" ind1=" " ind2=" "><subfield code="9">%d</subfield><subfield code="p">B%[1]d</subfield>
			<subfield code="a">%s</subfield><subfield code="b">%[2]s</subfield><subfield code="o">FIC</subfield><subfield code="c">GEN</subfield>
			<subfield code="y">BK</subfield><subfield code="d">2020-05-06</subfield>%s</datafield>`, number, library, more)
	}
	folder := ingesttest.Folder(t, map[string]string{
		"catalogue.xml": "<collection>" + marcXML(object{"biblio_id": 1, "title": "Emma"}, item(10, "EAST", `<subfield code="q">2026-03-17</subfield>`)+item(11, "WEST", "")) +
			marcXML(object{"biblio_id": 2, "title": "Dune"}, item(20, "EAST", "")+item(21, "EAST", "")) +
			marcXML(object{"biblio_id": 9, "title": "Weeded"}, item(90, "EAST", "")) + "</collection>",
		"loans.csv": "issue_id,itemnumber,branchcode,issuedate,returndate\n100,20,EAST,2026-03-01 12:00:00,2026-03-02 12:00:00\n101,10,EAST,2026-03-02 12:00:00,\n",
		"holds.csv": "reserve_id,biblionumber,branchcode,reservedate\n200,1,WEST,2026-03-02\n",
	})
	importer := ingesttest.Importer(p.runner.Store)
	importer.Zone = kohaZone
	_, err := importer.Import(t.Context(), catalog.ImportSettings{Source: "Our Koha"}, folder)
	check(t, err)
	p.expect(statuses+` AND on_loan`, `(B10,"Checked out",2026-03-16)`)
	p.koha.deleteTitle(9)

	other := p.config
	other.Source = "Another"
	if _, err := p.run(other.Connection(0), connection.Options{}); err == nil || !strings.Contains(err.Error(), "count twice") {
		t.Errorf("under another source: %v", err)
	}
	report := p.sync()
	for _, want := range []catalog.Tally{
		{Kind: catalog.Records, Added: 1, Updated: 2, Removed: 1}, {Kind: catalog.Loans, Unchanged: 2}, {Kind: catalog.Holds, Unchanged: 1},
	} {
		if got := report.Total(want.Kind); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	p.expect(`SELECT barcode FROM items WHERE withdrawn`, "(B21)", "(B90)")
}

func TestItemsFromAFileWithASourceAreKeptCurrent(t *testing.T) {
	p := newPair(t)
	folder := ingesttest.Folder(t, map[string]string{"records.csv": "id,title\n2,Dune\n", "items.csv": "barcode,item_number,record,owner\nB20,20,2,EAST\n"})
	_, err := ingesttest.Importer(p.runner.Store).Import(t.Context(), catalog.ImportSettings{Source: "Our Koha"}, folder)
	check(t, err)
	p.sync()
	p.koha.lend(102, 20)
	p.refresh()
	p.expect(`SELECT barcode FROM items WHERE on_loan`, "(B10)", "(B20)")
}

func TestARecordThatCannotBeReadIsRejectedAlone(t *testing.T) {
	p := newPair(t)
	p.koha.maxPage = 2
	p.koha.addTitle(4, `Broken</subfield></datafield></record><record><leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Walden`)
	p.koha.intercept = func(w http.ResponseWriter, r *http.Request, list string) bool {
		whole := httptest.NewRecorder()
		p.koha.serveList(whole, r, list)
		fmt.Fprint(w, strings.ReplaceAll(whole.Body.String(), ">777<", ">ocm777<"))
		return true
	}
	report, err := p.run(p.config.Connection(0), connection.Options{})
	if err != nil || len(report.Rejects) != 1 || !strings.Contains(report.Rejects[0].Cause, "no biblionumber") {
		t.Errorf("rejects %v, error %v", report.Rejects, err)
	}
	p.expect(titles, "(1,Emma)", "(2,Dune)", "(3,Kyōto)", "(4,Walden)")
}
