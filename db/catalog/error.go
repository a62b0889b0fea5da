package catalog

import (
	"errors"
	"fmt"
)

// Kind sorts errors by what the caller can do about them.
type Kind int

// The kinds of error.
const (
	Internal    Kind = iota // not the user's doing; the message is not safe to show
	Invalid                 // the input is wrong
	NotFound                // there is no such thing
	Conflict                // someone else got there first
	Forbidden               // the user may not
	Unavailable             // trying again later may work
)

// Error is an error whose message is safe to show to the user.
type Error struct {
	Kind    Kind
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error with a formatted message.
func Errorf(kind Kind, format string, args ...any) error {
	return &Error{kind, fmt.Sprintf(format, args...)}
}

// KindOf is the kind of the Error in err's chain, or Internal.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return Internal
}
