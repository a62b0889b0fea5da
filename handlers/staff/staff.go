// Package staff serves the pages below /staff. Every one of them is for
// administrators only, unless its route is added through routes.Staff.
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
	"laurel/handlers/staff/openid"
	"laurel/jobs/insights"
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

	Insights *insights.Recorder // this process's search counts; may be nil
	Demo     bool               // the usage is simulated
	// Provider is for single sign-on; nil for none.
	Provider *openid.Provider
}

// section is a set of staff pages that owns its routes.
type section interface {
	Routes(r *routes)
}

// Area is the staff side of the site.
type Area struct {
	Config
	sections []section
}

// New makes the staff side.
func New(config Config) *Area {
	sections := []section{
		signInPages{config},
		onlinePages{config},
		newReportPages(config),
		workPages{config},
		libraryPages{config},
		groupPages{config},
		listPages{config},
		shelfPages{config},
		insightPages{config},
		rulePages{config},
		accountPage{config},
		labPages{config},
		newBadgePages(config),
		settingsPages{config},
		userPages{config},
		auditPages{config},
		appearancePage{config},
		importPages{config},
		connectionPages{config},
		checkPages{config},
	}
	return &Area{config, sections}
}

// Routes implements handlers.Feature.
func (a *Area) Routes(router *handlers.Router) {
	control, saves := newAccessControl(a.Config), make(chan struct{}, maxSaves)
	all := &routes{
		Staff:  routeGroup{router, control, signedIn, saves},
		Admin:  routeGroup{router, control, adminsOnly, saves},
		public: routeGroup{router, control, anyone, saves},
	}
	for _, section := range a.sections {
		section.Routes(all)
	}
	homePage{a.Config, all.panels}.Routes(all)
	router.Use(control.guard)
	router.ShowErrors(prefix, func(c echo.Context, failure ui.Failure) templ.Component {
		if handlers.WantsFragment(c) {
			return view.FailureNotice(failure)
		}
		return view.FailurePage(failure)
	})
}

// routes is where a section adds its pages.
type routes struct {
	Staff routeGroup // for anyone signed in; check currentUser(c).Manages before changing what a library owns
	Admin routeGroup // for administrators

	public routeGroup
	panels []homePanel
}

// homePanel makes a part of the staff home page, usually in a view.Panel. Nil leaves it out.
type homePanel func(c echo.Context) (templ.Component, error)

// Panel adds a panel to the staff home page.
func (r *routes) Panel(panel homePanel) { r.panels = append(r.panels, panel) }

// routeGroup adds routes, by their whole path, for one kind of visitor.
type routeGroup struct {
	router  *handlers.Router
	control *accessControl
	access  access
	saves   chan struct{} // holds a token for each editor that is saving
}

// Read routes GET and HEAD requests.
func (g routeGroup) Read(path string, handler echo.HandlerFunc) {
	g.add(http.MethodGet, path, handler)
	g.add(http.MethodHead, path, handler)
}

// Post routes POST requests, which must come from one of our own pages: put csrfField in the form.
// A form that overwrites what is stored goes through Edit instead.
func (g routeGroup) Post(path string, handler echo.HandlerFunc) {
	g.add(http.MethodPost, path, handler)
}

// Upload is Post with a body of up to limit bytes. The form's files may have been
// parsed already, so read them with FormFile or MultipartForm.
func (g routeGroup) Upload(path string, limit int64, handler echo.HandlerFunc) {
	g.router.AllowUpload(path, limit)
	g.Post(path, handler)
}

func (g routeGroup) add(method, path string, handler echo.HandlerFunc) {
	if !isStaffPath(path) {
		panic("staff: the route " + path + " would be unguarded, since it is not below " + prefix)
	}
	g.control.routes[route{method, path}] = g.access
	g.router.Add(method, path, handler)
}
