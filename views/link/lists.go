package link

import (
	"strconv"

	"laurel/db/catalog"
)

// List is the address of the search's page of a published list.
func (s Search) List(list catalog.ListID) string { return s.list(list, "") }

// ListFeed is the address of a published list's Atom feed.
func (s Search) ListFeed(list catalog.ListID) string { return s.list(list, "/feed") }

func (s Search) list(list catalog.ListID, suffix string) string {
	return address("/list/"+strconv.Itoa(int(list))+suffix, s.Fresh().OnPage(s.Page).Params("facets")...)
}
