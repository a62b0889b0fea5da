package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/db/internal/password"
)

const userColumns = `u.id, u.name, u.role, u.library_id, u.disabled, u.last_sign_in, u.identity, u.password_hash = ''`

// scanUser reads userColumns, and whatever follows them into rest.
func scanUser(scan func(...any) error, rest ...any) (catalog.User, error) {
	var u catalog.User
	var signedIn sql.NullTime
	err := scan(append([]any{&u.ID, &u.Name, &u.Role, &u.Library, &u.Disabled, &signedIn, &u.Identity, &u.Passwordless}, rest...)...)
	u.LastSignIn = signedIn.Time
	return u, err
}

// Users lists the staff accounts by name.
func (s userStore) Users(ctx context.Context) ([]catalog.User, error) {
	rows, err := s.pool.QueryContext(ctx, `SELECT `+userColumns+` FROM users u ORDER BY lower(name)`)
	if err != nil {
		return nil, fmt.Errorf("read accounts: %w", err)
	}
	var users []catalog.User
	err = EachRow(rows, func() error {
		user, err := scanUser(rows.Scan)
		users = append(users, user)
		return err
	})
	return users, err
}

// User finds an account by its name, in any case.
func (s userStore) User(ctx context.Context, name string) (catalog.User, error) {
	user, _, err := readUser(ctx, s.pool, name)
	return user, err
}

func readUser(ctx context.Context, q sqlx.QueryerContext, name string) (user catalog.User, hash string, err error) {
	err = sql.ErrNoRows
	name = norm.NFC.String(name)
	if catalog.CheckUserName(name) == nil {
		row := q.QueryRowxContext(ctx, `SELECT `+userColumns+`, password_hash FROM users u WHERE lower(name) = lower($1)`, name)
		user, err = scanUser(row.Scan, &hash)
	}
	if errors.Is(err, sql.ErrNoRows) {
		err = catalog.Errorf(catalog.NotFound, "there is no account named %q", name)
	}
	return user, hash, err
}

// AddUser makes an account with the user's Name, Role, Library and Identity. One with an
// Identity needs no password. A name that is taken is a Conflict.
func (s userStore) AddUser(ctx context.Context, user catalog.User, secret string) (_ catalog.User, err error) {
	user.Name, user.Disabled = norm.NFC.String(user.Name), false
	if err := catalog.CheckUserName(user.Name); err != nil {
		return user, err
	}
	var hash string
	user.Passwordless = secret == "" && user.Identity != ""
	if !user.Passwordless {
		if hash, err = hashPassword(ctx, user.Name, secret); err != nil {
			return user, err
		}
	}
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		changes, err := checkUser(ctx, tx, catalog.User{}, user)
		if err != nil {
			return err
		}
		err = tx.GetContext(ctx, &user.ID, `
			INSERT INTO users (name, role, library_id, password_hash, identity) VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT (lower(name)) DO NOTHING RETURNING id`, user.Name, user.Role, user.Library, hash, user.Identity)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.Conflict, "there is already an account named %q", user.Name)
		}
		if err != nil {
			return identityError(err)
		}
		return auditUser(ctx, tx, user, "added", changes)
	})
	return user, err
}

// UpdateUser changes the named account's Role, Library, Identity and Disabled. Disabling it, or taking
// away an Identity, ends its sessions. Leaving no administrator who can sign in is a Conflict.
func (s userStore) UpdateUser(ctx context.Context, name string, change func(*catalog.User)) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		// Two administrators must not each remove the other.
		if _, err := tx.ExecContext(ctx, `SELECT FROM users ORDER BY id FOR NO KEY UPDATE`); err != nil {
			return err
		}
		old, _, err := readUser(ctx, tx, name)
		if err != nil {
			return err
		}
		user := old
		change(&user)
		changes, err := checkUser(ctx, tx, old, user)
		if err != nil || len(changes) == 0 {
			return err
		}
		if user.Identity != old.Identity {
			if err := changeIdentity(ctx, tx, old, user.Identity); err != nil {
				return err
			}
		}
		var otherAdmin bool
		err = tx.GetContext(ctx, &otherAdmin, `
			WITH changed AS (UPDATE users SET role = $2, library_id = $3, disabled = $4 WHERE id = $1),
				ended AS (DELETE FROM sessions WHERE user_id = $1 AND $4)
			SELECT EXISTS (SELECT FROM users WHERE role = 'admin' AND NOT disabled AND password_hash || identity <> '' AND id <> $1)`,
			old.ID, user.Role, user.Library, user.Disabled)
		if err != nil {
			return err
		}
		if canAdminister(old) && !canAdminister(user) && !otherAdmin {
			return catalog.Errorf(catalog.Conflict, "this is the only administrator's account; make someone else an administrator first")
		}
		return auditUser(ctx, tx, old, "changed", changes)
	})
}

