package handlers

import (
	"mime"
	"net/http"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"
)

const headerHTMX = "HX-Request"

// Render sends a component as HTML. Nothing is sent if it fails part-way.
func Render(c echo.Context, status int, component templ.Component) error {
	buffer := templ.GetBuffer()
	defer templ.ReleaseBuffer(buffer)
	if err := component.Render(c.Request().Context(), buffer); err != nil {
		return err
	}
	return c.HTMLBlob(status, buffer.Bytes())
}

// RenderEither sends htmx the fragment, and anyone else the whole page.
func RenderEither(c echo.Context, status int, page, fragment templ.Component) error {
	if WantsFragment(c) {
		return Render(c, status, fragment)
	}
	return Render(c, status, page)
}

// WantsFragment reports whether htmx is asking for part of a page, and tells caches that it matters.
func WantsFragment(c echo.Context) bool {
	c.Response().Header().Add(echo.HeaderVary, headerHTMX)
	request := c.Request().Header
	return request.Get(headerHTMX) == "true" && request.Get("HX-Boosted") != "true"
}

// Redirect sends the browser to another page, whether or not htmx made the request.
func Redirect(c echo.Context, url string) error {
	if WantsFragment(c) {
		c.Response().Header().Set("HX-Redirect", url)
		return c.NoContent(http.StatusNoContent)
	}
	return c.Redirect(http.StatusSeeOther, url)
}

// Attach makes the response a download under that name.
func Attach(c echo.Context, filename, contentType string) {
	header := c.Response().Header()
	header.Set(echo.HeaderContentType, contentType)
	header.Set(echo.HeaderContentDisposition, mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}
