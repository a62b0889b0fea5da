// Package opac serves the public catalogue.
package opac

import (
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/jobs/connection"
	"laurel/jobs/insights"
	"laurel/views/link"
)

// Handler owns the public routes.
type Handler struct {
	Store  *db.Store
	Engine *search.Engine
	Log    *slog.Logger
	Now    func() time.Time

	Insights *insights.Recorder // nil to count nothing

	Zone *time.Location   // the library's; nil for UTC
	Live *connection.Live // nil if no library system can be asked for status

	Demo         bool   // the usage is simulated, and every page says so
	ExampleQuery string // shown under three sorts on the home page; may be empty

	// RecordTools gives the controls that a record's page shows to signed-in staff,
	// or nil for anyone else. It may itself be nil.
	RecordTools func(c echo.Context, record catalog.Record) (templ.Component, error)

	latest atomic.Pointer[appearance]
}

// Routes implements handlers.Feature.
func (h *Handler) Routes(r *handlers.Router) {
	r.ShowErrors("/", h.errorPage)

	r.Read("/", h.withPage(h.home))
	r.Read("/search", h.withPage(h.results))
	r.Read("/search/facets", h.withPage(h.facets))
	r.Read("/search/suggestions", h.withPage(h.suggestions))
	r.Read("/search/feed", h.withPage(refuseIgnoredParams(h.searchFeed)))
	r.Read("/browse", h.withPage(h.browse))
	r.Read("/advanced", h.withPage(advancedForm))
	r.Read("/advanced/search", h.withPage(advancedSearch))
	r.Read("/shelf/:id", h.withPage(h.shelf))
	r.Read("/shelf/:id/feed", h.withPage(refuseIgnoredParams(h.shelfFeed)))
	r.Read("/list/:id", h.withPage(h.list))
	r.Read("/list/:id/feed", h.withPage(refuseIgnoredParams(h.listFeed)))
	r.Read(recordPrefix+"*", h.withPage(h.record))

	r.Read(themePath, h.theme)
	r.Read(link.LogoPath, h.logo)
	r.Read("/opensearch.xml", h.withPage(openSearch))
	r.Read("/robots.txt", robots)
	r.Read("/sitemap.xml", h.sitemapIndex)
	r.Read("/sitemap-:file", h.sitemap)

	r.Read("/eg/opac/results", h.withPage(evergreenResults))
	r.Read(evergreenRecordPrefix+"*", h.withPage(evergreenRecord))
	r.Read("/eg/opac/home", moved("/"))
	r.Read("/eg/opac/advanced", moved("/advanced"))
}