func canAdminister(u catalog.User) bool {
	return u.IsAdmin() && !u.Disabled && (!u.Passwordless || u.Identity != "")
}

// changeIdentity also forgets which of the provider's users has had the account.
func changeIdentity(ctx context.Context, tx *sqlx.Tx, old catalog.User, identity string) error {
	_, err := tx.ExecContext(ctx, `
		WITH ended AS (DELETE FROM sessions WHERE user_id = $1 AND $3)
		UPDATE users SET identity = $2, identity_issuer = '', identity_subject = '' WHERE id = $1`, old.ID, identity, old.Identity != "")
	return identityError(err)
}

// ErrIdentityTaken is the Conflict of giving two accounts one Identity.
var ErrIdentityTaken = catalog.Errorf(catalog.Conflict, "another account has that single sign-on name")

func identityError(err error) error {
	if refusal, ok := errors.AsType[*pq.Error](err); ok && refusal.Constraint == "users_identity" {
		return ErrIdentityTaken
	}
	return err
}

// SetPassword gives an account a new password and resets its counts of wrong
// ones. Its sessions end, except the one whose token is keep.
func (s userStore) SetPassword(ctx context.Context, name, secret, keep string) error {
	user, err := s.User(ctx, name)
	if err != nil {
		return err
	}
	hash, err := hashPassword(ctx, user.Name, secret)
	if err != nil {
		return err
	}
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		// This is a statement of its own so that the next one sees, and ends, a session started while this waited for the row.
		if _, err := tx.ExecContext(ctx, `UPDATE users SET password_hash = $2 WHERE id = $1`, user.ID, hash); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `
			WITH ended AS (DELETE FROM sessions WHERE user_id = $1 AND digest <> $2)
			DELETE FROM sign_in_attempts WHERE user_id = $1`, user.ID, digest(keep))
		if err != nil {
			return err
		}
		return auditUser(ctx, tx, user, "given a new password", nil)
	})
}

// CheckNewPassword returns an Invalid error for a password that the named account cannot be given.
func CheckNewPassword(name, secret string) error {
	if err := catalog.CheckPassword(secret); err != nil {
		return err
	}
	mailbox, _, _ := strings.Cut(name, "@")
	if password.Guessable(secret, name, mailbox) {
		return catalog.Errorf(catalog.Invalid, "that password is too easy to guess: avoid a single word, a name, a date or a run of keys, even with digits added; a few unrelated words make a good one")
	}
	return nil
}

func hashPassword(ctx context.Context, name, secret string) (string, error) {
	if err := CheckNewPassword(name, secret); err != nil {
		return "", err
	}
	return password.Hash(ctx, secret)
}

// checkUser validates an account's role and library, and says how it differs from what it was.
func checkUser(ctx context.Context, tx *sqlx.Tx, old, user catalog.User) (changes catalog.Differences, err error) {
	tree, err := ReadLibraries(ctx, tx)
	if err != nil {
		return nil, err
	}
	from, _ := tree.Get(old.Library)
	to, known := tree.Get(user.Library)
	if !known {
		return nil, catalog.Errorf(catalog.Invalid, "an account must belong to one of the libraries")
	}
	if user.Role != catalog.RoleAdmin && user.Role != catalog.RoleStaff {
		return nil, catalog.Errorf(catalog.Invalid, "the role must be admin or staff, not %q", user.Role)
	}
	if err := catalog.CheckIdentity(user.Identity); err != nil {
		return nil, err
	}
	states := map[bool]string{false: "active", true: "disabled"}
	changes.Note("Role", string(old.Role), string(user.Role))
	changes.Note("Library", from.Code, to.Code)
	changes.Note("Single sign-on name", old.Identity, user.Identity)
	changes.Note("State", states[old.Disabled], states[user.Disabled])
	return changes, nil
}

func auditUser(ctx context.Context, tx *sqlx.Tx, user catalog.User, action string, changes catalog.Differences) error {
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditAccount, Subject: user.Name, Action: action, Changes: changes})
}
