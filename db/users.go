package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"
	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/db/internal/password"
)

const userColumns = `u.id, u.name, u.role, u.library_id, u.disabled, u.last_sign_in`

// scanUser reads userColumns, and whatever follows them into rest.
func scanUser(scan func(...any) error, rest ...any) (catalog.User, error) {
	var u catalog.User
	var signedIn sql.NullTime
	err := scan(append([]any{&u.ID, &u.Name, &u.Role, &u.Library, &u.Disabled, &signedIn}, rest...)...)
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

// AddUser makes an account with the user's Name, Role and Library. A name that is taken is a Conflict.
func (s userStore) AddUser(ctx context.Context, user catalog.User, secret string) (catalog.User, error) {
	user.Name, user.Disabled = norm.NFC.String(user.Name), false
	if err := catalog.CheckUserName(user.Name); err != nil {
		return user, err
	}
	hash, err := hashPassword(ctx, secret)
	if err != nil {
		return user, err
	}
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		changes, err := checkUser(ctx, tx, catalog.User{}, user)
		if err != nil {
			return err
		}
		err = tx.GetContext(ctx, &user.ID, `
			INSERT INTO users (name, role, library_id, password_hash) VALUES ($1, $2, $3, $4)
			ON CONFLICT DO NOTHING RETURNING id`, user.Name, user.Role, user.Library, hash)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.Conflict, "there is already an account named %q", user.Name)
		}
		if err != nil {
			return err
		}
		return auditUser(ctx, tx, user, "added", changes)
	})
	return user, err
}

// UpdateUser changes the named account's Role, Library and Disabled. Disabling it
// ends its sessions. Leaving no administrator who can sign in is a Conflict.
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
		var otherAdmin bool
		err = tx.GetContext(ctx, &otherAdmin, `
			WITH changed AS (UPDATE users SET role = $2, library_id = $3, disabled = $4 WHERE id = $1),
				ended AS (DELETE FROM sessions WHERE user_id = $1 AND $4)
			SELECT EXISTS (SELECT FROM users WHERE role = 'admin' AND NOT disabled AND id <> $1)`,
			old.ID, user.Role, user.Library, user.Disabled)
		if err != nil {
			return err
		}
		if old.IsAdmin() && !old.Disabled && (!user.IsAdmin() || user.Disabled) && !otherAdmin {
			return catalog.Errorf(catalog.Conflict, "this is the only administrator's account; make someone else an administrator first")
		}
		return auditUser(ctx, tx, old, "changed", changes)
	})
}

// SetPassword gives an account a new password and resets its counts of wrong
// ones. Its sessions end, except the one whose token is keep.
func (s userStore) SetPassword(ctx context.Context, name, secret, keep string) error {
	user, err := s.User(ctx, name)
	if err != nil {
		return err
	}
	hash, err := hashPassword(ctx, secret)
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

func hashPassword(ctx context.Context, secret string) (string, error) {
	if err := catalog.CheckPassword(secret); err != nil {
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
	states := map[bool]string{false: "active", true: "disabled"}
	changes.Note("Role", string(old.Role), string(user.Role))
	changes.Note("Library", from.Code, to.Code)
	changes.Note("State", states[old.Disabled], states[user.Disabled])
	return changes, nil
}

func auditUser(ctx context.Context, tx *sqlx.Tx, user catalog.User, action string, changes catalog.Differences) error {
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditAccount, Subject: user.Name, Action: action, Changes: changes})
}
