package db

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
)

// How many wrong passwords are allowed in one window.
const (
	attemptWindow      = 15 * time.Minute
	attemptsPerClient  = 5  // at one account, from one address or one known browser
	attemptsPerAddress = 50 // at any accounts
	attemptsPerAccount = 30 // from any addresses
)

// Throttled is the error for a sign-in after too many wrong passwords.
type Throttled struct{ Wait time.Duration }

func (t *Throttled) Error() string {
	wait := "a minute"
	if t.Wait > time.Minute {
		wait = fmt.Sprintf("%.0f minutes", math.Ceil(t.Wait.Minutes()))
	}
	return "There have been too many wrong passwords. Try again in " + wait + "."
}

// attemptCounter counts sign-in attempts towards one limit.
type attemptCounter struct {
	key    string
	limit  int
	user   catalog.UserID // a new password for this user resets it; 0 for none
	shared bool           // other people's attempts count too, so one success does not clear it
}

// countersFor gives a browser that has signed in to the account a counter of its own, so
// that nobody can lock a user out by sending wrong passwords for their name.
func (s userStore) countersFor(ctx context.Context, attempt Attempt, user catalog.UserID) ([]attemptCounter, error) {
	var known bool
	err := s.pool.GetContext(ctx, &known, `
		SELECT EXISTS (SELECT FROM known_browsers WHERE digest = $1 AND user_id = $2 AND last_used > $3)`,
		digest(attempt.Browser), user, attempt.At.Add(-BrowserLife))
	if known {
		return []attemptCounter{{key: fmt.Sprint("browser ", user, " ", attempt.Browser), limit: attemptsPerClient, user: user}}, nil
	}
	name, address := strings.ToLower(norm.NFC.String(attempt.Name)), network(attempt.Address)
	return []attemptCounter{
		{key: "address " + address, limit: attemptsPerAddress, shared: true},
		{key: "pair " + address + " " + name, limit: attemptsPerClient, user: user},
		{key: "account " + name, limit: attemptsPerAccount, user: user, shared: true},
	}, err
}

// network widens an IPv6 address to the /64 that one subscriber holds.
func network(address string) string {
	if ip, err := netip.ParseAddr(address); err == nil && ip.Unmap().Is6() {
		return netip.PrefixFrom(ip, 64).Masked().String()
	}
	return address
}

// countAttempt counts an attempt before its password is checked, so that guesses sent at the
// same time cannot pass the limit. A refused attempt is not counted, and lengthens no wait.
func (s userStore) countAttempt(ctx context.Context, counters []attemptCounter, now time.Time) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		for _, c := range counters {
			var attempts int
			var expires time.Time
			err := tx.QueryRowContext(ctx, `
				INSERT INTO sign_in_attempts AS a VALUES ($1, nullif($2::integer, 0), 1, $4)
				ON CONFLICT (digest) DO UPDATE SET user_id = excluded.user_id,
					attempts = CASE WHEN a.expires > $3 THEN a.attempts + 1 ELSE 1 END,
					expires = CASE WHEN a.expires > $3 THEN a.expires ELSE excluded.expires END
				RETURNING attempts, expires`, digest(c.key), c.user, now, now.Add(attemptWindow)).Scan(&attempts, &expires)
			if err != nil {
				return fmt.Errorf("count a sign-in: %w", err)
			}
			if attempts > c.limit {
				return &Throttled{Wait: expires.Sub(now)}
			}
		}
		return nil
	})
}

// uncountAttempt undoes countAttempt once the password has proved right.
func (s userStore) uncountAttempt(ctx context.Context, counters []attemptCounter) error {
	for _, c := range counters {
		_, err := s.pool.ExecContext(ctx, `
			UPDATE sign_in_attempts SET attempts = CASE WHEN $2 THEN greatest(attempts - 1, 0) ELSE 0 END WHERE digest = $1`,
			digest(c.key), c.shared)
		if err != nil {
			return fmt.Errorf("count a sign-in: %w", err)
		}
	}
	return nil
}
