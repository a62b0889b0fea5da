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
	attemptsByOne      = 5  // at one account, from one address or one known browser
	attemptsByAddress  = 50 // at any accounts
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

// counter is one allowance of attempts.
type counter struct {
	key    string
	limit  int
	user   catalog.UserID // whose new password clears it; 0 for nobody's
	shared bool           // other people's attempts count too, so one success does not clear it
}

// countersFor gives a browser that has signed in to the account before an allowance
// of its own, so that nobody can keep a user out by guessing at their name.
func (s userStore) countersFor(ctx context.Context, attempt Attempt, user catalog.UserID) ([]counter, error) {
	var known bool
	err := s.pool.GetContext(ctx, &known, `
		SELECT EXISTS (SELECT FROM known_browsers WHERE digest = $1 AND user_id = $2 AND last_used > $3)`,
		digest(attempt.Browser), user, attempt.At.Add(-BrowserLife))
	if known {
		return []counter{{key: fmt.Sprint("browser ", user, " ", attempt.Browser), limit: attemptsByOne, user: user}}, nil
	}
	name, address := strings.ToLower(norm.NFC.String(attempt.Name)), network(attempt.Address)
	return []counter{
		{key: "address " + address, limit: attemptsByAddress, shared: true},
		{key: "pair " + address + " " + name, limit: attemptsByOne, user: user},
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

// count charges an attempt before its password is looked at, so that guesses sent
// together gain nothing. A refused attempt is not charged, and lengthens no wait.
func (s userStore) count(ctx context.Context, counters []counter, now time.Time) error {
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

// forgive takes back the charge for an attempt that proved right.
func (s userStore) forgive(ctx context.Context, counters []counter) error {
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
