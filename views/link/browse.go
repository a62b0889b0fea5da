package link

import (
	"cmp"
	"net/url"
	"slices"

	"laurel/db/catalog"
)

// Browse is a page of a list to browse, as an address holds it.
type Browse struct {
	List          catalog.BrowseList
	From          string
	After, Before catalog.BrowseCursor
	Within        Search // its library, filters and page size; it has no words
}

// Browse is a list at a place, with the search's library and filters.
func (s Search) Browse(list catalog.BrowseList, from string) Browse {
	s = s.For("", "").SortedBy("").Grouped(s.groupByDefault)
	s.WithFacets = false
	return Browse{List: list, From: from, Within: s}
}

// BrowseFromWords is the list that suits the search's class, at its words.
func (s Search) BrowseFromWords() Browse {
	list := catalog.BrowseList(s.Class)
	if !slices.Contains(catalog.BrowseLists(), list) {
		list = catalog.BrowseLists()[0]
	}
	return s.Browse(list, s.Text)
}

// ParseBrowse reads the rest of an address from which a search has been parsed.
// The search form can be sent here too: its class and words then choose the list and the place.
func ParseBrowse(values url.Values, search Search) (Browse, []Problem) {
	r, b := reader{values: values}, search.BrowseFromWords()
	by := r.valid("by", catalog.OneOf(catalog.BrowseLists()), func(v string) bool { return slices.Contains(catalog.BrowseLists(), catalog.BrowseList(v)) })
	b.List, b.From = cmp.Or(catalog.BrowseList(by), b.List), cmp.Or(r.text("from"), b.From)
	b.After, b.Before = r.cursor("after"), r.cursor("before")
	return b, r.problems
}

func (r *reader) cursor(name string) catalog.BrowseCursor {
	return catalog.BrowseCursor(r.valid(name, "a place taken from a link to another page", func(v string) bool {
		_, ok := catalog.BrowseCursor(v).Key()
		return ok
	}))
}

// Request is what the search engine is asked for.
func (b Browse) Request() catalog.Browse {
	return catalog.Browse{List: b.List, From: b.From, After: b.After, Before: b.Before, Within: b.Within.Search}
}

// Params lists the address's parameters.
func (b Browse) Params() []Param {
	return append([]Param{{"by", string(b.List)}, {"from", b.From}, {"after", string(b.After)}, {"before", string(b.Before)}}, b.Within.Params()...)
}

// URL is the address of the page.
func (b Browse) URL() string { return address("/browse", b.Params()...) }

// JSONURL is the address of the page in the JSON API.
func (b Browse) JSONURL() string { return "/api/v1" + b.URL() }

// At is another place in the same list.
func (b Browse) At(from string) Browse { return Browse{List: b.List, From: from, Within: b.Within} }

// Next is the page that follows one.
func (b Browse) Next(page catalog.BrowsePage) Browse {
	return Browse{List: b.List, After: page.Next, Within: b.Within}
}

// Previous is the page that precedes one.
func (b Browse) Previous(page catalog.BrowsePage) Browse {
	return Browse{List: b.List, Before: page.Previous, Within: b.Within}
}

// Search finds an entry's records. It is not grouped, since an entry counts records.
func (b Browse) Search(entry catalog.BrowseEntry) Search {
	s := b.Within.With(entry.Filter.Facet, entry.Filter.Value).Grouped(false)
	s.PerPage = 0
	return s
}

// JSONURL is the address of the search in the JSON API.
func (s Search) JSONURL() string { return "/api/v1" + s.URL() }
