package connection

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
)

// The defaults of a Client.
const (
	defaultTimeout     = 2 * time.Minute
	defaultMaxReply    = 64 << 20
	defaultAttempts    = 4
	defaultBackoff     = time.Second
	defaultLongestWait = 2 * time.Minute
)

// Client makes HTTP requests that are limited in time and size, and repeats those that may work
// another time. Its errors show no query string and no secret. The zero value is ready to use.
type Client struct {
	Secrets []Secret // are cut out of errors; with any, a redirect to another host is refused

	Timeout  time.Duration // for one attempt, to the reply's last byte; by default 2 minutes
	MaxReply int64         // bytes, after decompression; by default 64 MiB
	Attempts int           // by default 4
	Backoff  time.Duration // the wait before the second attempt, which then doubles; by default a second
	// LongestWait is the longest Retry-After to wait for, by default 2 minutes. A longer one gives a [Postponed] error.
	LongestWait time.Duration

	Sleep func(context.Context, time.Duration) error // for tests; may be nil
}

// Request is a GET, or a POST if it has a form.
type Request struct {
	URL    string
	Header http.Header
	Form   url.Values

	// Check, if it is set, is given the body of a successful reply. An error from
	// it means that the reply was cut off or garbled, and the request is repeated.
	Check func(body io.Reader) error
	// Final, if it is set, picks out refusals that are not to be repeated, whatever their status.
	Final func(*StatusError) bool
}

// Reply is a reply with a status from 200 to 299.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte // nil after Download
}

// StatusError is a reply with any other status.
type StatusError struct {
	Status     int
	Body       []byte        // its beginning, without secrets
	RetryAfter time.Duration // 0 if the server did not say
}

func (e *StatusError) Error() string {
	return strings.TrimSpace(fmt.Sprintf("the server answered %d %s", e.Status, http.StatusText(e.Status)))
}

// StatusOf is the status of the [StatusError] in err's chain, or 0.
func StatusOf(err error) int {
	if refusal, ok := errors.AsType[*StatusError](err); ok {
		return refusal.Status
	}
	return 0
}

// ParseURL reads a service's address. It refuses one with a password, since addresses are shown and stored.
func ParseURL(text string) (*url.URL, error) {
	address, err := url.Parse(strings.TrimSpace(text))
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "" {
		return nil, errors.New("the address must be a URL such as https://library.example.org")
	}
	if address.User != nil || strings.Contains(address.Path+address.Fragment, "@") {
		return nil, errors.New("the address must not hold a user name or password; docs/connections.md says where those go")
	}
	address.Fragment = ""
	return address, nil
}

// Do reads the reply into memory.
func (c Client) Do(ctx context.Context, request Request) (Reply, error) {
	var body []byte
	reply, err := c.repeat(ctx, request, func(from io.Reader) (_ io.Reader, err error) {
		body, err = io.ReadAll(from)
		return bytes.NewReader(body), err
	})
	if err == nil {
		reply.Body = body
	}
	return reply, err
}

// Download writes the reply to a file.
func (c Client) Download(ctx context.Context, request Request, path string) (Reply, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return Reply{}, err
	}
	reply, err := c.repeat(ctx, request, func(from io.Reader) (io.Reader, error) {
		size, err := io.Copy(io.NewOffsetWriter(file, 0), from)
		return io.NewSectionReader(file, 0, size), cmp.Or(err, file.Truncate(size))
	})
	return reply, cmp.Or(err, file.Close())
}

// saver stores a reply's body in place of any earlier attempt's, and returns a reader of what it stored.
type saver func(body io.Reader) (saved io.Reader, err error)

func (c Client) repeat(ctx context.Context, request Request, save saver) (Reply, error) {
	backoff := cmp.Or(c.Backoff, defaultBackoff)
	for attempt := 1; ; attempt++ {
		reply, err := c.attempt(ctx, request, save)
		if err == nil || ctx.Err() != nil {
			return reply, cmp.Or(ctx.Err(), err)
		}
		var retryAfter time.Duration
		if refusal, ok := errors.AsType[*StatusError](err); ok {
			retryAfter = refusal.RetryAfter
		}
		lastAttempt := attempt >= cmp.Or(c.Attempts, defaultAttempts)
		switch {
		case !request.worthRepeating(err):
			return Reply{}, c.explain(request, err)
		case retryAfter > cmp.Or(c.LongestWait, defaultLongestWait), retryAfter > 0 && lastAttempt:
			return Reply{}, &Postponed{retryAfter, c.explain(request, fmt.Errorf("%w, and asked for a wait of %s", err, retryAfter))}
		case lastAttempt && attempt > 1:
			return Reply{}, c.explain(request, fmt.Errorf("%w (tried %d times)", err, attempt))
		case lastAttempt:
			return Reply{}, c.explain(request, err)
		}
		if err := c.Wait(ctx, max(retryAfter, backoff)); err != nil {
			return Reply{}, err
		}
		backoff *= 2
	}
}

func (r Request) worthRepeating(err error) bool {
	refusal, ok := errors.AsType[*StatusError](err)
	if !ok {
		return catalog.KindOf(err) != catalog.Invalid
	}
	switch refusal.Status {
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError,
		http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return r.Final == nil || !r.Final(refusal)
	}
	return false
}

// explain names the request, without its query string.
func (c Client) explain(request Request, err error) error {
	address, _, _ := strings.Cut(request.URL, "?")
	return redactError(fmt.Errorf("%s: %w", address, err), c.secretsOf(request))
}

// secretsOf adds the request's own credentials, such as a token that was issued during the run.
func (c Client) secretsOf(request Request) []Secret {
	_, credentials, _ := strings.Cut(request.Header.Get("Authorization"), " ")
	return append([]Secret{NewSecret(credentials)}, c.Secrets...)
}

// Wait pauses, as between attempts.
func (c Client) Wait(ctx context.Context, delay time.Duration) error {
	if c.Sleep != nil {
		return c.Sleep(ctx, delay)
	}
	select {
	case <-time.After(delay):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// parseRetryAfter takes seconds or a date. A date is measured against the server's own clock, if the reply gives it.
func parseRetryAfter(header http.Header) time.Duration {
	value := strings.TrimSpace(header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 64); err == nil {
		return time.Duration(min(seconds, uint64(maxPostponement/time.Second))) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		return max(until.Sub(sent), 0)
	}
	return max(time.Until(until), 0)
}
