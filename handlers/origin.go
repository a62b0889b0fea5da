package handlers

import "github.com/labstack/echo/v4"

// Origin is the scheme and host by which the client reached the site.
func Origin(c echo.Context) string {
	if c.Scheme() == "https" {
		return "https://" + c.Request().Host
	}
	return "http://" + c.Request().Host
}

// AnyOrigin lets a script on the library's own site, or any other, read the answers. None may depend on who asks.
func AnyOrigin(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		c.Response().Header().Set(echo.HeaderAccessControlAllowOrigin, "*")
		return next(c)
	}
}
