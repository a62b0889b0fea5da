package sushi

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/counter"
)

const (
	// The Code of Practice allows a service two minutes before it must queue the report, and many take longer.
	requestTimeout = 10 * time.Minute
	maxReport      = 2 << 30
)

// outcome is what a request came to. From noUsage on, each is graver than the last.
type outcome int

const (
	failed      outcome = iota // this month; others may work
	usage                      // a report with use in it
	partial                    // 3040, or 3031 with some use all the same
	noUsage                    // 3030
	tooOld                     // 3032
	notReady                   // 3031
	badDates                   // 3020, which platforms also send for the last two
	queued                     // 1011
	busy                       // 1000 and 1010
	rateLimited                // 1020
	unsupported                // there is no such report or release at the address
	refused                    // the credentials, so no other request would work
)

var outcomes = map[int]outcome{
	1000: busy, 1010: busy, 1011: queued, 1020: rateLimited, 1030: refused,
	2000: refused, 2010: refused, 2011: refused, 2020: refused, 2030: refused,
	3000: unsupported, 3010: unsupported, 3020: badDates, 3030: noUsage, 3031: notReady, 3032: tooOld, 3040: partial,
}

var outcomesByStatus = map[int]outcome{
	http.StatusAccepted: queued, http.StatusNoContent: noUsage, http.StatusTooManyRequests: rateLimited, http.StatusServiceUnavailable: busy,
	http.StatusUnauthorized: refused, http.StatusForbidden: refused, http.StatusNotFound: unsupported,
}

// answer is a service's answer to one request.
type answer struct {
	outcome    outcome
	hasItems   bool
	cause      error         // what the service said, or what went wrong
	retryAfter time.Duration // 0 if it did not say
	repeated   bool          // the client has already tried again, if that was worth doing
}

// attributes are the columns that Laurel's definitions of interest can use. Release 5.1 always has the data type, and refuses it here.
var attributes = map[string]map[string]string{
	release5:  {"TR": "Data_Type|Access_Type|Access_Method", "IR": "Data_Type|Access_Type|Access_Method", "DR": "Data_Type|Access_Method"},
	release51: {"TR": "Access_Type|Access_Method", "IR": "Access_Type|Access_Method", "DR": "Access_Method"},
}

func (s *source) address(release, report string, month catalog.Month) string {
	address, arguments := s.base, maps.Clone(s.arguments)
	if release == release51 {
		address.Path += "/r51"
	}
	address.Path += "/reports/" + strings.ToLower(report)
	arguments.Set("begin_date", month.Start(time.UTC).Format(time.DateOnly))
	arguments.Set("end_date", month.Add(1).Start(time.UTC).AddDate(0, 0, -1).Format(time.DateOnly))
	if shown := attributes[release][report]; shown != "" {
		arguments.Set("attributes_to_show", shown)
	}
	if report == "IR" {
		arguments.Set("include_parent_details", "True")
	}
	address.RawQuery = arguments.Encode()
	return address.String()
}

// request downloads a report to a file. The client repeats it after a fault in transmission, and after an HTTP status that asks for that.
func (s *source) request(ctx context.Context, address, path string) answer {
	var sent counter.Reply
	reply, err := s.client.Download(ctx, connection.Request{
		URL: address, Header: http.Header{"Accept": {"application/json"}},
		Check: func(io.Reader) (err error) {
			sent, err = inspectFile(path)
			return err
		},
		Final: func(refusal *connection.StatusError) bool {
			return !slices.Contains([]outcome{failed, busy, rateLimited}, judge(refusal.Status, inspectBody(refusal)).outcome)
		},
	}, path)
	if refusal, ok := errors.AsType[*connection.StatusError](err); ok {
		a := judge(refusal.Status, inspectBody(refusal))
		message := err.Error() // and not err itself, since the outcome decides whether the run is postponed
		if a.cause != nil {
			message += ": " + a.cause.Error()
		}
		return answer{outcome: a.outcome, cause: errors.New(message), retryAfter: refusal.RetryAfter, repeated: true}
	}
	if err != nil {
		return answer{cause: err}
	}
	a := judge(reply.Status, sent)
	seconds, _ := strconv.ParseUint(reply.Header.Get("Retry-After"), 10, 24)
	a.retryAfter = time.Duration(seconds) * time.Second
	if a.outcome == failed {
		a.cause = cmp.Or(a.cause, errors.New("the reply is not a COUNTER report; check the address"))
	}
	a.cause = cmp.Or(a.cause, errors.New("the server answered "+http.StatusText(reply.Status)))
	return a
}

func inspectFile(path string) (counter.Reply, error) {
	file, err := os.Open(path)
	if err != nil {
		return counter.Reply{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return counter.Reply{}, err
	}
	return counter.Inspect(file, info.Size())
}

// inspectBody finds the exceptions that came with an HTTP error. Nothing else in such a body is trusted.
func inspectBody(refusal *connection.StatusError) counter.Reply {
	sent, _ := counter.Inspect(bytes.NewReader(refusal.Body), int64(len(refusal.Body))) // a long one has been cut short
	return counter.Reply{Exceptions: sent.Exceptions}
}

// judge goes by the exceptions before the HTTP status, which many platforms set wrongly. Of several
// exceptions the gravest counts, so that "no usage" beside "not ready" does not close a month.
func judge(status int, sent counter.Reply) answer {
	a := answer{hasItems: sent.HasItems}
	var texts []string
	incomplete := false
	for _, e := range sent.Exceptions {
		a.outcome, texts = max(a.outcome, outcomes[e.Code]), append(texts, e.Text)
		incomplete = incomplete || outcomes[e.Code] == partial || outcomes[e.Code] == notReady
	}
	if texts != nil {
		a.cause = errors.New(strings.Join(texts, "; "))
	}
	switch {
	case sent.HasItems && incomplete:
		a.outcome = partial
	case sent.HasItems:
		a.outcome = usage
	case a.outcome != failed:
	case sent.IsReport && status == http.StatusOK:
		a.outcome = noUsage
	default:
		a.outcome = outcomesByStatus[status]
	}
	return a
}
