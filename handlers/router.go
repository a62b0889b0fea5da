package handlers

import (
	"net/http"
	"strings"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/views/ui"
)

// Router is echo's router, with what the shared middleware needs to know about routes.
type Router struct {
	*echo.Echo
	uploads    map[string]int64
	errorPages map[string]ErrorPage
}

// ErrorPage shows an error in a feature's own layout. It must work while the database is down.
type ErrorPage func(c echo.Context, failure ui.Failure) templ.Component

func newRouter() *Router {
	return &Router{Echo: echo.New(), uploads: map[string]int64{}, errorPages: map[string]ErrorPage{}}
}

// Read routes GET and HEAD requests.
func (r *Router) Read(path string, handler echo.HandlerFunc, middleware ...echo.MiddlewareFunc) {
	r.Match([]string{http.MethodGet, http.MethodHead}, path, handler, middleware...)
}

// AllowUpload lets the route with this whole path take a body of up to limit bytes, and the time to send it.
func (r *Router) AllowUpload(path string, limit int64) { r.uploads[path] = limit }

// ShowErrors sets the error page for addresses at or below prefix. The longest prefix wins.
func (r *Router) ShowErrors(prefix string, page ErrorPage) { r.errorPages[prefix] = page }

func (r *Router) errorPage(c echo.Context, failure ui.Failure) templ.Component {
	var best string
	for prefix := range r.errorPages {
		if len(prefix) > len(best) && below(c, prefix) {
			best = prefix
		}
	}
	if best == "" {
		return ui.FailurePage(failure)
	}
	return r.errorPages[best](c, failure)
}

// below reports whether the request's path is prefix or lies under it.
func below(c echo.Context, prefix string) bool {
	return strings.HasPrefix(c.Request().URL.Path+"/", strings.TrimSuffix(prefix, "/")+"/")
}
