package sushi_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/ingest/sushi"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

const key = "never/shown"

// reply is one of a stand-in's answers. In its body, MONTH is the month that was asked for.
type reply struct {
	status     int
	body       string
	retryAfter string
}

const (
	items5 = `{"Title": "Emma", "Platform": "Shelf", "Data_Type": "Book", "Performance": [
		{"Period": {"Begin_Date": "MONTH-01", "End_Date": "MONTH-28"}, "Instance": [{"Metric_Type": "Total_Item_Requests", "Count": 5}]}]}`
	items51 = `{"Title": "Emma", "Platform": "Shelf", "Attribute_Performance": [{"Data_Type": "Book", "Performance": {"Total_Item_Requests": {"MONTH": 7}}}]}`
)

func report(release, exceptions, items string) reply {
	return reply{status: http.StatusOK, body: `{"Report_Header": {"Report_ID": "TR", "Release": "` + release + `", "Exceptions": [` + exceptions + `]}, "Report_Items": [` + items + `]}`}
}

func exception(code int) string {
	return fmt.Sprintf(`{"Code": %d, "Message": "As it says", "Data": "for api_key=%s"}`, code, key)
}

// standIn is a SUSHI service written from the Code of Practice, and a catalogue that fetches from it.
type standIn struct {
	*testing.T
	runner   connection.Runner
	platform sushi.Platform
	now      time.Time
	waited   time.Duration

	mutex    sync.Mutex
	path     string             // of its one report
	usual    reply              // for a month without a script
	script   map[string][]reply // by month; the last reply repeats
	requests []string           // the months asked for at path
	query    string             // of the last request
}

func newStandIn(t *testing.T) *standIn {
	t.Parallel()
	s := &standIn{T: t, now: time.Date(2026, 4, 10, 0, 0, 0, 0, time.UTC), path: "/sushi/reports/tr", usual: report("5", "", items5)}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.platform = sushi.Platform{URL: server.URL + "/sushi/reports/", Since: "2026-01", CustomerID: connection.NewSecret("20"), APIKey: connection.NewSecret(key)}
	s.platform.Client.Sleep = func(_ context.Context, delay time.Duration) error {
		s.waited += delay
		return nil
	}
	s.runner = connection.Runner{Store: dbtest.New(t), Zone: time.UTC, Now: func() time.Time { return s.now }}
	return s
}

func (s *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r.URL.Path != s.path {
		http.NotFound(w, r)
		return
	}
	month, answer := r.URL.Query().Get("begin_date")[:7], s.usual
	s.requests, s.query = append(s.requests, month[5:]), r.URL.RawQuery
	if script := s.script[month]; len(script) > 0 {
		answer, s.script[month] = script[0], script[min(1, len(script)-1):]
	}
	if answer.status == 0 {
		<-r.Context().Done()
		return
	}
	w.Header().Set("Retry-After", answer.retryAfter)
	w.WriteHeader(answer.status)
	fmt.Fprint(w, strings.ReplaceAll(answer.body, "MONTH", month))
}

func (s *standIn) run(options connection.Options) (catalog.ImportReport, error) {
	s.Helper()
	s.requests, s.waited = nil, 0
	c, err := s.platform.Connection(0)
	if err != nil {
		s.Fatal(err)
	}
	report, err := s.runner.Run(s.Context(), c, options)
	history := s.selectText(`SELECT concat((SELECT string_agg(i::text, '') FROM imports i), (SELECT string_agg(r::text, '') FROM connection_runs r),
		(SELECT string_agg(c::text, '') FROM connections c))`)
	if shown := fmt.Sprint(report, err, history); strings.Contains(shown, "never") {
		s.Errorf("the key shows in %s", shown)
	}
	return report, err
}

func (s *standIn) selectText(query string) (text string) {
	s.Helper()
	if err := s.runner.Store.Pool().GetContext(s.Context(), &text, query); err != nil {
		s.Fatal(err)
	}
	return text
}

