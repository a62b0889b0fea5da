// Package browse keeps the lists of authors, subjects, series, titles and call numbers in filing order.
//
// Each segment of the search index has its own five lists, which are written with it and never edited, so
// an import pays only for the records that it indexes. A page is merged from the lists of all the segments.
package browse

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/search/internal/postings"
	"laurel/ranking/sortkey"
)

const (
	// longestKey is where a key is cut, in bytes, so that it fits in an address.
	longestKey = 200
	// maxTitles bounds the entries of an anthology that has a title for every piece.
	maxTitles = 100
)

// Key is the place in a list of a heading, or of a title without its initial article. It is empty if there is none.
func Key(list catalog.BrowseList, heading string) string {
	var key string
	switch list {
	case catalog.BrowseAuthors:
		key = sortkey.Name(heading)
	case catalog.BrowseSubjects:
		key = sortkey.Subject(heading)
	case catalog.BrowseSeries:
		key = sortkey.Series(heading)
	case catalog.BrowseTitles:
		key = sortkey.Title(heading)
	case catalog.BrowseCallNumbers:
		key = sortkey.CallNumber(heading)
	}
	if len(key) > longestKey {
		// The digest keeps apart the headings that differ only after the cut.
		key = key[:longestKey] + strconv.FormatInt(postings.Hash(key), 36)
	}
	return key
}

// Shelving is a call number, and a library that has a copy under it.
type Shelving struct {
	Library    catalog.LibraryID
	CallNumber string // empty if the copy has none
}

// Shelvings pairs each copy's library with its call number, and drops the repeats.
func Shelvings(libraries []int32, callNumbers []string) []Shelving {
	shelvings := make([]Shelving, len(libraries))
	for i, library := range libraries {
		shelvings[i] = Shelving{catalog.LibraryID(library), callNumbers[i]}
	}
	slices.SortFunc(shelvings, func(a, b Shelving) int {
		return cmp.Or(cmp.Compare(a.CallNumber, b.CallNumber), cmp.Compare(a.Library, b.Library))
	})
	return slices.Compact(shelvings)
}

// heading is one spelling of a heading, or one cross reference from it.
type heading struct {
	key, text string
	filedFrom int                // the bytes of text that filing skips
	relation  authority.Relation // none, unless it is a cross reference
	target    string
}

// Entry files one record under a heading.
type Entry struct {
	heading
	list      catalog.BrowseList
	shelvings []Shelving // under a call number, the copies that have it; none if it is the record's own
}

// Entries gives all of a record's entries.
func Entries(d *catalog.Description, shelvings []Shelving, references []authority.CrossReference) []Entry {
	entries := make([]Entry, 0, 2+len(d.Contributors)+len(d.Subjects)+len(d.Series)+len(d.OtherTitles)+1+len(references))
	add := func(e Entry) {
		e.key = Key(e.list, e.text[e.filedFrom:])
		if e.key != "" {
			entries = append(entries, e)
		}
	}
	addHeading := func(list catalog.BrowseList, text string) { add(Entry{heading: heading{text: text}, list: list}) }

	addHeading(catalog.BrowseAuthors, d.Author.Heading)
	for _, name := range d.Contributors {
		addHeading(catalog.BrowseAuthors, name.Heading)
	}
	for _, subject := range d.Subjects {
		addHeading(catalog.BrowseSubjects, subject)
	}
	for _, series := range d.Series {
		addHeading(catalog.BrowseSeries, series.Title)
	}
	language := ""
	if len(d.Languages) > 0 {
		language = d.Languages[0]
	}
	titles := slices.Concat([]catalog.Title{d.Title}, d.Vernacular, d.OtherTitles)
	for _, title := range titles[:min(len(titles), maxTitles)] {
		text := title.Short()
		filed := sortkey.WithoutArticle(text, title.Skip, language)
		add(Entry{heading: heading{text: text, filedFrom: len(text) - len(filed)}, list: catalog.BrowseTitles})
	}
	// The record's own call number stands in where a copy has none, and where there are no copies.
	if len(shelvings) == 0 {
		addHeading(catalog.BrowseCallNumbers, d.CallNumber)
	}
	for same := range runs(shelvings, func(a, b Shelving) bool { return a.CallNumber == b.CallNumber }) {
		text := cmp.Or(strings.TrimSpace(same[0].CallNumber), d.CallNumber)
		add(Entry{heading: heading{text: text}, list: catalog.BrowseCallNumbers, shelvings: same})
	}
	for _, r := range references {
		add(Entry{heading: heading{text: r.From, relation: r.Relation, target: r.To}, list: catalog.BrowseList(r.Facet)})
	}
	return entries
}
