package staff_test

import (
	"fmt"
	"html"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/openid"
	"laurel/handlers/staff/stafftest"
)

// signOnSite is a site with the administrator ada, and an identity provider on loopback.
type signOnSite struct {
	town
	provider *mockoidc.MockOIDC
}

func newSignOnSite(t *testing.T, adjust func(*openid.Provider)) signOnSite {
	t.Helper()
	w := town{t: t}
	provider, err := mockoidc.NewServer(nil)
	w.must(err)
	w.must(provider.AddMiddleware(askToConfirm))
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	w.must(err)
	w.must(provider.Start(listener, nil))
	t.Cleanup(func() { _ = provider.Shutdown() })
	// To a browser, localhost is another site than the catalogue's 127.0.0.1.
	provider.Server.Addr = strings.Replace(provider.Server.Addr, "127.0.0.1", "localhost", 1)

	ours := &openid.Provider{Label: "Town Hall", Issuer: provider.Issuer(), ClientID: provider.ClientID, ClientSecret: provider.ClientSecret}
	adjust(ours)
	w.Site = stafftest.Serve(t, site.Config{Store: dbtest.New(t), Provider: ours, Log: slog.New(slog.DiscardHandler)})
	w.AddUser("ada", catalog.RoleAdmin, "")
	return signOnSite{w, provider}
}

// askToConfirm gives the provider a page of its own, so that a browser's way back begins on another site.
func askToConfirm(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != mockoidc.AuthorizationEndpoint || r.URL.Query().Has("confirmed") {
			next.ServeHTTP(w, r)
			return
		}
		_, _ = fmt.Fprintf(w, `<!doctype html><link rel="icon" href="data:,"><a id="confirm" href="%s&amp;confirmed">Continue</a>`, html.EscapeString(r.URL.RequestURI()))
	})
}

// visitProvider begins a sign-in, with some of the request to the provider changed, and returns the path that leads back.
func (s signOnSite) visitProvider(client *stafftest.Client, user *mockoidc.MockUser, changes ...string) string {
	s.t.Helper()
	address, err := url.Parse(client.Get("/staff/login/oidc?next=//elsewhere.invalid").Header.Get("Location"))
	s.must(err)
	query := address.Query()
	same(s.t, "the PKCE method", query.Get("code_challenge_method"), "S256")
	query.Set("confirmed", "")
	for i := 0; i < len(changes); i += 2 {
		query.Set(changes[i], changes[i+1])
	}
	address.RawQuery = query.Encode()
	s.provider.QueueUser(user)
	request, err := http.NewRequestWithContext(s.t.Context(), http.MethodGet, address.String(), nil)
	s.must(err)
	response, err := new(http.Transport).RoundTrip(request)
	s.must(err)
	s.must(response.Body.Close())
	return strings.TrimPrefix(response.Header.Get("Location"), s.URL)
}

func (s signOnSite) signOn(user *mockoidc.MockUser, changes ...string) stafftest.Page {
	s.t.Helper()
	client := s.Stranger()
	page := client.Get(s.visitProvider(client, user, changes...))
	same(s.t, "signed in", client.Get("/staff").Status == http.StatusOK, page.Status == http.StatusSeeOther)
	return page
}

func (s signOnSite) addNoor(identity string) {
	_, err := s.Store.AddUser(s.t.Context(), catalog.User{Name: "noor", Role: catalog.RoleStaff, Library: 1, Identity: identity}, "")
	s.must(err)
}

func noorAtProvider() *mockoidc.MockUser {
	return &mockoidc.MockUser{Subject: "17", Email: "noor@library.example", EmailVerified: true, PreferredUsername: "nh"}
}

func TestSingleSignOnInABrowser(t *testing.T) {
	t.Parallel()
	s := newSignOnSite(t, func(*openid.Provider) {})
	b := s.Browser("ada", browsertest.Options{})
	b.CheckAccessibility()
	b.Screenshot("checklist")
	b.Visit("/staff/users/new")
	b.Type("#name", "noor")
	b.Select("#library", "ALL")
	b.Type("#identity", "Noor@library.example")
	b.CheckAccessibility()
	b.Screenshot("single-sign-on-user")
	b.Follow("#save")
	b.Follow(".staff-user button")

	b.Visit("/staff/account")
	b.CheckAccessibility()
	b.Screenshot("single-sign-on")
	s.provider.QueueUser(noorAtProvider())
	b.Follow("#single-sign-on")
	b.Follow("#confirm")
	same(t, "the page that was asked for", b.Location(), "/staff/account")
	says(t, b.Text("main"), "noor · Staff")
	says(t, b.Text("main"), "no password here")
}

