package catalog

import (
	"slices"

	"laurel/ranking/query"
)

// Forgiven is the results of a search whose text may have been read as something else.
type Forgiven struct {
	Results          // of the reading, if there is one
	Reading *Reading // nil if the search was run as it was typed
}

// Reading is what a query was taken to mean.
type Reading struct {
	Text    string
	Class   query.Class
	Filters []Filter // those that words of the query were turned into
	LeftOut []string // words of the query that were not searched for, apart from those such as "by"
	Near    bool     // the catalogue lacks what was asked for, and the results are only the closest
	Volume  Series   // the series and number that were asked for, if Text names that book
}

// Apply is the search with this reading in place of its text.
func (r *Reading) Apply(search Search) Search {
	search.Text, search.Class, search.Filters = r.Text, r.Class, slices.Concat(search.Filters, r.Filters)
	return search
}
