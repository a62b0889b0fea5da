package opac

import (
	"net/http"
	"net/url"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/search"
	"laurel/handlers"
	"laurel/views/link"
	view "laurel/views/opac"
	"laurel/views/ui"
	"laurel/views/words"
)

const (
	languageCookie = "laurel_language"
	languageMaxAge = 365 * 24 * 60 * 60 // seconds
)

// visit is a request for a page, with what every page needs.
type visit struct {
	echo.Context
	state *search.State
	page  *view.Page
}

func (h *Handler) withPage(handle func(visit) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		current, err := h.appearance(c.Request().Context())
		if err != nil {
			return err
		}
		return handle(visit{c, current.state, h.newPage(c, current)})
	}
}

// errorPage uses the appearance that was last read, since the database may be what failed.
func (h *Handler) errorPage(c echo.Context, failure ui.Failure) templ.Component {
	return h.newPage(c, h.latest.Load()).Failure(failure)
}

// newPage takes a nil appearance if none has been read yet.
func (h *Handler) newPage(c echo.Context, current *appearance) *view.Page {
	page := &view.Page{T: chooseLanguage(c), Origin: handlers.Origin(c), URL: c.Request().URL, Site: view.Site{Demo: h.Demo}}
	if current == nil {
		return page
	}
	state := current.state
	page.Site, page.Libraries, page.ShowPopularity = current.site, state.Tree, state.Flags.ShowPopularity
	page.Badges, page.LocationGroups = state.Badges, state.LocationGroups
	page.Search, page.Ignored = parseSearch(state, c.QueryParams())
	page.Library, _ = state.Tree.Get(page.Search.Library)
	if !page.ShowPopularity {
		page.Search = page.Search.WithoutPopularity()
	}
	if covers := page.Site.Cover.Origin(); covers != "" {
		handlers.AllowImages(c, covers)
	}
	return page
}

func parseSearch(state *search.State, values url.Values) (link.Search, []link.Problem) {
	return link.Parser{Libraries: state.Tree, LocationGroups: state.LocationGroups, Flags: state.Flags}.Parse(values)
}

// chooseLanguage prefers the lang parameter, then the cookie that it sets, then Accept-Language.
func chooseLanguage(c echo.Context) *words.Messages {
	c.Response().Header().Add(echo.HeaderVary, "Accept-Language, Cookie")
	if chosen, ok := words.ByCode(c.QueryParam("lang")); ok {
		c.SetCookie(&http.Cookie{ // Secure follows the scheme, and the value is no secret
			Name: languageCookie, Value: chosen.Code, Path: "/", MaxAge: languageMaxAge,
			HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: c.Scheme() == "https",
		})
		return chosen
	}
	if cookie, err := c.Cookie(languageCookie); err == nil {
		if chosen, ok := words.ByCode(cookie.Value); ok {
			return chosen
		}
	}
	return words.Preferred(c.Request().Header.Get("Accept-Language"))
}

func (v visit) show(page templ.Component) error { return handlers.Render(v, http.StatusOK, page) }
