// Package columns writes lists of column names into SQL.
package columns

import "strings"

// List is the names of some columns.
type List []string

// String joins the names with commas.
func (c List) String() string { return strings.Join(c, ", ") }

// Of is String with each name qualified by a table's alias.
func (c List) Of(alias string) string { return alias + "." + strings.Join(c, ", "+alias+".") }
