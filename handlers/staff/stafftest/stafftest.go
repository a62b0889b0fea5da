// Package stafftest serves the whole site to a test, and signs staff in to it.
package stafftest

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/jobs"
)

// Password is the password of every account that AddUser makes.
const Password = "shelve the quartos"

// Site is the site on a loopback port, for as long as its test lasts.
type Site struct {
	URL   string
	Store *db.Store
	t     testing.TB
}

// Serve starts the site.
func Serve(t testing.TB, config site.Config) *Site {
	t.Helper()
	if config.Log == nil {
		config.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	}
	server := httptest.NewServer(site.New(config))
	t.Cleanup(server.Close)
	return &Site{URL: server.URL, Store: config.Store, t: t}
}

// RunJobs starts the runner, on the real clock.
func (s *Site) RunJobs(tasks ...jobs.Task) {
	s.t.Helper()
	runner := jobs.Runner{Store: s.Store, Zone: time.UTC, Now: time.Now, Log: slog.New(slog.DiscardHandler), Tasks: tasks}
	stop, err := runner.Start(s.t.Context())
	must(s.t, err)
	s.t.Cleanup(stop)
}

// AddUser makes an account at the library with the given code, or at the top one for "", and returns its name.
func (s *Site) AddUser(name string, role catalog.Role, code string) string {
	s.t.Helper()
	tree, err := s.Store.Libraries(s.t.Context())
	must(s.t, err)
	library, _ := tree.ByCode(code)
	if code == "" {
		library = tree.Top()
	}
	_, err = s.Store.AddUser(s.t.Context(), catalog.User{Name: name, Role: role, Library: library.ID}, Password)
	must(s.t, err)
	return name
}

// Browser is a browser that has signed in as the named user.
func (s *Site) Browser(name string, options browsertest.Options) *browsertest.Browser {
	s.t.Helper()
	b := browsertest.New(s.t, s.URL, options)
	b.Visit("/staff/login")
	b.Type("#username", name)
	b.Type("#password", Password)
	b.Follow("main button")
	b.Wait(".staff-nav")
	return b
}

// Client is a plain HTTP client that keeps cookies, sends the form token and follows no redirect.
type Client struct {
	Token string // the form token
	site  *Site
	http  *http.Client
}

// Stranger is a client that has not signed in.
func (s *Site) Stranger() *Client {
	s.t.Helper()
	jar, err := cookiejar.New(nil)
	must(s.t, err)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	c := &Client{site: s, http: &http.Client{Jar: jar, CheckRedirect: stay}}
	c.Token = c.Get("/staff/login").Find("[name=_csrf]").AttrOr("value", "")
	return c
}

// Client is a client that has signed in as the named user.
func (s *Site) Client(name string) *Client {
	s.t.Helper()
	c := s.Stranger()
	if page := c.Post("/staff/login", url.Values{"username": {name}, "password": {Password}}); page.Status != http.StatusSeeOther {
		s.t.Fatalf("signing in as %s: status %d", name, page.Status)
	}
	return c
}

// Page is a response.
type Page struct {
	*goquery.Document
	Status int
	Header http.Header
	Body   string
}

// Words is the text of the elements that a selector finds, with single spaces.
func (p Page) Words(selector string) string {
	texts := p.Find(selector).Map(func(_ int, s *goquery.Selection) string { return s.Text() })
	return strings.Join(strings.Fields(strings.Join(texts, " ")), " ")
}

// Form is what a browser would send of the first form that a selector finds, with some fields changed: name, value, name, value…
func (p Page) Form(selector string, changes ...string) url.Values {
	values := url.Values{}
	for _, control := range p.Find(selector).First().Find("input[name], select, textarea").EachIter() {
		name, value := control.AttrOr("name", ""), control.AttrOr("value", "")
		switch {
		case control.Is("[type=checkbox], [type=radio]") && !control.Is("[checked]"):
			continue
		case control.Is("textarea"):
			value = control.Text()
		case control.Is("select"):
			option := control.Find("option[selected]").AddSelection(control.Find("option")).First()
			value = option.AttrOr("value", option.Text())
		}
		values.Add(name, value)
	}
	for i := 0; i < len(changes); i += 2 {
		values.Set(changes[i], changes[i+1])
	}
	return values
}

// Get asks for a path.
func (c *Client) Get(path string) Page {
	c.site.t.Helper()
	return c.Do(http.MethodGet, path, nil, http.Header{})
}

// Post sends a form.
func (c *Client) Post(path string, form url.Values) Page {
	c.site.t.Helper()
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "X-Csrf-Token": {c.Token}}
	return c.Do(http.MethodPost, path, strings.NewReader(form.Encode()), header)
}

// Upload sends a form with one file.
func (c *Client) Upload(path, field, filename, content string) Page {
	t := c.site.t
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	must(t, form.WriteField("_csrf", c.Token))
	file, err := form.CreateFormFile(field, filename)
	must(t, err)
	_, err = io.WriteString(file, content)
	must(t, errors.Join(err, form.Close()))
	return c.Do(http.MethodPost, path, &body, http.Header{"Content-Type": {form.FormDataContentType()}})
}

// Do sends a request with just the given headers, and the cookies.
func (c *Client) Do(method, path string, body io.Reader, header http.Header) Page {
	t := c.site.t
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, c.site.URL+path, body)
	must(t, err)
	request.Header = header.Clone()
	response, err := c.http.Do(request)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	must(t, err)
	document, err := goquery.NewDocumentFromReader(strings.NewReader(string(text)))
	must(t, err)
	return Page{document, response.StatusCode, response.Header, string(text)}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
