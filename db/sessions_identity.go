package db

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

var (
	errNoAccount = catalog.Errorf(catalog.Forbidden, "You signed in there, but have no active account here. Ask an administrator to make you one.")
	errOtherUser = catalog.Errorf(catalog.Forbidden, "The account with your name was used by someone else. An administrator can pass it to you.")
)

// SignInAs starts a session for the account that has an identity, and returns its token. It makes no
// account. The error is Forbidden if there is none, or if another of the provider's users has had it.
func (s userStore) SignInAs(ctx context.Context, identity catalog.Identity, address string, at time.Time) (token string, err error) {
	var user catalog.User
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		var issuer, subject string
		// Only ASCII letters are folded, lest another script's letter in an address pass for one of them.
		row := tx.QueryRowContext(ctx, `
			SELECT `+userColumns+`, identity_issuer, identity_subject FROM users u
			WHERE lower(identity COLLATE "C") = lower($1::text COLLATE "C") AND identity <> '' FOR NO KEY UPDATE`, identity.Name)
		user, err = scanUser(row.Scan, &issuer, &subject)
		switch {
		case errors.Is(err, sql.ErrNoRows) || user.Disabled:
			return errNoAccount
		case err != nil:
			return err
		case issuer == identity.Issuer && subject != identity.Subject:
			return errOtherUser
		}
		_, err = tx.ExecContext(ctx, `UPDATE users SET identity_issuer = $2, identity_subject = $3 WHERE id = $1`, user.ID, identity.Issuer, identity.Subject)
		if err != nil {
			return err
		}
		token, err = startSession(ctx, tx, user, "signed in by single sign-on", address, at)
		return err
	})
	if catalog.KindOf(err) == catalog.Forbidden {
		if err := auditRefusal(ctx, s.pool, user, "refused single sign-on", address); err != nil {
			return "", err
		}
	}
	return token, err
}
