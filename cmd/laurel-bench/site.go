package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"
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
	if err := b.pickQueries(ctx); err != nil {
		return 0, err
	}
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
	if err = s.warmUp(ctx, p); err == nil {
		err = work(s)
	}
	transport.CloseIdleConnections()
	stop()
	<-p.done
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%w\nThe server's last words:\n%s", err, p.output.Bytes()[max(0, p.output.Len()-2000):])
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

func searchPath(route, text, parameters string) string {
	path := route + "?q=" + url.QueryEscape(text)
	if parameters != "" {
		path += "&" + parameters
	}
	return path
}
