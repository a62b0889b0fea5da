package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"
)

const (
	facetsRoute  = "/search/facets"
	suggestRoute = "/search/suggestions"
)

// site is a running "laurel serve".
type site struct {
	origin string
	client *http.Client
}

// response is a whole answer, and how long it took to arrive.
type response struct {
	status int
	body   []byte
	took   time.Duration
}

// serve runs work against a new server, and returns that server's peak memory.
func (b *bench) serve(ctx context.Context, work func(*site) error) (byteSize, error) {
	address, err := freeAddress(ctx, b.Port)
	if err != nil {
		return 0, err
	}
	serving, stop := context.WithCancel(ctx)
	defer stop()
	p, err := b.start(serving, "serve", "--listen", address, "--no-jobs", "--rate-limit", "0")
	if err != nil {
		return 0, err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: b.Clients + 1}
	s := &site{origin: "http://" + address, client: &http.Client{Transport: transport, Timeout: time.Minute}}
	err = s.warmUp(ctx, p)
	if err == nil {
		err = b.inDatabase(laurelDatabase, func(pool *sqlx.DB) error { return awaitIdle(ctx, pool) })
	}
	if err == nil {
		err = work(s)
	}
	transport.CloseIdleConnections()
	stop()
	<-p.done
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%w\nThe end of the server's log:\n%s", err, p.output.Bytes()[max(0, p.output.Len()-2000):])
	}
	return p.peak, err
}

// freeAddress fails if the port is taken, so that nobody else's server is ever measured.
func freeAddress(ctx context.Context, port int) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// warmUp waits for the server, and has it load its badges' scores with a query that is never measured.
func (s *site) warmUp(ctx context.Context, p *process) error {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		if _, err := s.fetch(ctx, "/healthz"); err == nil {
			for _, v := range variants {
				if _, err := s.get(ctx, searchPath(v.route, "life OR world", v.parameters)); err != nil {
					return err
				}
			}
			return nil
		}
		select {
		case <-p.done:
			return errors.New("the server ended as it started")
		case <-time.After(50 * time.Millisecond):
		}
	}
	return errors.New("the server did not answer within a minute")
}

// awaitIdle waits while a server that has just started reads its index ahead.
func awaitIdle(ctx context.Context, pool *sqlx.DB) error {
	const busySQL = `SELECT EXISTS (SELECT FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()
		AND (state <> 'idle' OR state_change > now() - interval '200 milliseconds'))`
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		var busy bool
		if err := pool.GetContext(ctx, &busy, busySQL); err != nil || !busy {
			return err
		}
	}
	return errors.New("the database was still busy a minute after the server started")
}

func (s *site) get(ctx context.Context, path string) (r response, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.origin+path, nil)
	if err != nil {
		return r, err
	}
	if route := request.URL.Path; route == facetsRoute || route == suggestRoute {
		request.Header.Set("HX-Request", "true")
	}
	r.took, err = timed(func() error {
		answer, err := s.client.Do(request)
		if err != nil {
			return err
		}
		r.status = answer.StatusCode
		r.body, err = io.ReadAll(answer.Body)
		return errors.Join(err, answer.Body.Close())
	})
	return r, err
}

// fetch is get, for a request that has to succeed.
func (s *site) fetch(ctx context.Context, path string) (response, error) {
	r, err := s.get(ctx, path)
	if err == nil && r.status != http.StatusOK {
		err = fmt.Errorf("GET %s: status %d", path, r.status)
	}
	return r, err
}

// errRefused is the answer to a search that would read more than its budget.
var errRefused = errors.New("the search was refused")

// answer is a page of results from the JSON API.
type answer struct {
	Total   int  `json:"total"`
	Exact   bool `json:"total_is_exact"`
	Results []struct {
		ID    string `json:"id"`
		Title string `json:"title"`
	} `json:"results"`

	took time.Duration
}

func (a answer) ids() (ids []string) {
	for _, result := range a.Results {
		ids = append(ids, result.ID)
	}
	return ids
}

// search asks the JSON API.
func (s *site) search(ctx context.Context, text, parameters string) (answer, error) {
	r, err := s.fetch(ctx, searchPath("/api/v1/search", text, parameters))
	a := answer{took: r.took}
	switch {
	case r.status == http.StatusBadRequest:
		return a, fmt.Errorf("%w: %s", errRefused, bytes.TrimSpace(r.body))
	case err != nil:
		return a, err
	}
	err = json.Unmarshal(r.body, &a)
	return a, err
}

func searchPath(route, text, parameters string) string {
	path := route + "?q=" + url.QueryEscape(text)
	if parameters != "" {
		path += "&" + parameters
	}
	return path
}
