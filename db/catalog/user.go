package catalog

import (
	"crypto/rand"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Limits on an account, in characters.
const (
	maxUserName = 100
	maxIdentity = 255
	MinPassword = 8
	MaxPassword = 256
)

// Role says what a member of staff may do.
type Role string

// The roles.
const (
	RoleAdmin Role = "admin" // everything
	RoleStaff Role = "staff" // badges at or below their own library
)

// UserID is Laurel's own number for a staff account.
type UserID int32

// User is a staff account. Patrons have none.
type User struct {
	ID         UserID
	Name       string
	Role       Role
	Library    LibraryID
	Disabled   bool
	LastSignIn time.Time // zero if never

	Identity     string // their name at the identity provider; empty if they do not use single sign-on
	Passwordless bool   // they can use only single sign-on
}

// Identity is who an identity provider says that someone is.
type Identity struct {
	Issuer, Subject string // together, the provider's permanent id for them
	Name            string // matched with User.Identity
}

// IsAdmin reports whether the user may do everything.
func (u User) IsAdmin() bool { return u.Role == RoleAdmin }

// Manages reports whether the user may change what belongs to a library.
func (u User) Manages(tree Tree, library LibraryID) bool {
	return u.IsAdmin() || tree.Covers(u.Library, library)
}

// Managed is the part of the tree that the user manages.
func (u User) Managed(tree Tree) Tree {
	if u.IsAdmin() {
		return tree
	}
	return tree.subtree(u.Library)
}

// CheckUserName returns an Invalid error for a name that an account cannot have.
func CheckUserName(name string) error {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_@+'", r)
	}
	switch {
	case name == "":
		return Errorf(Invalid, "a user name is required")
	case utf8.RuneCountInString(name) > maxUserName:
		return Errorf(Invalid, "a user name may have %d characters at most", maxUserName)
	case strings.ContainsFunc(name, odd):
		return Errorf(Invalid, "a user name may have letters, digits and the marks . - _ @ + ' but no spaces")
	}
	return nil
}

// CheckIdentity returns an Invalid error for a single sign-on name that an account cannot have.
func CheckIdentity(name string) error {
	if utf8.RuneCountInString(name) > maxIdentity || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return Errorf(Invalid, "a single sign-on name must be one line of up to %d characters", maxIdentity)
	}
	return nil
}

// CheckPassword returns an Invalid error for a password of the wrong length or characters.
func CheckPassword(password string) error {
	switch length := utf8.RuneCountInString(password); {
	case length < MinPassword:
		return Errorf(Invalid, "a password needs at least %d characters", MinPassword)
	case length > MaxPassword:
		return Errorf(Invalid, "a password may have %d characters at most", MaxPassword)
	case !utf8.ValidString(password) || strings.ContainsFunc(password, unicode.IsControl):
		return Errorf(Invalid, "a password must be one line of text")
	}
	return nil
}

// RandomPassword makes a password of 80 random bits that is easy to copy by eye.
func RandomPassword() string {
	text := strings.ToLower(rand.Text())
	return text[:4] + "-" + text[4:8] + "-" + text[8:12] + "-" + text[12:16]
}
