package catalog

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"laurel/ranking"
)

// Limits on what staff type about libraries, in characters.
const (
	maxLibraryName = 200
	maxAddress     = 500
	maxLocation    = 500
)

// The kinds of audit entry for the Libraries and Works pages.
const (
	AuditLibrary       AuditKind = "Library"
	AuditLocationGroup AuditKind = "Location group"
	AuditWork          AuditKind = "Work"
)

// Contact is what patrons are told about a library. Every field may be empty.
type Contact struct {
	Address string     `db:"address"`   // may have several lines
	Hours   string     `db:"hours_url"` // the web page of its opening hours
	Hold    URLPattern `db:"hold_url"`  // in place of the site's, for it and the libraries below it
}

// Imported is what imports say about a library, in the fields that staff have overridden. The others are zero.
type Imported struct {
	Name   string    `db:"name"`
	Parent LibraryID `db:"parent_id"`
	Hidden Override  `db:"hidden"`
}

// Override says whether staff have overridden a yes-or-no field, and if so what imports say.
type Override struct {
	Set   bool `db:"set"`
	Value bool `db:"value"`
}

// Problems lists the faulty fields, as name, address, hours and hold. Only a waiting library may go without a name.
func (l Library) Problems() (problems ranking.Problems) {
	check := func(ok bool, field, message string) {
		if !ok {
			problems = append(problems, ranking.Problem{Field: field, Message: message})
		}
	}
	check(l.Name != "" || l.Waiting, "name", "the library needs a name")
	check(isLine(l.Name, maxLibraryName), "name", "the name must be one line of 200 characters at most")
	check(isLine(strings.ReplaceAll(l.Address, "\n", " "), maxAddress), "address", "the address must be text of 500 characters at most")
	check(l.Hours == "" || Link{URL: l.Hours}.Host() != "" && isLine(l.Hours, maxURLPattern) && !strings.Contains(l.Hours, " "),
		"hours", "give a whole web address, beginning with https:// or http://")
	check(l.Hold.problem() == "", "hold", l.Hold.problem())
	return problems
}

// Problems lists the faulty fields, as name and locations.
func (g LocationGroup) Problems() (problems ranking.Problems) {
	if g.Name == "" || !isLine(g.Name, maxLibraryName) {
		problems = append(problems, ranking.Problem{Field: "name", Message: "the group needs a name, on one line of 200 characters at most"})
	}
	if len(g.Locations) == 0 {
		problems = append(problems, ranking.Problem{Field: "locations", Message: "choose at least one location"})
	}
	for _, location := range g.Locations {
		if !isLine(location, maxLocation) {
			return append(problems, ranking.Problem{Field: "locations", Message: "a location's name may have 500 characters at most"})
		}
	}
	return problems
}

func isLine(text string, limit int) bool {
	return utf8.ValidString(text) && utf8.RuneCountInString(text) <= limit && !strings.ContainsFunc(text, unicode.IsControl)
}

// HoldLink is the hold link of the library, or else of the nearest one above it that has one.
func (t Tree) HoldLink(id LibraryID) URLPattern {
	for _, above := range t.Upward(t.Narrowest(id)) {
		if library, _ := t.Get(above); library.Hold != "" {
			return library.Hold
		}
	}
	return ""
}
