package opac

import (
	"encoding/xml"

	"laurel/assets"
)

// OpenSearch tells a browser how to offer the catalogue as a search engine.
type OpenSearch struct {
	XMLName     xml.Name      `xml:"http://a9.com/-/spec/opensearch/1.1/ OpenSearchDescription"`
	ShortName   string        `xml:"ShortName"`
	Description string        `xml:"Description"`
	Encoding    string        `xml:"InputEncoding"`
	Image       string        `xml:"Image"`
	URLs        []urlTemplate `xml:"Url"`
}

type urlTemplate struct {
	Type     string `xml:"type,attr"`
	Template string `xml:"template,attr"`
}

// OpenSearch describes the site's search.
func (p *Page) OpenSearch() OpenSearch {
	return OpenSearch{
		ShortName: p.shortName(), Description: p.siteName() + " · " + p.T.Form.Query, Encoding: "UTF-8",
		Image: p.Origin + assets.URL("favicon.svg"),
		URLs: []urlTemplate{
			{"text/html", p.Origin + "/search?q={searchTerms}"},
			{AtomType, p.Origin + "/search/feed?q={searchTerms}&page={startPage?}&per_page={count?}"},
		},
	}
}

// shortName fits the 16 characters that OpenSearch allows.
func (p *Page) shortName() string { return shorten(p.siteName(), 15) }
