package catalog

import (
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Limits on a list's entries.
const (
	MaxListName  = 100
	MaxListValue = 1e12
)

// List is an outside list: an award, best sellers, ratings.
type List struct {
	Name    string `db:"name"`
	Records int    `db:"records"`
}

// ListEntry puts a record on a list.
type ListEntry struct {
	List  string
	Value float64
	Date  time.Time // zero if it never expires
}

// Validate returns an Invalid error for an entry that cannot be stored.
func (e ListEntry) Validate() error {
	switch {
	case strings.TrimSpace(e.List) == "":
		return Errorf(Invalid, "the list needs a name")
	case utf8.RuneCountInString(e.List) > MaxListName:
		return Errorf(Invalid, "a list's name may have %d characters at most", MaxListName)
	case !utf8.ValidString(e.List) || strings.ContainsFunc(e.List, unicode.IsControl):
		return Errorf(Invalid, "the list's name holds characters that cannot be shown")
	case math.IsNaN(e.Value) || math.Abs(e.Value) > MaxListValue:
		return Errorf(Invalid, "a value on a list may have twelve digits at most")
	}
	return nil
}

// Listing is a record's place on one list.
type Listing struct {
	List     string   `db:"name"`
	ByHand   *float64 `db:"by_hand"`  // the value that staff gave it
	Imported *float64 `db:"imported"` // the highest value that an import gave it
}