// sync runs once, and checks the months that it asked for and the use that is then stored.
func (s *standIn) sync(asked, stored string) error {
	s.Helper()
	_, err := s.run(connection.Options{})
	got := s.selectText(`SELECT coalesce(string_agg(to_char(month, 'MM:') || count, ' ' ORDER BY month), '') FROM online_batches JOIN online_usage ON batch_id = id`)
	if requests := strings.Join(s.requests, " "); requests != asked || got != stored {
		s.Errorf("asked for %q and stored %q, want %q and %q; error %v", requests, got, asked, stored, err)
	}
	return err
}

func (s *standIn) succeeds(err error) {
	s.Helper()
	if err != nil {
		s.Error(err)
	}
}

func TestMonthByMonth(t *testing.T) {
	s := newStandIn(t)
	s.succeeds(s.sync("01 02 03", "01:5 02:5 03:5"))
	want := "api_key=never%2Fshown&attributes_to_show=Data_Type%7CAccess_Type%7CAccess_Method&begin_date=2026-03-01&customer_id=20&end_date=2026-03-31"
	if s.query != want {
		t.Errorf("the query is %s", s.query)
	}
	s.succeeds(s.sync("", "01:5 02:5 03:5"))

	s.now, s.path, s.usual = s.now.AddDate(0, 1, 0), "/sushi/r51/reports/tr", report("5.1", "", items51)
	s.succeeds(s.sync("04", "01:5 02:5 03:5 04:7"))
	if !strings.Contains(s.query, "attributes_to_show=Access_Type%7CAccess_Method&") {
		t.Errorf("the query is %s", s.query)
	}
}

func TestMonthsWithoutFullUsage(t *testing.T) {
	s := newStandIn(t)
	s.platform.Since = "2025-10"
	s.script = map[string][]reply{
		"2025-10": {{status: http.StatusBadRequest, body: exception(3020)}},
		"2025-11": {report("5", exception(3032), "")},
		"2025-12": {report("5", exception(3030), "")},
		"2026-01": {report("5", exception(3040), items5)},
		"2026-02": {report("5", exception(3030)+","+exception(3031), ""), s.usual},
		"2026-03": {report("5", exception(3030), ""), s.usual},
	}
	s.succeeds(s.sync("10 11 12 01 02 03", "01:5"))
	s.succeeds(s.sync("01 02", "01:5 02:5"))
	s.now = s.now.AddDate(0, 0, 20)
	s.succeeds(s.sync("03", "01:5 02:5 03:5"))
	s.succeeds(s.sync("", "01:5 02:5 03:5"))
}

func TestQueuedAndRateLimited(t *testing.T) {
	s := newStandIn(t)
	queued := reply{status: http.StatusAccepted, body: exception(1011)}
	postponedBy := func(err error, want time.Duration) {
		t.Helper()
		if p, ok := errors.AsType[*connection.Postponed](err); !ok || p.Delay != want {
			t.Errorf("got %#v, want a postponement of %v", err, want)
		}
	}
	s.script = map[string][]reply{"2026-01": {queued, {status: http.StatusAccepted, retryAfter: "30"}, s.usual}, "2026-02": {queued}, "2026-03": {queued}}
	postponedBy(s.sync("01 01 01 02 02 02 02 02 02 03", "01:5"), 15*time.Minute)

	s.script = map[string][]reply{"2026-02": {{http.StatusTooManyRequests, exception(1020), "7200"}}}
	postponedBy(s.sync("02", "01:5"), 2*time.Hour)
	s.script = map[string][]reply{"2026-02": {{status: http.StatusOK, body: exception(1020)}}}
	postponedBy(s.sync("02 02 02", "01:5"), 6*time.Hour)

	s.script = map[string][]reply{"2026-02": {{http.StatusTooManyRequests, exception(1020), "45"}, s.usual}}
	s.succeeds(s.sync("02 02 03", "01:5 02:5 03:5"))
	if s.waited != 45*time.Second {
		t.Errorf("waited %v", s.waited)
	}
}

