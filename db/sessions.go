package db

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"laurel/db/catalog"
	"laurel/db/internal/password"
)

// How long sign-ins last.
const (
	SessionLife = 12 * time.Hour
	sessionIdle = 4 * time.Hour
	BrowserLife = 365 * 24 * time.Hour // how long a browser stays known without signing in again
)

// ErrWrongPassword does not say whether the account exists, or is disabled.
var ErrWrongPassword = catalog.Errorf(catalog.Forbidden, "That user name and password do not match an active account.")

// Attempt is somebody's try at a password.
type Attempt struct {
	Name, Password string
	Address        string // the client's IP address
	Browser        string // a random token that the browser keeps from one sign-in to the next; may be empty
	At             time.Time
}

// SignIn checks a password and starts a session, whose token it returns. The
// error is ErrWrongPassword or a *Throttled if the attempt is refused.
func (s userStore) SignIn(ctx context.Context, attempt Attempt) (string, error) {
	user, hash, err := s.verify(ctx, attempt)
	if err != nil {
		return "", err
	}
	token := rand.Text()
	// The account is checked again, since it may have changed while the password was being hashed.
	err = s.pool.GetContext(ctx, &user.ID, `
		WITH signed AS (UPDATE users SET last_sign_in = $3 WHERE id = $1 AND password_hash = $2 AND NOT disabled RETURNING id),
			known AS (
				INSERT INTO known_browsers SELECT $5, id, $3 FROM signed WHERE $6
				ON CONFLICT (digest, user_id) DO UPDATE SET last_used = excluded.last_used)
		INSERT INTO sessions SELECT $4, id, $3, $3 FROM signed RETURNING user_id`,
		user.ID, hash, attempt.At, digest(token), digest(attempt.Browser), attempt.Browser != "")
	if errors.Is(err, sql.ErrNoRows) {
		return "", ErrWrongPassword
	}
	return token, err
}

// VerifyPassword is SignIn without the session.
func (s userStore) VerifyPassword(ctx context.Context, attempt Attempt) error {
	_, _, err := s.verify(ctx, attempt)
	return err
}

func (s userStore) verify(ctx context.Context, attempt Attempt) (catalog.User, string, error) {
	user, hash, err := readUser(ctx, s.pool, attempt.Name)
	if err != nil && catalog.KindOf(err) != catalog.NotFound {
		return user, "", err
	}
	counters, err := s.countersFor(ctx, attempt, user.ID)
	if err == nil {
		err = s.countAttempt(ctx, counters, attempt.At)
	}
	if err != nil {
		return user, "", err
	}
	matches, err := password.Matches(ctx, hash, attempt.Password)
	if err != nil {
		return user, "", err
	}
	if !matches || user.Disabled {
		return user, "", ErrWrongPassword
	}
	return user, hash, s.uncountAttempt(ctx, counters)
}

// SessionUser finds whose session a token is, and counts it as used. One that has ended is NotFound.
func (s userStore) SessionUser(ctx context.Context, token string, now time.Time) (catalog.User, error) {
	row := s.pool.QueryRowContext(ctx, `
		WITH live AS (SELECT * FROM sessions WHERE digest = $1 AND started > $3 AND last_used > $4),
			used AS (
				UPDATE sessions SET last_used = $2
				WHERE digest IN (SELECT digest FROM live) AND last_used < $2::timestamptz - interval '1 minute')
		SELECT `+userColumns+` FROM live JOIN users u ON u.id = live.user_id WHERE NOT u.disabled`,
		digest(token), now, now.Add(-SessionLife), now.Add(-sessionIdle))
	user, err := scanUser(row.Scan)
	if errors.Is(err, sql.ErrNoRows) {
		return user, catalog.Errorf(catalog.NotFound, "the session has ended")
	}
	return user, err
}

// SignOut ends a session.
func (s userStore) SignOut(ctx context.Context, token string) error {
	_, err := s.pool.ExecContext(ctx, `DELETE FROM sessions WHERE digest = $1`, digest(token))
	return err
}

// ForgetSignIns deletes the sessions, known browsers and counts of attempts that have expired.
func (s userStore) ForgetSignIns(ctx context.Context, now time.Time) error {
	_, err := s.pool.ExecContext(ctx, `
		WITH ended AS (DELETE FROM sessions WHERE started <= $2), forgotten AS (DELETE FROM known_browsers WHERE last_used <= $3)
		DELETE FROM sign_in_attempts WHERE expires <= $1`, now, now.Add(-SessionLife), now.Add(-BrowserLife))
	if err != nil {
		return fmt.Errorf("delete old sessions: %w", err)
	}
	return nil
}

func digest(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}
