package connection

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
)

const redacted = "[secret]"

// Secret is a password, key or token. Printing, logging or encoding one shows nothing of it.
type Secret struct{ reveal func() string }

// NewSecret wraps a value that has been read already.
func NewSecret(value string) Secret { return Secret{func() string { return value }} }

// ReadSecret reads the environment variable, or else the file that the variable
// with _FILE added to its name points to. If neither is set, the secret is empty.
func ReadSecret(variable string) (Secret, error) {
	value, path := os.Getenv(variable), os.Getenv(variable+"_FILE")
	if path == "" {
		return NewSecret(strings.TrimSpace(value)), nil
	}
	if value != "" {
		return Secret{}, fmt.Errorf("set %[1]s or %[1]s_FILE, not both", variable)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		// The path is not quoted, since it may be the secret itself in the wrong variable.
		return Secret{}, fmt.Errorf("%s_FILE does not name a file that Laurel can read", variable)
	}
	return NewSecret(strings.TrimSpace(strings.TrimPrefix(string(text), "\ufeff"))), nil
}

// Reveal is the value, for sending to the system that it belongs to.
func (s Secret) Reveal() string {
	if s.reveal == nil {
		return ""
	}
	return s.reveal()
}

// Empty reports whether there is no secret.
func (s Secret) Empty() bool { return s.Reveal() == "" }

func (Secret) String() string { return redacted }

// Redact cuts the secrets out of text, both as they are and as URLs spell them.
func Redact(text string, secrets ...Secret) string {
	var forms []string
	for _, secret := range secrets {
		if value := secret.Reveal(); value != "" {
			forms = append(forms, value, url.QueryEscape(value), url.PathEscape(value))
		}
	}
	// One secret may begin with another, so the longest is tried first.
	slices.SortFunc(forms, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs []string
	for _, form := range forms {
		pairs = append(pairs, form, redacted)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// redactedError has the message of another error without its secrets, and wraps it for errors.Is and errors.As.
type redactedError struct {
	message string
	cause   error
}

func (e redactedError) Error() string { return e.message }
func (e redactedError) Unwrap() error { return e.cause }

func redactError(err error, secrets []Secret) error {
	if err == nil {
		return nil
	}
	return redactedError{Redact(err.Error(), secrets...), err}
}
