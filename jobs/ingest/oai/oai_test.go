package oai_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/oai"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

// standIn is a repository written from the OAI-PMH specification, and a catalogue that harvests it.
type standIn struct {
	*testing.T
	runner connection.Runner
	source oai.Source
	now    time.Time
	waits  []time.Duration

	mutex                       sync.Mutex
	granularity, deleted, forms string
	pages                       map[string][]string // the records of each set, a page at a time
	requests                    []url.Values        // for ListRecords
	// instead may answer the request for a page, and reports whether it has.
	instead func(w http.ResponseWriter, r *http.Request, page int) bool
}

func format(prefix, namespace string) string {
	return "<metadataFormat><metadataPrefix>" + prefix + "</metadataPrefix><metadataNamespace>" + namespace + "</metadataNamespace></metadataFormat>"
}

var dublinCore = format("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/")

func newStandIn(t *testing.T) *standIn {
	t.Parallel()
	s := &standIn{
		T: t, granularity: "YYYY-MM-DDThh:mm:ssZ", deleted: "persistent", forms: dublinCore + format("slim", "http://www.loc.gov/MARC21/slim"),
		now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC),
	}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.source.URL, _ = url.Parse(server.URL + "/oai?verb=Identify&apikey=never-shown")
	s.source.Client.Sleep = func(_ context.Context, delay time.Duration) error {
		s.waits = append(s.waits, delay)
		return nil
	}
	s.runner = connection.Runner{Store: dbtest.New(t), Zone: time.UTC, Now: func() time.Time { return s.now }}
	return s
}

func respond(w http.ResponseWriter, body string) bool {
	fmt.Fprint(w, `<?xml version="1.0"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>2026-03-01T12:00:00Z</responseDate>`+body+`</OAI-PMH>`)
	return true
}

func (s *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	arguments := r.URL.Query()
	switch verbs := arguments["verb"]; {
	case len(verbs) != 1 || !arguments.Has("apikey") || arguments.Has("resumptionToken") && len(arguments) != 3:
		respond(w, `<error code="badArgument"/>`)
	case verbs[0] == "Identify":
		respond(w, "<Identify><deletedRecord>"+s.deleted+"</deletedRecord><granularity>"+s.granularity+"</granularity></Identify>")
	case verbs[0] == "ListMetadataFormats":
		respond(w, "<ListMetadataFormats>"+s.forms+"</ListMetadataFormats>")
	case verbs[0] == "ListSets":
		respond(w, `<error code="noSetHierarchy"/>`)
	default:
		s.requests = append(s.requests, arguments)
		number, set, resumed := strings.Cut(arguments.Get("resumptionToken"), "& +")
		if !resumed {
			set = arguments.Get("set")
		}
		page, _ := strconv.Atoi(number)
		if s.instead == nil || !s.instead(w, r, page) {
			s.listRecords(w, set, page)
		}
	}
}

func (s *standIn) listRecords(w http.ResponseWriter, set string, page int) {
	pages, token := s.pages[set], "<resumptionToken/>"
	if len(pages) == 0 {
		respond(w, `<error code="noRecordsMatch">None</error>`)
		return
	}
	if page+1 < len(pages) {
		token = fmt.Sprintf("<resumptionToken>\n %d&amp; +%s\n</resumptionToken>", page+1, set)
	}
	respond(w, "<ListRecords>"+pages[page]+token+"</ListRecords>")
}

func header(identifier, status string) string {
	return "<header" + status + "><identifier>oai:x.org:" + identifier + "</identifier><datestamp>2026-02-01</datestamp></header>"
}

func gone(identifier string) string {
	return "<record>" + header(identifier, ` status="deleted"`) + "</record>"
}

// book has Koha's items.
func book(identifier, id, title string, barcodes ...string) string {
	fields := `<m:controlfield tag="001">` + id + `</m:controlfield><m:datafield tag="245" ind1="0" ind2="0"><m:subfield code="a">` + title + `</m:subfield></m:datafield>`
	for _, barcode := range barcodes {
		fields += `<m:datafield tag="952" ind1=" " ind2=" "><m:subfield code="a">ELM</m:subfield><m:subfield code="b">ELM</m:subfield>` +
			`<m:subfield code="y">BK</m:subfield><m:subfield code="p">` + barcode + `</m:subfield></m:datafield>`
	}
	return "<record>" + header(identifier, "") + `<metadata><m:record xmlns:m="http://www.loc.gov/MARC21/slim"><m:leader>00000nam a2200000 a 4500</m:leader>` +
		fields + "</m:record></metadata><about><identifier>other</identifier></about></record>"
}

