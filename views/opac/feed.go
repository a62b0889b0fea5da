package opac

import (
	"encoding/xml"
	"time"

	"laurel/db/catalog"
	"laurel/views/link"
)

// AtomType is the media type of a Feed.
const AtomType = "application/atom+xml"

// Feed is an Atom feed, with OpenSearch's elements for paging.
type Feed struct {
	XMLName  xml.Name   `xml:"http://www.w3.org/2005/Atom feed"`
	Lang     string     `xml:"xml:lang,attr"`
	ID       string     `xml:"id"`
	Title    string     `xml:"title"`
	Subtitle string     `xml:"subtitle,omitempty"`
	Updated  time.Time  `xml:"updated"`
	Author   feedAuthor `xml:"author"`
	Links    []feedLink `xml:"link"`
	Total    int        `xml:"http://a9.com/-/spec/opensearch/1.1/ totalResults"`
	Start    int        `xml:"http://a9.com/-/spec/opensearch/1.1/ startIndex"`
	PerPage  int        `xml:"http://a9.com/-/spec/opensearch/1.1/ itemsPerPage"`
	Entries  []entry    `xml:"entry"`
}

type entry struct {
	ID      string       `xml:"id"`
	Title   string       `xml:"title"`
	Updated time.Time    `xml:"updated"`
	Authors []feedAuthor `xml:"author"`
	Link    feedLink     `xml:"link"`
	Summary string       `xml:"summary"`
}

type feedAuthor struct {
	Name string `xml:"name"`
}

type feedLink struct {
	Rel  string `xml:"rel,attr"`
	Type string `xml:"type,attr"`
	Href string `xml:"href,attr"`
}

// SearchFeed is the feed of the page's search.
func (p *Page) SearchFeed(results catalog.Results, now time.Time) Feed {
	feed := p.feed(p.resultsHeading(), p.Search.URL(), results, now, link.Search.FeedURL)
	if p.Reading != nil {
		feed.Subtitle = joined(" ", p.readingLead(), p.readingText()+p.readingTail(), feed.Subtitle)
	}
	return feed
}

// ShelfFeed is the feed of a shelf.
func (p *Page) ShelfFeed(shelf Shelf, now time.Time) Feed {
	id := shelf.Badge.ID
	feed := p.feed(p.badgeName(shelf.Badge), p.Search.Shelf(id), shelf.Results, now, func(s link.Search) string { return s.ShelfFeed(id) })
	feed.Subtitle = joined(". ", p.explainShelf(shelf.Badge), feed.Subtitle)
	return feed
}

func (p *Page) feed(title, page string, results catalog.Results, now time.Time, address func(link.Search) string) Feed {
	number, size := results.Search.Page, results.Search.PerPage
	onPage := func(n int) string { return p.Origin + address(p.Search.OnPage(n)) }
	feed := Feed{
		Lang: p.T.Code, ID: onPage(1), Title: title + " · " + p.siteName(), Author: feedAuthor{p.siteName()},
		Updated: now.UTC().Truncate(time.Second), Total: results.Total, Start: (number-1)*size + 1, PerPage: size,
		Links: []feedLink{{"self", AtomType, onPage(number)}, {"alternate", "text/html", p.Origin + page}},
	}
	if p.Site.Demo {
		feed.Subtitle = p.T.Site.Demo
	}
	if number < lastPage(results) {
		feed.Links = append(feed.Links, feedLink{"next", AtomType, onPage(number + 1)})
	}
	for i := range results.Hits {
		feed.Entries = append(feed.Entries, p.entry(&results.Hits[i]))
	}
	return feed
}

// entry is dated when its record was made, so that a reader does not announce it afresh at every visit.
func (p *Page) entry(hit *catalog.Hit) entry {
	record := &hit.Record
	facts := joined(" · ", p.T.Formats[record.Format()], yearText(record.Year), record.Publisher)
	if p.ShowPopularity && len(hit.Badges) > 0 {
		facts += " · " + p.popularity(hit.Popularity)
	}
	e := entry{
		ID: p.Origin + link.Record(record.Code), Title: p.title(record.Title), Updated: record.Created.UTC().Truncate(time.Second),
		Link: feedLink{"alternate", "text/html", p.Origin + p.Search.Record(record.Code)}, Summary: joined(" — ", facts, record.Summary),
	}
	for _, name := range authorsOf(record) {
		e.Authors = append(e.Authors, feedAuthor{name.Heading})
	}
	return e
}
