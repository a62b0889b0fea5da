package db_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
)

const secret = "café au lait"

var morning = time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)

func withAdmins(t *testing.T, names ...string) *db.Store {
	t.Helper()
	store := dbtest.New(t)
	for _, name := range names {
		if _, err := store.AddUser(t.Context(), catalog.User{Name: name, Role: catalog.RoleAdmin, Library: 1}, secret); err != nil {
			t.Fatal(err)
		}
	}
	return store
}

func throttled(err error) bool {
	_, is := errors.AsType[*db.Throttled](err)
	return is
}

func TestSessionsExpireAndAreStoredHashed(t *testing.T) {
	store := withAdmins(t, "ada")
	signIn := func() string {
		token, err := store.SignIn(t.Context(), db.Attempt{Name: "Ada", Password: "cafe\u0301 au lait", At: morning})
		if err != nil {
			t.Fatal(err)
		}
		return token
	}
	busy, idle := signIn(), signIn()
	var stored string
	if err := store.Pool().GetContext(t.Context(), &stored, `SELECT string_agg(encode(digest, 'escape') || password_hash, '') FROM sessions, users`); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(stored, busy) || strings.Contains(stored, secret) || !strings.Contains(stored, "$argon2id$") {
		t.Errorf("stored as %q", stored)
	}
	for _, c := range []struct {
		token string
		hours int
		live  bool
	}{{busy, 3, true}, {idle, 5, false}, {busy, 6, true}, {busy, 9, true}, {busy, 12, false}, {"", 0, false}} {
		if _, err := store.SessionUser(t.Context(), c.token, morning.Add(time.Duration(c.hours)*time.Hour)); (err == nil) != c.live {
			t.Errorf("after %d hours: %v", c.hours, err)
		}
	}
	var left int
	err := errors.Join(store.ForgetSignIns(t.Context(), morning.Add(db.SessionLife)),
		store.Pool().GetContext(t.Context(), &left, `SELECT (SELECT count(*) FROM sessions) + count(*) FROM sign_in_attempts`))
	if err != nil || left != 0 {
		t.Errorf("%d rows are left: %v", left, err)
	}
}

func TestGuessesSentTogetherGainNothing(t *testing.T) {
	store := withAdmins(t, "ada")
	results := make(chan error, 12)
	var guessers sync.WaitGroup
	for i := range cap(results) {
		guessers.Go(func() {
			results <- store.VerifyPassword(t.Context(), db.Attempt{Name: "ada", Password: "guess", Address: fmt.Sprint("2001:db8::", i), At: morning})
		})
	}
	guessers.Wait()
	close(results)
	checked := 0
	for err := range results {
		if errors.Is(err, db.ErrWrongPassword) {
			checked++
		} else if !throttled(err) {
			t.Error(err)
		}
	}
	if checked != 5 {
		t.Errorf("%d guesses from one network were checked, want 5", checked)
	}
}

func TestStrangersCannotKeepAUserOut(t *testing.T) {
	store := withAdmins(t, "ada")
	try := func(password, address, browser string, at time.Time) error {
		_, err := store.SignIn(t.Context(), db.Attempt{Name: "ada", Password: password, Address: address, Browser: browser, At: at})
		return err
	}
	if err := try(secret, "192.0.2.200", "her desk", morning); err != nil {
		t.Fatal(err)
	}
	for i := range 30 {
		if err := try("guess", fmt.Sprint("192.0.2.", i), "", morning); !errors.Is(err, db.ErrWrongPassword) {
			t.Fatal(err)
		}
	}
	if err := try(secret, "192.0.2.99", "a new browser", morning.Add(14*time.Minute)); !throttled(err) {
		t.Errorf("after 30 guesses from as many addresses: %v", err)
	}
	if err := try(secret, "192.0.2.1", "her desk", morning); err != nil {
		t.Errorf("at her desk: %v", err)
	}
	if err := try(secret, "192.0.2.99", "a new browser", morning.Add(15*time.Minute)); err != nil {
		t.Errorf("once the wait is over: %v", err)
	}
	for range 6 {
		_ = try("guess", "192.0.2.7", "", morning.Add(time.Hour))
	}
	if err := errors.Join(store.SetPassword(t.Context(), "ada", secret, ""), try(secret, "192.0.2.7", "", morning.Add(time.Hour))); err != nil {
		t.Errorf("after a new password: %v", err)
	}
}

func TestTwoAdministratorsCannotEachDisableTheOther(t *testing.T) {
	store := withAdmins(t, "ada", "bea")
	var errs [2]error
	var both sync.WaitGroup
	for i, name := range []string{"ada", "bea"} {
		both.Go(func() { errs[i] = store.UpdateUser(t.Context(), name, func(u *catalog.User) { u.Disabled = true }) })
	}
	both.Wait()
	if (errs[0] == nil) == (errs[1] == nil) || catalog.KindOf(errors.Join(errs[:]...)) != catalog.Conflict {
		t.Errorf("got %v, want one success and one conflict", errs)
	}
	entries, err := store.AuditLog(t.Context(), catalog.AuditFilter{Kind: catalog.AuditAccount})
	if err != nil || len(entries) != 3 {
		t.Errorf("want two accounts added and one changed, got %v, %v", entries, err)
	}
}
