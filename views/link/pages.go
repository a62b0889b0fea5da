package link

import (
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
)

// View is a form in which a record can be had, other than its page.
type View string

// The views of a record.
const (
	ViewMARC     View = "marc"
	ViewMARCXML  View = "marcxml"
	ViewRIS      View = "ris"
	ViewCitation View = "citation"
	ViewLive     View = "live" // the page, with the status that the library system has now
)

// Home is the address of the home page for the search's library.
func (s Search) Home() string { return address("/", s.library()) }

// Record is the address of a record's page at the search's library.
func (s Search) Record(code string) string { return s.RecordView(code, "") }

// RecordView is the address of another view of a record.
func (s Search) RecordView(code string, view View) string {
	// Browsers resolve a segment of dots, however it is escaped, before they send it.
	if code == "." || code == ".." {
		return address("/record/", Param{"id", code}, s.library(), Param{"view", string(view)})
	}
	return address("/record/"+url.PathEscape(code), s.library(), Param{"view", string(view)})
}

// Record is the address of a record's page at the top library.
func Record(code string) string { return Search{}.Record(code) }

// RecordCode reads a record's id from all of the path that follows prefix, since an id may
// hold slashes. It reports false for text that no id could be.
func RecordCode(address *url.URL, prefix string) (string, bool) {
	code := strings.TrimPrefix(address.Path, prefix)
	if code == "" {
		code = address.Query().Get("id")
	}
	return code, code != "" && utf8.ValidString(code) && !strings.ContainsRune(code, 0)
}

// Shelf is the address of the search's page of a badge's shelf.
func (s Search) Shelf(badge catalog.BadgeID) string { return s.shelf(badge, "") }

// ShelfFeed is the address of a shelf's Atom feed.
func (s Search) ShelfFeed(badge catalog.BadgeID) string { return s.shelf(badge, "/feed") }

func (s Search) shelf(badge catalog.BadgeID, suffix string) string {
	return address("/shelf/"+strconv.Itoa(int(badge))+suffix, s.Fresh().OnPage(s.Page).Params("facets")...)
}

// LogoPath is where the site's logo is served.
const LogoPath = "/site/logo"

// Logo is the address of the logo that has the digest.
func Logo(digest string) string { return address(LogoPath, Param{"v", digest}) }

func (s Search) library() Param { return Param{"library", s.LibraryCode} }
