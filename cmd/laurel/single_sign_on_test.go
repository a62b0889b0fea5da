package main

import (
	"net/http"
	"net/http/cookiejar"
	"os"
	"path/filepath"
	"testing"

	"github.com/oauth2-proxy/mockoidc"

	"laurel/db/dbtest"
)

func TestSingleSignOnFromFlagsAndASecretFile(t *testing.T) {
	t.Parallel()
	provider, err := mockoidc.Run()
	check(t, err)
	t.Cleanup(func() { _ = provider.Shutdown() })
	secretFile := filepath.Join(t.TempDir(), "secret")
	check(t, os.WriteFile(secretFile, []byte(provider.ClientSecret+"\n"), 0o600))
	laurel := onDatabase(t, dbtest.URL(t)).withEnv("LAUREL_OIDC_CLIENT_SECRET_FILE="+secretFile, "LAUREL_OIDC_CLIENT_ID="+provider.ClientID)
	mustSay(t, laurel.expect(statusUsage, "serve").stderr, "needs both")
	laurel.ok("user", "add", "jane", "--role", "admin", "--identity", mockoidc.DefaultUser().Email)
	laurel.ok("backup", "-")

	s := laurel.serve("--no-jobs", "--oidc-issuer", provider.Issuer())
	jar, err := cookiejar.New(nil)
	check(t, err)
	_, home := s.get(&http.Client{Jar: jar}, "/staff/login/oidc")
	mustSay(t, home, "1 of 5 done")
}

func TestAnIssuerMustBeReachedSafely(t *testing.T) {
	for address, want := range map[string]bool{
		"https://id.example.org/realm": true, "http://127.0.0.1:9/oidc": true, "http://localhost:9": true,
		"http://id.example.org": false, "https://user:secret@id.example.org": false, "id.example.org": false,
	} {
		if isProtectedURL(address) != want {
			t.Errorf("%s: want %t", address, want)
		}
	}
}
