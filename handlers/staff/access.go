package staff

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"laurel/assets"
	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// access says who may use a route. The zero value is the strictest, and is what an unlisted route gets.
type access int

const (
	adminsOnly access = iota
	signedIn
	anyone
)

const pingTimeout = 5 * time.Second

type route struct{ method, path string }

// accessControl identifies the user of every request, and checks their access to staff routes.
type accessControl struct {
	Config
	routes map[route]access
}

var (
	errAdminsOnly = catalog.Errorf(catalog.Forbidden, "Only an administrator can do that.")
	errForged     = catalog.Errorf(catalog.Forbidden, "That form has expired, or came from another site. Reload the page and try again.")
	errSignedOut  = echo.NewHTTPError(http.StatusUnauthorized, "You are no longer signed in. Sign in again in another tab, then come back: what you typed is still here.")
)

func newAccessControl(config Config) *accessControl {
	return &accessControl{config, map[route]access{}}
}

func isStaffPath(path string) bool { return strings.HasPrefix(path+"/", prefix+"/") }

// currentUser is whoever is signed in. Its ID is 0 if nobody is, as may happen on a catalogue page.
func currentUser(c echo.Context) catalog.User { return view.ViewerOf(c.Request().Context()).User }

func (g *accessControl) guard(next echo.HandlerFunc) echo.HandlerFunc {
	protected := checkCSRF(next)
	return func(c echo.Context) error {
		if !isStaffPath(c.Path()) && !isStaffPath(c.Request().URL.Path) {
			// The catalogue works whether or not the session can be looked up.
			if strings.HasPrefix(c.Path(), assets.Prefix) || cookie(c, sessionCookie) == "" || g.identify(c) != nil || currentUser(c).ID == 0 {
				return next(c)
			}
			c.Response().Before(func() { noStore(c) })
			return protected(c)
		}
		noStore(c)
		// The pool that staff share with jobs has no time-out, so first check that the database has not frozen.
		if err := g.Store.PingWithin(c.Request().Context(), pingTimeout); err != nil {
			return err
		}
		if err := g.identify(c); err != nil {
			return err
		}
		user := currentUser(c)
		switch access := g.routes[route{c.Request().Method, c.Path()}]; {
		case access != anyone && user.ID == 0:
			return askToSignIn(c)
		case !isStaffPath(c.Path()):
			return echo.ErrNotFound
		case access == adminsOnly && !user.IsAdmin():
			return errAdminsOnly
		}
		return protected(c)
	}
}

func noStore(c echo.Context) { c.Response().Header().Set(echo.HeaderCacheControl, "no-store") }

// identify puts the viewer in the request's context, for the pages and for the audit log.
func (g *accessControl) identify(c echo.Context) (err error) {
	ctx := c.Request().Context()
	viewer := view.Viewer{Path: c.Request().URL.Path, Now: g.localNow()}
	store := g.PublicStore
	if isStaffPath(c.Path()) {
		store = g.Store
	}
	if token := cookie(c, sessionCookie); token != "" {
		if viewer.User, err = store.SessionUser(ctx, token, viewer.Now); catalog.KindOf(err) == catalog.NotFound {
			err = nil
		}
	}
	c.SetRequest(c.Request().WithContext(view.WithViewer(db.WithActor(ctx, viewer.User.Name), viewer)))
	return err
}

func askToSignIn(c echo.Context) error {
	request := c.Request()
	switch {
	case handlers.WantsFragment(c):
		// Leaving the page would lose whatever is being typed on it.
		return errSignedOut
	case request.Method == http.MethodGet && request.URL.Path != prefix:
		return c.Redirect(http.StatusSeeOther, signInPath+"?next="+url.QueryEscape(request.URL.RequestURI()))
	}
	return c.Redirect(http.StatusSeeOther, signInPath)
}

// checkCSRF refuses forged requests. A browser that sends Sec-Fetch-Site is judged by
// that; any other client must send back the token in its cookie.
func checkCSRF(next echo.HandlerFunc) echo.HandlerFunc {
	const tokenKey = "csrf"
	csrf := middleware.CSRFWithConfig(middleware.CSRFConfig{
		Skipper:     scriptSigningIn,
		TokenLookup: "header:" + echo.HeaderXCSRFToken + ",form:" + view.CSRFField, ContextKey: tokenKey,
		CookieName: "laurel_form", CookiePath: "/", CookieHTTPOnly: true, CookieSameSite: http.SameSiteLaxMode,
		// A sibling site can plant cookies, so a token from one proves nothing.
		AllowSecFetchSiteFunc: func(echo.Context) (bool, error) { return false, errForged },
		ErrorHandler: func(_ error, c echo.Context) error {
			if _, err := c.Request().Body.Read(make([]byte, 1)); tooLarge(err) {
				return err
			}
			return errForged
		},
	})
	return csrf(func(c echo.Context) error {
		ctx := c.Request().Context()
		viewer := view.ViewerOf(ctx)
		viewer.Token, _ = c.Get(tokenKey).(string)
		viewer.Flash = takeFlash(c)
		c.SetRequest(c.Request().WithContext(view.WithViewer(ctx, viewer)))
		return next(c)
	})
}

// scriptSigningIn lets a script post a name and password without fetching the form first.
// Only a browser can be tricked into signing in, and a browser says where a form came from.
func scriptSigningIn(c echo.Context) bool {
	request := c.Request()
	return request.Method == http.MethodPost && c.Path() == signInPath &&
		request.Header.Get(echo.HeaderOrigin) == "" && request.Header.Get(echo.HeaderSecFetchSite) == ""
}

func tooLarge(err error) bool {
	_, is := errors.AsType[*http.MaxBytesError](err)
	return is
}
