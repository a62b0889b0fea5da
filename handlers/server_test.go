package handlers_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/assets"
	"laurel/db/catalog"
	"laurel/handlers"
)

type routes func(*handlers.Router)

func (f routes) Routes(r *handlers.Router) { f(r) }

func newServer(log io.Writer, add routes) *handlers.Server {
	return handlers.New(handlers.Config{Log: slog.New(slog.NewTextHandler(log, nil))}, add)
}

func ask(t *testing.T, s http.Handler, method, path string, body io.Reader, header ...string) *httptest.ResponseRecorder {
	t.Helper()
	request, response := httptest.NewRequestWithContext(t.Context(), method, path, body), httptest.NewRecorder()
	for i := 0; i < len(header); i += 2 {
		request.Header.Set(header[i], header[i+1])
	}
	s.ServeHTTP(response, request)
	return response
}

func TestErrorsGetTheirStatusAndKeepTheirSecrets(t *testing.T) {
	for _, c := range []struct {
		fail   func() error
		status int
		says   string
	}{
		{func() error { return catalog.Errorf(catalog.Invalid, "bad <input>") }, 400, "Bad &lt;input&gt;."},
		{func() error { return fmt.Errorf("secret: %w", catalog.Errorf(catalog.Conflict, "taken")) }, 409, "Taken."},
		{func() error { return catalog.Errorf(catalog.Unavailable, "slow") }, 503, "Slow."},
		{func() error { return fmt.Errorf("secret: %w", context.DeadlineExceeded) }, 503, "try again"},
		{func() error { return catalog.Errorf(catalog.Internal, "secret") }, 500, "has been logged"},
		{func() error { return errors.New("secret") }, 500, "has been logged"},
		{func() error { panic("secret") }, 500, "has been logged"},
	} {
		var log bytes.Buffer
		s := newServer(&log, func(r *handlers.Router) { r.Read("/*", func(echo.Context) error { return c.fail() }) })
		page, api := ask(t, s, "GET", "/page?q=private", nil), ask(t, s, "GET", "/api/x", nil)
		if page.Code != c.status || !strings.Contains(page.Body.String(), c.says) || strings.Contains(page.Body.String(), "secret") {
			t.Errorf("want %d saying %q; got %d: %s", c.status, c.says, page.Code, page.Body)
		}
		if !strings.HasPrefix(api.Body.String(), fmt.Sprintf(`{"status":%d,"error":`, c.status)) || strings.Contains(api.Body.String(), "secret") {
			t.Errorf("want %d as JSON; got %s", c.status, api.Body)
		}
		if strings.Contains(log.String(), "private") || (c.status == 500 && !strings.Contains(log.String(), "secret")) {
			t.Errorf("the log should have the cause and not the query: %s", &log)
		}
		if policy := page.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("the policy is %q", policy)
		}
	}
}

func TestBodiesAreLimited(t *testing.T) {
	s := newServer(io.Discard, func(r *handlers.Router) {
		drain := func(c echo.Context) error {
			_, err := io.Copy(io.Discard, c.Request().Body)
			return err
		}
		r.POST("/form", drain)
		r.POST("/upload", drain)
		r.AllowUpload("/upload", 3<<20)
	})
	for _, c := range []struct {
		path         string
		size, status int
	}{{"/form", 1 << 20, 200}, {"/form", 1<<20 + 1, 413}, {"/upload", 3 << 20, 200}, {"/upload", 3<<20 + 1, 413}} {
		declared := bytes.NewReader(make([]byte, c.size))
		streamed := io.MultiReader(bytes.NewReader(make([]byte, c.size)))
		for _, body := range []io.Reader{declared, streamed} {
			if got := ask(t, s, "POST", c.path, body).Code; got != c.status {
				t.Errorf("%d bytes to %s as %T: status %d, want %d", c.size, c.path, body, got, c.status)
			}
		}
	}
}

func TestFragmentOrPage(t *testing.T) {
	s := newServer(io.Discard, func(r *handlers.Router) {
		r.Read("/", func(c echo.Context) error { return handlers.RenderEither(c, 200, templ.Raw("page"), templ.Raw("part")) })
	})
	for htmx, want := range map[string]string{"": "page", "true": "part"} {
		got := ask(t, s, "GET", "/", nil, "HX-Request", htmx)
		if got.Body.String() != want || got.Header().Get("Vary") != "HX-Request" {
			t.Errorf("got %q varying by %q, want %q", got.Body, got.Header().Get("Vary"), want)
		}
	}
}

func TestAssets(t *testing.T) {
	s := newServer(io.Discard, func(*handlers.Router) {})
	plain := ask(t, s, "GET", assets.URL("base.css"), nil, "Accept-Encoding", "gzip;q=0")
	if !strings.Contains(plain.Header().Get("Cache-Control"), "immutable") || !strings.Contains(plain.Body.String(), ".button") {
		t.Errorf("got %v", plain.Header())
	}
	reader, err := gzip.NewReader(ask(t, s, "GET", assets.URL("base.css"), nil, "Accept-Encoding", "br, gzip").Body)
	if err != nil {
		t.Fatal(err)
	}
	if unpacked, _ := io.ReadAll(reader); !bytes.Equal(unpacked, plain.Body.Bytes()) {
		t.Error("the compressed file differs")
	}
	if old := ask(t, s, "GET", "/assets/base.0123456789.css", nil); old.Code != 200 || old.Header().Get("Cache-Control") != "no-cache" {
		t.Errorf("another version's address: %d %v", old.Code, old.Header())
	}
	if got := ask(t, s, "GET", "/assets/../assets.go", nil).Code; got != 404 {
		t.Errorf("a file that is no asset: status %d", got)
	}
}

func TestShutdownLetsARequestFinish(t *testing.T) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	closing := closeSignal{listener, make(chan struct{})}
	s := newServer(io.Discard, func(r *handlers.Router) {
		r.Read("/", func(c echo.Context) error {
			stop()
			<-closing.closed
			return errors.Join(c.Request().Context().Err(), c.String(200, "finished"))
		})
	})
	served := make(chan error)
	go func() { served <- s.Serve(ctx, closing) }()

	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+listener.Addr().String(), nil)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close(), <-served); err != nil || string(body) != "finished" {
		t.Errorf("got %q, %v", body, err)
	}
}

type closeSignal struct {
	net.Listener
	closed chan struct{}
}

func (l closeSignal) Close() error {
	close(l.closed)
	return l.Listener.Close()
}
