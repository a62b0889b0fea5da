package catalog

import "encoding/base64"

// BrowseList names a list that patrons can browse. The name is also the value of the URL parameter "by".
type BrowseList string

// The lists.
const (
	BrowseAuthors     BrowseList = "author"
	BrowseSubjects    BrowseList = "subject"
	BrowseSeries      BrowseList = "series"
	BrowseTitles      BrowseList = "title"
	BrowseCallNumbers BrowseList = "call_number"
)

// BrowseLists gives every list, the default first.
func BrowseLists() []BrowseList {
	return []BrowseList{BrowseAuthors, BrowseSubjects, BrowseSeries, BrowseTitles, BrowseCallNumbers}
}

// Facet is the filter that finds the records under one of the list's headings.
func (l BrowseList) Facet() Facet {
	if l == BrowseSubjects {
		return FacetSubjectHeading
	}
	return Facet(l)
}

// BrowseCursor is a place between two entries of a list. Callers take it from a BrowsePage.
type BrowseCursor string

// CursorBefore is the place just before a filing key.
func CursorBefore(key string) BrowseCursor {
	return BrowseCursor(base64.RawURLEncoding.EncodeToString([]byte(key)))
}

// Key is the filing key that the cursor stands before. It reports false for text that is not a cursor.
func (c BrowseCursor) Key() (string, bool) {
	key, err := base64.RawURLEncoding.DecodeString(string(c))
	return string(key), err == nil
}

// Browse is a request for one page of a list. With no From, After or Before it asks for the first page.
type Browse struct {
	List BrowseList
	From string // the page begins with the first heading that does not file before this text

	After, Before BrowseCursor // of another page; either takes the place of From

	// Within limits the list to the records that this search finds, and its PerPage is the number of entries.
	Within Search
}

// BrowsePage is a run of entries, in alphabetical or shelf order.
type BrowsePage struct {
	Entries        []BrowseEntry
	Previous, Next BrowseCursor // for Browse.Before and Browse.After; empty at an end of the list
}

// BrowseEntry is a heading, with its records or its cross references or both.
type BrowseEntry struct {
	Heading string
	Count   int    // of records; 0 if the heading only refers to others
	Filter  Filter // narrows Browse.Within to exactly those records

	See     []string // the headings that the library uses in place of this one
	SeeAlso []string // other names of the same person or body, or related subjects

	Records []Edition // under a call number, the first few
}

// ShelfNeighbour is a record at its place on the shelf.
type ShelfNeighbour struct {
	Edition
	CallNumber string
}