func TestFaults(t *testing.T) {
	s := newStandIn(t)
	s.platform.Client.Timeout = 2 * time.Second
	fails := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	s.script = map[string][]reply{"2026-01": {{status: http.StatusUnauthorized, body: exception(2020)}}}
	fails(s.sync("01", ""), "401 Unauthorized: exception 2020")
	s.script = map[string][]reply{"2026-01": {{status: http.StatusOK, body: "<html>"}}, "2026-02": {{status: http.StatusOK}}}
	fails(s.sync("01 02", ""), "not a COUNTER report")

	cutOff := reply{status: http.StatusOK, body: s.usual.body[:len(s.usual.body)-2]}
	s.script = map[string][]reply{"2026-01": {cutOff}, "2026-02": {{}, cutOff, s.usual}}
	fails(s.sync("01 01 01 01 02 02 02 03", "02:5 03:5"), "TR for Jan 2026")
	s.script = nil
	s.succeeds(s.sync("01", "01:5 02:5 03:5"))
}

func TestTheShapesOfAnException(t *testing.T) {
	s := newStandIn(t)
	s.platform.Since, s.platform.Release = "3/1/2026", "5"
	notReady := exception(3031)
	for _, body := range []string{
		notReady, "\ufeff[" + notReady + "]", `{"Exception": ` + notReady + `}`, `{"exceptions": [` + notReady + `]}`, `{"code": "3031"}`, `{"Number": 3031}`,
		`{"message": "Usage Not Ready for Requested Dates"}`, `{"Report_Header": ` + notReady + `}`, `{"Report_Header": {"Exception": ` + notReady + `}}`,
		`{"body": ` + report("5", notReady, "").body + `}`, report("5", "", notReady).body, `{"Report_Header": {}, "Report_Items": null, "Exceptions": ` + notReady + `}`,
		fmt.Sprintf("%q", notReady), "3031: Usage Not Ready for Requested Dates",
	} {
		for _, status := range []int{http.StatusOK, http.StatusInternalServerError} {
			s.usual = reply{status: status, body: body}
			report, err := s.run(connection.Options{DryRun: true})
			if err != nil || len(s.requests) != 1 || !strings.Contains(fmt.Sprint(report.Notices), "Mar 2026 is not ready") {
				t.Errorf("%d %s: %v, %v", status, body, report.Notices, err)
			}
		}
	}
}

func TestPlatformsFile(t *testing.T) {
	t.Parallel()
	const header = "Name;Base URL;Release;Customer ID;API key;Library;Reports\n"
	for rows, want := range map[string]string{
		"Shelf;https://a.example/c5/r51/;;7;" + key + ";ELM;tr, ir\n;https://b.example/reports?api_key=" + key + ";5,1": "SUSHI Shelf ELM https://a.example/c5 SUSHI b.example https://b.example ",

		"A;https://a.example;4":                    "line 2: the release must be 5 or 5.1",
		"A;https://a.example;;;;;PR":               "line 2: the reports must be among",
		"A;" + key:                                 "line 2: the address must be a URL",
		"A;https://a.example;;1.23457E+15":         "line 2: a spreadsheet has rounded its customer_id",
		"A;https://a.example\nA;https://b.example": "line 3: an earlier line has the same name",
		"": "it lists no platform",
	} {
		all, err := sushi.ReadPlatforms(filepath.Join(ingesttest.Folder(t, map[string]string{"p.csv": header + rows}), "p.csv"), 0)
		var got string
		for _, c := range all {
			got += c.Name + " " + c.Address + " "
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) || strings.Contains(got, "never") {
			t.Errorf("%q: got %q, want %q", rows, got, want)
		}
	}
}
