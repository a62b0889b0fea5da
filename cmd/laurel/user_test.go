package main

import (
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/dbtest"
)

func TestUserCommands(t *testing.T) {
	url := dbtest.URL(t)
	l, store := onDatabase(t, url), dbtest.Open(t, url)
	accepts := func(name, password string) bool {
		return store.VerifyPassword(t.Context(), db.Attempt{Name: name, Password: password, At: time.Now()}) == nil
	}

	l.withStdin(" spaces count \r\n").ok("user", "add", "ada", "--role", "admin", "--password-stdin")
	_, madeUp, _ := strings.Cut(l.ok("user", "add", "sam", "--role", "staff", "--library", "all"), "Password: ")
	if !accepts("ada", " spaces count ") || !accepts("sam", strings.TrimSpace(madeUp)) {
		t.Error("a new account's password is refused")
	}
	l.expect(statusFailed, "user", "add", "ADA", "--role", "admin")
	l.expect(statusFailed, "user", "add", "vic", "--role", "staff", "--library", "MARS")
	l.expect(statusUsage, "user", "add", "vic", "--role", "staff")
	l.expect(statusFailed, "user", "disable", "ada")
	l.withStdin("password").refuses("too easy to guess", "user", "passwd", "sam", "--password-stdin")
	l.withStdin("Okonkwo2026").refuses("too easy to guess", "user", "add", "okonkwo", "--role", "admin", "--password-stdin")
	l.withStdin("short").expect(statusFailed, "user", "passwd", "sam", "--password-stdin")

	l.withStdin("a longer phrase").ok("user", "passwd", "sam", "--password-stdin")
	l.ok("user", "disable", "sam")
	const want = "NAME ROLE LIBRARY STATE LAST SIGN-IN ada admin ALL active never sam staff ALL disabled never"
	if got := strings.Join(strings.Fields(l.ok("user", "list")), " "); got != want || accepts("sam", "a longer phrase") {
		t.Errorf("after disabling sam: %q", got)
	}
	l.ok("user", "enable", "sam")
	if !accepts("sam", "a longer phrase") {
		t.Error("an enabled account's new password is refused")
	}
}