func TestSingleSignOnLetsInOnlyTheAccountsOwner(t *testing.T) {
	t.Parallel()
	s := newSignOnSite(t, func(*openid.Provider) {})
	s.addNoor("noor@library.example")
	ada := s.Client("ada")
	same(t, "where a sign-in leads", s.signOn(noorAtProvider()).Header.Get("Location"), "/staff")
	same(t, "with no password", s.Stranger().Post("/staff/login", credentials("noor", "")).Status, http.StatusUnprocessableEntity)

	successor := &mockoidc.MockUser{Subject: "18", Email: "noor@library.example", EmailVerified: true}
	says(t, s.signOn(successor).Words(".notice"), "used by someone else")
	says(t, s.signOn(&mockoidc.MockUser{Subject: "17", Email: "noor@library.example"}).Words(".notice"), "not been verified")
	says(t, s.signOn(&mockoidc.MockUser{Subject: "19", Email: "patron@example.org", EmailVerified: true}).Words(".notice"), "no active account")
	says(t, s.signOn(&mockoidc.MockUser{Subject: "20", Email: "ada", EmailVerified: true}).Words(".notice"), "no active account")
	says(t, s.signOn(&mockoidc.MockUser{Subject: "21", Email: "noor@l\u0130brary.example", EmailVerified: true}).Words(".notice"), "no active account")
	log := ada.Get("/staff/audit/log.csv").Body
	says(t, log, ",noor,Sign-in,noor,signed in by single sign-on,")
	same(t, "the log names someone who has no account", strings.Contains(log, "patron"), false)

	edit := func(id, field, value string) stafftest.Page {
		return ada.Post("/staff/users/"+id, ada.Get("/staff/users/"+id).Form("main form", field, value))
	}
	says(t, edit("1", "identity", "NOOR@library.example").Words("#identity-error"), "Another account")
	edit("2", "identity", "")
	edit("2", "identity", "noor@library.example")
	same(t, "once the account is passed on", s.signOn(successor).Status, http.StatusSeeOther)
	edit("2", "disabled", "1")
	says(t, s.signOn(successor).Words(".notice"), "no active account")
}

func TestSingleSignOnRefusesAnAnswerThatIsNotForThisSignIn(t *testing.T) {
	t.Parallel()
	s := newSignOnSite(t, func(p *openid.Provider) { p.Claim = openid.Username })
	s.addNoor("nh")
	same(t, "another state", s.signOn(noorAtProvider(), "state", "other").Status, http.StatusForbidden)
	same(t, "another nonce", s.signOn(noorAtProvider(), "nonce", "other").Status, http.StatusBadGateway)
	same(t, "another PKCE challenge", s.signOn(noorAtProvider(), "code_challenge", "other").Status, http.StatusBadGateway)
	same(t, "no such claim", s.signOn(&mockoidc.MockUser{Subject: "17"}).Status, http.StatusBadGateway)

	client := s.Stranger()
	back := s.visitProvider(client, noorAtProvider())
	same(t, "in another browser", s.Stranger().Get(back).Status, http.StatusForbidden)
	same(t, "with no state at all", s.Stranger().Get("/staff/login/oidc/callback?code=1").Status, http.StatusForbidden)
	same(t, "in its own browser", client.Get(back).Status, http.StatusSeeOther)
	same(t, "a second time", client.Get(back).Status, http.StatusForbidden)
	says(t, client.Get(s.visitProvider(client, noorAtProvider())+"&error=access_denied").Words(".notice"), "cancelled")

	s.provider.FastForward(-time.Hour)
	same(t, "an expired token", s.signOn(noorAtProvider()).Status, http.StatusBadGateway)
}

func TestPasswordsWorkWhileTheProviderIsDown(t *testing.T) {
	t.Parallel()
	s := newSignOnSite(t, func(*openid.Provider) {})
	s.provider.QueueError(&mockoidc.ServerError{Code: http.StatusServiceUnavailable})
	client := s.Stranger()
	says(t, client.Get("/staff/login/oidc").Words(".notice"), "Signing in with Town Hall did not work")
	same(t, "with a password", s.Client("ada").Get("/staff").Status, http.StatusOK)
	same(t, "once it is back", client.Get("/staff/login/oidc").Status, http.StatusSeeOther)
}
