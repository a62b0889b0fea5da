package staff

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/handlers"
)

const (
	sessionCookie = "laurel_session"
	browserCookie = "laurel_browser"
	flashCookie   = "laurel_flash"

	untilClosed time.Duration = 0
	expired                   = -time.Second
)

func cookie(c echo.Context, name string) string {
	found, err := c.Cookie(name)
	if err != nil {
		return ""
	}
	return found.Value
}

func setCookie(c echo.Context, name, value string, life time.Duration) {
	c.SetCookie(&http.Cookie{ // Secure would lock out a library that serves plain HTTP on its own network
		Name: name, Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: c.Scheme() == "https", SameSite: http.SameSiteLaxMode,
	})
}

// redirectDone sends the browser to a staff page, which shows the message once.
func redirectDone(c echo.Context, path, message string) error {
	setCookie(c, flashCookie, url.QueryEscape(message), time.Minute)
	return handlers.Redirect(c, path)
}

// takeFlash gives the message that redirectDone left, if a whole page is being asked for.
func takeFlash(c echo.Context) string {
	text := cookie(c, flashCookie)
	if text == "" || c.Request().Method != http.MethodGet || handlers.WantsFragment(c) {
		return ""
	}
	setCookie(c, flashCookie, "", expired)
	message, _ := url.QueryUnescape(text) // a damaged message is no message
	return strings.ToValidUTF8(message, "")
}