func (s *standIn) run(options connection.Options, pages ...string) (catalog.ImportReport, error) {
	s.mutex.Lock()
	if s.source.Sets == nil {
		s.pages = map[string][]string{"": pages}
	}
	s.requests = nil
	s.mutex.Unlock()
	return s.runner.Run(s.Context(), s.source.Connection(0), options)
}

// sync harvests the pages, and checks the catalogue that results.
func (s *standIn) sync(want string, pages ...string) catalog.ImportReport {
	s.Helper()
	report, err := s.run(connection.Options{}, pages...)
	if err != nil {
		s.Fatal(err)
	}
	s.has(want)
	return report
}

func (s *standIn) has(want string) {
	s.Helper()
	var got string
	err := s.runner.Store.Pool().GetContext(s.Context(), &got, `
		SELECT coalesce(string_agg(concat_ws(':', code, description::json->'title'->>'proper',
			(SELECT string_agg(barcode, ',' ORDER BY barcode) FROM items WHERE record_id = r.id AND NOT withdrawn)), ' ' ORDER BY code), '')
		FROM records r JOIN record_details ON record_id = id`)
	if err != nil || got != want {
		s.Errorf("the catalogue has %q, want %q (%v)", got, want, err)
	}
}

func (s *standIn) askedFrom(want string) {
	s.Helper()
	if got := s.requests[len(s.requests)-1].Get("from"); got != want {
		s.Errorf("asked from %q, want %q", got, want)
	}
}

func TestChangesAndDeletions(t *testing.T) {
	s := newStandIn(t)
	s.sync("1:One:11,12 2:Two:21 c:No id", book("a", "1", "Old")+book("b", "2", "Two", "21"), "", book("c", "", "No id")+book("a", "1", "One", "11", "12")+gone("1"))
	if got := s.requests[0].Encode(); got != "apikey=never-shown&metadataPrefix=slim&verb=ListRecords" {
		t.Errorf("the first request is %s", got)
	}
	s.sync("1:One:11,12 2:Two:21 c:No id")
	s.askedFrom("2026-03-01T11:59:59Z")
	// An item moves, another goes, and a deletion names an identifier that is not its record's id.
	s.sync("1:One 2:Two:11,21", book("a", "1", "One")+book("b", "2", "Two", "11", "21")+gone("c"))
	// A record comes under a new identifier, and an identifier's record under a new id.
	s.sync("1:Renumbered 3:Two:11", book("z", "1", "Renumbered")+gone("a"), book("b", "3", "Two", "11"))

	s.granularity = "YYYY-MM-DD"
	s.sync("1:Renumbered", book("y", "4", "Brief"), gone("y")+gone("b"))
	if got := s.requests[0].Get("from"); got != "2026-02-28" {
		t.Errorf("asked from %q", got)
	}
}

func TestSets(t *testing.T) {
	s := newStandIn(t)
	s.source.Sets = []string{"b:c", "a"}
	s.pages = map[string][]string{"a": {book("1", "1", "Both"), book("2", "2", "Only")}, "b:c": {book("1", "1", "Both")}, "d": {book("3", "3", "Other")}}
	s.sync("1:Both 2:Only")
	s.pages["a"], s.pages["b:c"] = []string{book("1", "1", "Moved") + gone("2")}, []string{gone("1")}
	s.sync("1:Moved")
	s.source.Sets = []string{"d"}
	s.sync("1:Moved 3:Other")
}

func TestARepositoryThatDoesNotReportDeletions(t *testing.T) {
	s := newStandIn(t)
	s.deleted = "no"
	s.sync("1:One 2:Two 3:Three", book("1", "1", "One")+book("2", "2", "Two")+book("3", "3", "Three"))
	s.sync("1:One 2:Two 3:Three", book("1", "1", "One"))
	s.now = s.now.AddDate(0, 0, 7)
	s.sync("1:One 2:Two", book("1", "1", "One")+book("2", "2", "Damaged <b>"))
	s.askedFrom("")

	s.now = s.now.AddDate(0, 0, 7)
	s.sync("1:One 2:Two")
	s.now = s.now.AddDate(0, 0, 7)
	s.instead = func(w http.ResponseWriter, _ *http.Request, _ int) bool {
		return respond(w, "<ListRecords>"+book("1", "1", "One")+`<resumptionToken completeListSize="2"/></ListRecords>`)
	}
	s.sync("1:One 2:Two")
}

