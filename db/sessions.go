package db

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/password"
)

// How long sign-ins last.
const (
	SessionLife = 12 * time.Hour
	sessionIdle = 4 * time.Hour
	BrowserLife = 365 * 24 * time.Hour // how long a browser stays known without signing in again

	// refusalLife bounds the part of the audit log that strangers can write.
	refusalLife = 90 * 24 * time.Hour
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
func (s userStore) SignIn(ctx context.Context, attempt Attempt) (token string, err error) {
	user, hash, err := s.verify(ctx, attempt)
	if errors.Is(err, ErrWrongPassword) {
		return "", cmp.Or(auditRefusal(ctx, s.pool, user, "refused a password", attempt.Address), err)
	}
	if err != nil {
		return "", err
	}
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		// The account is checked again, since it may have changed while the password was being hashed.
		err := tx.GetContext(ctx, &user.ID, `SELECT id FROM users WHERE id = $1 AND password_hash = $2 AND NOT disabled FOR NO KEY UPDATE`, user.ID, hash)
		if errors.Is(err, sql.ErrNoRows) {
			return ErrWrongPassword
		}
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `
			INSERT INTO known_browsers SELECT $1, $2, $3 WHERE $4
			ON CONFLICT (digest, user_id) DO UPDATE SET last_used = excluded.last_used`,
			digest(attempt.Browser), user.ID, attempt.At, attempt.Browser != "")
		if err != nil {
			return err
		}
		token, err = startSession(ctx, tx, user, "signed in", attempt.Address, attempt.At)
		return err
	})
	return token, err
}

// startSession returns the token of a new session for an account that the transaction has locked.
func startSession(ctx context.Context, tx *sqlx.Tx, user catalog.User, action, address string, at time.Time) (string, error) {
	token := rand.Text()
	_, err := tx.ExecContext(ctx, `
		WITH signed AS (UPDATE users SET last_sign_in = $3 WHERE id = $2)
		INSERT INTO sessions VALUES ($1, $2, $3, $3)`, digest(token), user.ID, at)
	if err != nil {
		return "", err
	}
	return token, writeAudit(WithActor(ctx, user.Name), tx, signInEntry(user, action, address))
}

// auditRefusal logs a refused sign-in, which has no actor. If there is no such account, it keeps neither
// the name that was given, which may be a password, nor the address, which may be a patron's.
func auditRefusal(ctx context.Context, e sqlx.ExecerContext, user catalog.User, action, address string) error {
	if user.ID == 0 {
		user.Name, address = "An unknown name", ""
	}
	return writeAudit(WithActor(ctx, ""), e, signInEntry(user, action, address))
}

func signInEntry(user catalog.User, action, address string) catalog.AuditEntry {
	entry := catalog.AuditEntry{Kind: catalog.AuditSignIn, Subject: user.Name, Action: action}
	entry.Changes.Note("Address", "", address)
	return entry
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

// ForgetSignIns deletes the sessions, known browsers, counts of attempts and logged refusals that have expired.
func (s userStore) ForgetSignIns(ctx context.Context, now time.Time) error {
	_, err := s.pool.ExecContext(ctx, `
		WITH ended AS (DELETE FROM sessions WHERE started <= $2), forgotten AS (DELETE FROM known_browsers WHERE last_used <= $3),
			refusals AS (DELETE FROM audit_log WHERE kind = $4 AND actor = '' AND at <= $5)
		DELETE FROM sign_in_attempts WHERE expires <= $1`, now, now.Add(-SessionLife), now.Add(-BrowserLife), catalog.AuditSignIn, now.Add(-refusalLife))
	if err != nil {
		return fmt.Errorf("delete old sessions: %w", err)
	}
	return nil
}

func digest(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}
