package catalog

import (
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// AuditList is the audit log's kind for lists kept by hand.
const AuditList AuditKind = "List"

// Limits on a list's entries.
const (
	MaxListName  = 100
	maxListValue = 1e12
)

// List is an outside list: an award, best sellers, ratings.
type List struct {
	Name    string `db:"name"`
	Records int    `db:"records"`
}

// ListName is a list's name with its spacing made regular. Case does not tell lists apart either.
func ListName(name string) string { return strings.Join(strings.Fields(name), " ") }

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
	case !utf8.ValidString(e.List) || strings.ContainsFunc(ListName(e.List), unicode.IsControl):
		return Errorf(Invalid, "the list's name holds characters that cannot be shown")
	case math.IsNaN(e.Value) || math.Abs(e.Value) > maxListValue:
		return Errorf(Invalid, "a value on a list may have twelve digits at most")
	}
	return nil
}

// ListedRecord is a record with its value on a list.
type ListedRecord struct {
	Record Record // with only its code and description
	Value  float64
	Date   time.Time // of its latest entry; zero if none is dated
	ByHand bool
}

// Listing is a record's place on one list.
type Listing struct {
	List     string   `db:"name"`
	ByHand   *float64 `db:"by_hand"`  // the mean of the values that staff gave it
	Imported *float64 `db:"imported"` // the highest value that an import gave it
	Raters   int      `db:"raters"`   // how many of the staff gave it a value
	Own      *float64 `db:"own"`      // the value from the user who is looking
}
