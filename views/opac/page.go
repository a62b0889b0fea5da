// Package opac draws the public catalogue: its pages, feeds and citations.
package opac

import (
	"cmp"
	"net/url"
	"strings"

	"laurel/db/catalog"
	"laurel/views/link"
	"laurel/views/words"
)

// Page is what every page knows. The pages are its methods.
type Page struct {
	T    *words.Messages
	Site Site

	Libraries catalog.Tree // hidden ones too; empty if the database could not be reached
	Library   catalog.Library
	Badges    []catalog.Badge // of every library, and not only those in force
	Search    link.Search
	Reading   *Reading       // nil unless the query was taken to mean something else
	Ignored   []link.Problem // the parts of the address that made no sense

	LocationGroups []catalog.LocationGroup // those that patrons can choose

	ShowPopularity bool
	Origin         string   // scheme and host, for the addresses that must be whole
	URL            *url.URL // as requested
}

// Site is how the catalogue looks.
type Site struct {
	catalog.Appearance
	ThemeURL, LogoURL string // empty if there is none
	Demo              bool   // the usage is simulated
}

// siteName is the name that an admin gave the site, or else the top library's.
func (p *Page) siteName() string {
	if p.Site.Name == "" && len(p.Libraries) > 0 {
		return p.libraryName(p.Libraries.Top().ID)
	}
	return cmp.Or(p.Site.Name, p.T.Site.Catalogue)
}

func (p *Page) libraryName(id catalog.LibraryID) string {
	library, _ := p.Libraries.Get(id)
	if renamed := library.Imported.Name != ""; library.Placeholder && !renamed {
		return cmp.Or(p.Site.Name, p.T.Site.Catalogue)
	}
	return cmp.Or(library.Name, library.Code)
}

// libraryOption indents a library's name to show its place in the tree.
func (p *Page) libraryOption(library catalog.Library) string {
	return strings.Repeat("\u2003", library.Depth) + p.libraryName(library.ID)
}

// libraryMenu also has a library that is waiting for a name, if the address has chosen it.
func (p *Page) libraryMenu() catalog.Tree {
	if p.Library.Waiting {
		return append(p.Libraries.Menu(), p.Library)
	}
	return p.Libraries.Menu()
}

func (p *Page) hasBranches() bool { return len(p.Libraries.Menu()) > 1 }

func (p *Page) explainEarned(earned catalog.Earned) string {
	return p.T.ExplainEarned(earned, p.libraryName(earned.Badge.Library))
}

// rating has a decimal if the badge is smooth.
func (p *Page) rating(earned catalog.Earned, decimals int) string {
	if earned.Badge.Smooth {
		return p.T.Record.Rating.With(p.T.Fixed(earned.ExactRating(), decimals))
	}
	return p.T.Record.Rating.With(p.T.Number(earned.Rating))
}

// explainShelf names no share, since a shelf holds the very best of those that earned the badge.
func (p *Page) explainShelf(badge catalog.Badge) string {
	badge.Percentile, badge.FixedRating = 100, 0
	return p.T.Explain(badge.Badge, p.libraryName(badge.Library))
}

// here is the address of this page. Two slashes at its start would name another host.
func (p *Page) here(change func(url.Values)) string {
	values := p.URL.Query()
	change(values)
	address := "/" + strings.TrimLeft(p.URL.EscapedPath(), "/")
	if len(values) > 0 {
		address += "?" + values.Encode()
	}
	return address
}

func (p *Page) inLanguage(code string) string {
	return p.here(func(values url.Values) { values.Set("lang", code) })
}

// joined puts a separator between the parts that are not empty.
func joined(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

// shorten cuts text at a word's end to about so many characters.
func shorten(text string, length int) string {
	runes := []rune(text)
	if len(runes) <= length {
		return text
	}
	text = string(runes[:length])
	if space := strings.LastIndexByte(text, ' '); space > len(text)/2 {
		text = text[:space]
	}
	return strings.TrimRight(text, " ,;:.") + "…"
}
