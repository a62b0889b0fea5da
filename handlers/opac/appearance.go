package opac

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/db/search"
	"laurel/handlers"
	"laurel/views/link"
	view "laurel/views/opac"
	"laurel/views/ui"
)

const themePath = "/site/theme.css"

// appearance is the site's name, logo and style sheet, derived from one search.State.
type appearance struct {
	state *search.State
	site  view.Site
	css   []byte
}

// appearance is worked out again only when the state has changed.
func (h *Handler) appearance(ctx context.Context) (*appearance, error) {
	state, err := h.Engine.State(ctx)
	if err != nil {
		return nil, err
	}
	if latest := h.latest.Load(); latest != nil && latest.state == state {
		return latest, nil
	}
	l := &appearance{state: state, site: view.Site{Appearance: state.Settings.Appearance(), Demo: h.Demo}}
	if accent, ok := ui.NewAccent(l.site.Accent); ok {
		l.css = []byte(accent.CSS())
	}
	l.css = append(l.css, l.site.CSS...)
	if len(l.css) > 0 {
		l.site.ThemeURL = fmt.Sprintf("%s?v=%.6x", themePath, sha256.Sum256(l.css))
	}
	if l.site.Logo != "" {
		l.site.LogoURL = link.Logo(l.site.Logo)
	}
	h.latest.Store(l)
	return l, nil
}

func (h *Handler) theme(c echo.Context) error {
	current, err := h.appearance(c.Request().Context())
	if err != nil {
		return err
	}
	handlers.CacheForever(c, c.Request().URL.RequestURI() == current.site.ThemeURL)
	return c.Blob(http.StatusOK, "text/css; charset=utf-8", current.css)
}

func (h *Handler) logo(c echo.Context) error {
	current, err := h.appearance(c.Request().Context())
	if err != nil {
		return err
	}
	logo, err := h.Store.Logo(c.Request().Context())
	if err != nil {
		return err
	}
	handlers.CacheForever(c, c.Request().URL.RequestURI() == current.site.LogoURL)
	// An SVG opened by itself is a document, and could otherwise run scripts as this site.
	c.Response().Header().Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox")
	return c.Blob(http.StatusOK, logo.ContentType, logo.Content)
}
