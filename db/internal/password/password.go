// Package password hashes passwords with argon2id, in the PHC string format.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

const (
	costFormat = "m=%d,t=%d,p=%d"
	saltLength = 16
	keyLength  = 32
)

// cost is stored with each hash, so it can be raised without locking anyone out.
type cost struct {
	memory, passes uint32 // memory in KiB
	threads        uint8
}

var (
	current = cost{memory: 19 << 10, passes: 2, threads: 1}

	// slots bounds the memory and the cores that a flood of sign-ins can take from searching.
	slots = make(chan struct{}, 2)

	errDamaged = errors.New("the stored password hash is damaged")
)

// Hash makes a salted hash.
func Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltLength)
	_, _ = rand.Read(salt) // it never fails
	key, err := current.derive(ctx, password, salt)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=%d$"+costFormat+"$%s$%s",
		argon2.Version, current.memory, current.passes, current.threads, encode(salt), encode(key)), err
}

// Matches reports whether hash was made from password. An empty hash matches
// nothing but takes as long, so that timing does not tell which accounts exist.
func Matches(ctx context.Context, hash, password string) (bool, error) {
	if hash == "" {
		_, err := Hash(ctx, password)
		return false, err
	}
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[1] != "argon2id" {
		return false, errDamaged
	}
	var c cost
	_, costErr := fmt.Sscanf(parts[3], costFormat, &c.memory, &c.passes, &c.threads)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[4])
	want, keyErr := base64.RawStdEncoding.DecodeString(parts[5])
	if errors.Join(costErr, saltErr, keyErr) != nil || c.passes == 0 || c.threads == 0 {
		return false, errDamaged
	}
	key, err := c.derive(ctx, password, salt)
	return err == nil && subtle.ConstantTimeCompare(key, want) == 1, err
}

func (c cost) derive(ctx context.Context, password string, salt []byte) ([]byte, error) {
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in how they compose an accented letter.
	return argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memory, c.threads, keyLength), nil
}
