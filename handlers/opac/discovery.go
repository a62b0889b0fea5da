package opac

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/handlers"
	"laurel/views/link"
)

func openSearch(v visit) error {
	return handlers.SendXML(v, "application/opensearchdescription+xml", v.page.OpenSearch())
}

// robots keeps crawlers out of searches, whose filters combine without end. The sitemap leads them to every record.
func robots(c echo.Context) error {
	return c.String(http.StatusOK, `User-agent: *
Disallow: /search
Disallow: /advanced
Disallow: /browse
Disallow: /api/
Disallow: /sru
Disallow: /staff
Disallow: /eg/opac/results
Disallow: /record/*?

Sitemap: `+handlers.Origin(c)+"/sitemap.xml\n")
}

type location struct {
	URL string `xml:"loc"`
}

type sitemapIndex struct {
	XMLName  xml.Name   `xml:"http://www.sitemaps.org/schemas/sitemap/0.9 sitemapindex"`
	Sitemaps []location `xml:"sitemap"`
}

type sitemap struct {
	XMLName xml.Name   `xml:"http://www.sitemaps.org/schemas/sitemap/0.9 urlset"`
	URLs    []location `xml:"url"`
}

func (h *Handler) sitemapIndex(c echo.Context) error {
	parts, err := h.Engine.SitemapParts(c.Request().Context())
	if err != nil {
		return err
	}
	index := sitemapIndex{Sitemaps: []location{{handlers.Origin(c) + "/sitemap-home.xml"}}}
	for _, part := range parts {
		index.Sitemaps = append(index.Sitemaps, location{fmt.Sprintf("%s/sitemap-%d.xml", handlers.Origin(c), part)})
	}
	return handlers.SendXML(c, echo.MIMEApplicationXML, index)
}

func (h *Handler) sitemap(c echo.Context) error {
	name, isXML := strings.CutSuffix(c.Param("file"), ".xml")
	if isXML && name == "home" {
		return handlers.SendXML(c, echo.MIMEApplicationXML, sitemap{URLs: []location{{handlers.Origin(c) + "/"}}})
	}
	part, err := strconv.ParseUint(name, 10, 16)
	if !isXML || err != nil {
		return echo.ErrNotFound
	}
	codes, err := h.Engine.SitemapPart(c.Request().Context(), int(part))
	if err != nil {
		return err
	}
	if len(codes) == 0 {
		return echo.ErrNotFound
	}
	urls, site := make([]location, len(codes)), handlers.Origin(c)
	for i, code := range codes {
		urls[i].URL = site + link.Record(code)
	}
	return handlers.SendXML(c, echo.MIMEApplicationXML, sitemap{URLs: urls})
}