func TestADamagedRecordCostsOnlyItself(t *testing.T) {
	s := newStandIn(t)
	report := s.sync("1:Fish & chips 4:Café 6:Last", book("1", "1", "Fish & chips\x01")+book("2", "2", "a < b")+
		strings.Replace(book("3", "3", "Unclosed"), "</m:subfield></m:datafield></m:record></metadata>", "", 1)+
		book("4", "4", "Caf\xe9")+"<record>"+header("5", "")+"</record>"+book("6", "6", "<![CDATA[Last]]>"))
	if got := fmt.Sprint(report.Rejects); report.Rejected() != 3 || !strings.Contains(got, `"oai:x.org:3"`) {
		t.Errorf("rejected %s", got)
	}
}

func TestDublinCore(t *testing.T) {
	s := newStandIn(t)
	s.forms = format("mods", "http://www.loc.gov/mods/v3") + dublinCore
	s.sync("hdl/7:On lichens", "<record>"+header("hdl%2F7", "")+`<metadata><oai_dc:dc><dc:title>On lichens</dc:title><dc:creator>Moss, Ada</dc:creator>
		<dc:creator>Fern, Bo</dc:creator><dc:date>2019-05-01T10:00:00Z</dc:date><dc:date>1998</dc:date><dc:identifier>urn:isbn:0261102214</dc:identifier>
		<dc:identifier>https://example.org/7</dc:identifier><dc:language>en_US</dc:language><dc:subject>R&D&nbsp;</dc:subject></oai_dc:dc></metadata></record>`)
	var description string
	if err := s.runner.Store.Pool().GetContext(t.Context(), &description, `SELECT description FROM record_details`); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Moss, Ada", "Fern, Bo", `"year":1998`, "0261102214", `"ebook"`, `"eng"`, `R\u0026D`} {
		if !strings.Contains(description, want) {
			t.Errorf("no %s in %s", want, description)
		}
	}
	s.sync("", gone("hdl%2F7"))
}

func TestFaults(t *testing.T) {
	s := newStandIn(t)
	s.source.Client.Timeout = time.Second
	pages := []string{book("1", "1", "One"), book("2", "2", "Two")}
	status := func(code int, retryAfter string) func(http.ResponseWriter, *http.Request) {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", retryAfter)
			w.WriteHeader(code)
		}
	}
	body := func(text string) func(http.ResponseWriter, *http.Request) {
		return func(w http.ResponseWriter, _ *http.Request) { respond(w, text) }
	}
	for _, c := range []struct {
		name   string
		answer func(http.ResponseWriter, *http.Request) // for the second page
		err    string                                   // if it always does
		passes bool                                     // if it does once
	}{
		{"busy", status(http.StatusServiceUnavailable, "30"), "asked for a wait of 30s", true},
		{"refused", status(http.StatusForbidden, ""), "403 Forbidden", false},
		{"expired", body(`<error code="badResumptionToken">apikey=never-shown</error>`), "keeps refusing", true},
		{"looping", body("<ListRecords>" + pages[0] + "<resumptionToken>1&amp; +</resumptionToken></ListRecords>"), "loop", false},
		{"an error", body(`<error code="badVerb">No</error>`), "badVerb: No", false},
		{"cut off", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<OAI-PMH><ListRecords>"+pages[1]) }, "cut off", true},
		{"a web page", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>Sign in</html>") }, "not an OAI-PMH response", true},
		{"neither list nor error", body(""), "no list", true},
		{"slow", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, "", true},
	} {
		times := 0
		s.instead = func(w http.ResponseWriter, r *http.Request, page int) bool {
			if page == 0 || times == 0 {
				return false
			}
			times--
			c.answer(w, r)
			return true
		}
		if c.err != "" {
			times = -1
			_, err := s.run(connection.Options{}, pages...)
			if err == nil || !strings.Contains(err.Error(), c.err) || strings.Contains(err.Error(), "never-shown") {
				t.Errorf("%s: got %v, want %q", c.name, err, c.err)
			}
			if _, postponed := errors.AsType[*connection.Postponed](err); postponed != (c.name == "busy") {
				t.Errorf("%s: postponed is %v", c.name, postponed)
			}
		}
		if c.passes {
			times = 1
			if report, err := s.run(connection.Options{DryRun: true}, pages...); err != nil || report.Total(catalog.Records).Added != 2 {
				t.Errorf("%s, once: %+v, %v", c.name, report.Totals(), err)
			}
		}
	}
	if s.waits[0] != 30*time.Second {
		t.Errorf("waited %v", s.waits)
	}
	// Nothing was stored, and the cursor has not moved.
	s.has("")
	s.instead = nil
	s.sync("1:One", pages[0])
	s.askedFrom("")
}
