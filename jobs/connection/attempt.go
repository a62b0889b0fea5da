package connection

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"laurel/db/catalog"
)

const (
	maxRedirects = 5
	maxErrorBody = 64 << 10
)

// attempt sends a request once. An error that another attempt cannot mend is of the kind catalog.Invalid.
func (c Client) attempt(ctx context.Context, request Request, save saver) (Reply, error) {
	timeout := cmp.Or(c.Timeout, defaultTimeout)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	reply, err := c.exchange(ctx, request, save)
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err // its message quotes the query string
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case err != nil && ctx.Err() != nil:
		err = fmt.Errorf("the server did not answer within %s", timeout)
	case untrusted:
		err = catalog.Errorf(catalog.Invalid, "%v", err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the reply was cut off")
	}
	return reply, err
}

func (c Client) exchange(ctx context.Context, request Request, save saver) (Reply, error) {
	outgoing, err := request.build(ctx)
	if err != nil {
		return Reply{}, catalog.Errorf(catalog.Invalid, "the address is not a valid URL")
	}
	secrets := c.secretsOf(request)
	confidential := request.Form != nil || slices.ContainsFunc(secrets, func(s Secret) bool { return !s.Empty() })
	client := http.Client{CheckRedirect: func(next *http.Request, earlier []*http.Request) error {
		next.Header.Del("Referer")
		return checkRedirect(outgoing.URL, next.URL, len(earlier), confidential)
	}}
	response, err := client.Do(outgoing)
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close()

	if response.StatusCode/100 != 2 {
		body, _ := io.ReadAll(io.LimitReader(response.Body, maxErrorBody)) // the status says enough without it
		return Reply{}, &StatusError{response.StatusCode, []byte(Redact(string(body), secrets...)), parseRetryAfter(response.Header)}
	}
	limit := cmp.Or(c.MaxReply, defaultMaxReply)
	tooLarge := catalog.Errorf(catalog.Invalid, "the reply is larger than the limit of %d bytes", limit)
	if response.ContentLength > limit {
		return Reply{}, tooLarge
	}
	saved, err := save(http.MaxBytesReader(nil, response.Body, limit))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return Reply{}, tooLarge
	}
	if err == nil && request.Check != nil {
		err = request.Check(saved)
	}
	return Reply{Status: response.StatusCode, Header: response.Header}, err
}

func (r Request) build(ctx context.Context) (*http.Request, error) {
	method, header := http.MethodGet, http.Header{"User-Agent": {"Laurel"}}
	if r.Form != nil {
		method = http.MethodPost
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	maps.Copy(header, r.Header)
	request, err := http.NewRequestWithContext(ctx, method, r.URL, strings.NewReader(r.Form.Encode()))
	if err == nil {
		request.Header = header
	}
	return request, err
}

// checkRedirect keeps a confidential request on its own host and port, except that it may move from HTTP to HTTPS.
func checkRedirect(from, to *url.URL, redirects int, confidential bool) error {
	sameOrigin := from.Scheme == to.Scheme && strings.EqualFold(from.Host, to.Host)
	upgraded := to.Scheme == "https" && to.Port() == "" && from.Port() == "" && strings.EqualFold(from.Hostname(), to.Hostname())
	switch {
	case redirects > maxRedirects:
		return catalog.Errorf(catalog.Invalid, "the server redirected more than %d times", maxRedirects)
	case confidential && !sameOrigin && !upgraded:
		return catalog.Errorf(catalog.Invalid, "the server redirected to %s://%s, and credentials are sent only to the address given; "+
			"if that is the right one, give it instead", to.Scheme, to.Host)
	}
	return nil
}
