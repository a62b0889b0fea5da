// Package query holds the rules of searching: how text is folded into words,
// what a query means, and how well a record answers it. It has no database.
package query

import "slices"

// Class names the part of a record that a search looks in.
type Class string

// The search classes.
const (
	Keyword    Class = "keyword"
	Title      Class = "title"
	Author     Class = "author"
	Subject    Class = "subject"
	Series     Class = "series"
	Identifier Class = "identifier"
	CallNumber Class = "call_number"
)

// Classes lists every class, in the order that menus offer them.
func Classes() []Class {
	return []Class{Keyword, Title, Author, Subject, Series, Identifier, CallNumber}
}

// Valid reports whether c is a class.
func (c Class) Valid() bool { return slices.Contains(Classes(), c) }
