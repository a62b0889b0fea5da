package catalog

import (
	"math"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"laurel/ranking"
)

// AuditList is the audit log's kind for lists kept by hand.
const AuditList AuditKind = "List"

// Limits on a list. Those on text are in characters.
const (
	MaxListName  = 100
	MaxListNote  = 500  // also of its description
	MaxListOrder = 1000 // how many of its first titles can be put in order, and are on its shelf
	maxListValue = 1e12
)

// ListID is Laurel's own number for a list.
type ListID int32

// List is a library's list of titles: staff picks, an award, best sellers, ratings.
type List struct {
	ID          ListID    `db:"id"`
	Library     LibraryID `db:"library_id"`
	Name        string    `db:"name"`
	Description string    `db:"description"`
	Published   bool      `db:"published"`   // it is a shelf at its library and those below
	ImportedAs  string    `db:"imported_as"` // the name that files know it by, if staff have renamed it
	Records     int       `db:"records"`
}

// IsCalled reports whether a name in a badge or a file means this list.
func (l List) IsCalled(name string) bool {
	name = ListName(name)
	return name != "" && (strings.EqualFold(l.Name, name) || strings.EqualFold(l.ImportedAs, name))
}

// FindList gives the list that a name means at a library: its own, or else that of the nearest library above.
// It never gives one from below, so whoever may change a list also manages every badge that uses it.
func FindList(lists []List, tree Tree, library LibraryID, name string) (List, bool) {
	for _, owner := range tree.Upward(library) {
		for _, list := range lists {
			if list.Library == owner && list.IsCalled(name) {
				return list, true
			}
		}
	}
	return List{}, false
}

// BadgesOfList picks the badges that use one of the lists.
func BadgesOfList(id ListID, lists []List, tree Tree, badges []Badge) []Badge {
	return slices.DeleteFunc(slices.Clone(badges), func(badge Badge) bool {
		if badge.Parameter != ranking.ListValue {
			return true
		}
		list, found := FindList(lists, tree, badge.Library, badge.List)
		return !found || list.ID != id
	})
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
	Record   Record // with only its id, code and description
	Value    float64
	Date     time.Time // of its latest entry; zero if none is dated
	ByHand   bool
	Imported bool
	Note     string
}

// Listing is a record's place on one list.
type Listing struct {
	ID       ListID   `db:"id"`
	List     string   `db:"name"`
	ByHand   *float64 `db:"by_hand"`  // the mean of the values that staff gave it
	Imported *float64 `db:"imported"` // the highest value that an import gave it
	Raters   int      `db:"raters"`   // how many of the staff gave it a value
	Own      *float64 `db:"own"`      // the value from the user who is looking
}

// ListShelf is a page of a published list.
type ListShelf struct {
	Results
	Notes map[RecordID]string
}
