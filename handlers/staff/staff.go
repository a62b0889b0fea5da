// Package staff serves the pages below /staff. Every one of them is for
// administrators only, unless its route is added through Routes.Staff.
package staff

import (
	"log/slog"
	"net/http"
	"time"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/search"
	"laurel/handlers"
	view "laurel/views/staff"
	"laurel/views/ui"
)

const prefix = "/staff"

// Config is what the staff pages depend on.
type Config struct {
	Store  *db.Store
	Search *search.Engine
	Log    *slog.Logger
	Zone   *time.Location
	Now    func() time.Time

	// PublicStore looks up sessions on catalogue pages, where anybody's cookie must not use up the staff's connections.
	PublicStore *db.Store
}

// Section is a set of staff pages that owns its routes.
type Section interface {
	Routes(r *Routes)
}

// Area is the staff side of the site.
type Area struct {
	Config
	sections []Section
}

// New makes the staff side, with its own sections and any others.
func New(config Config, others ...Section) *Area {
	sections := []Section{
		signInPages{config},
		onlinePages{config},
		listPages{config},
		accountPage{config},
		newBadgePages(config),
		settingsPages{config},
		userPages{config},
		auditPages{config},
		appearancePage{config},
		importPages{config},
		labPages{config},
		checkPages{config},
	}
	return &Area{config, append(sections, others...)}
}

// Routes implements handlers.Feature.
func (a *Area) Routes(router *handlers.Router) {
	gate := newGate(a.Config)
	routes := &Routes{
		Staff:  Group{router, gate, signedIn},
		Admin:  Group{router, gate, adminsOnly},
		public: Group{router, gate, anyone},
	}
	for _, section := range a.sections {
		section.Routes(routes)
	}
	homePage{a.Config, routes.panels}.Routes(routes)
	router.Use(gate.guard)
	router.ShowErrors(prefix, func(c echo.Context, failure ui.Failure) templ.Component {
		if handlers.WantsFragment(c) {
			return view.FailureNotice(failure)
		}
		return view.FailurePage(failure)
	})
}

// Routes is where a Section adds its pages.
type Routes struct {
	Staff Group // for anyone signed in; check User(c).Manages before changing what a library owns
	Admin Group // for administrators

	public Group
	panels []Panel
}

// Panel makes a part of the staff home page, usually in a view.Panel. Nil leaves it out.
type Panel func(c echo.Context) (templ.Component, error)

// Panel adds a panel to the staff home page.
func (r *Routes) Panel(panel Panel) { r.panels = append(r.panels, panel) }

// Group adds routes, by their whole path, for one kind of visitor.
type Group struct {
	router *handlers.Router
	gate   *gate
	access access
}

// Read routes GET and HEAD requests.
func (g Group) Read(path string, handler echo.HandlerFunc) {
	g.add(http.MethodGet, path, handler)
	g.add(http.MethodHead, path, handler)
}

// Post routes POST requests, which must come from one of our own pages: put view.CSRF in the form.
func (g Group) Post(path string, handler echo.HandlerFunc) { g.add(http.MethodPost, path, handler) }

// Upload is Post with a body of up to limit bytes. The form's files may have been
// parsed already, so read them with FormFile or MultipartForm.
func (g Group) Upload(path string, limit int64, handler echo.HandlerFunc) {
	g.router.AllowUpload(path, limit)
	g.Post(path, handler)
}

func (g Group) add(method, path string, handler echo.HandlerFunc) {
	if !inside(path) {
		panic("staff: the route " + path + " would be unguarded, since it is not below " + prefix)
	}
	g.gate.routes[route{method, path}] = g.access
	g.router.Add(method, path, handler)
}
