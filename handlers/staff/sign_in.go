package staff

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/handlers"
	view "laurel/views/staff"
)

const signInPath = "/staff/login"

type signInPages struct{ Config }

func (h signInPages) Routes(r *routes) {
	r.public.Read(signInPath, h.show)
	r.public.Post(signInPath, h.signIn)
	r.public.Read(view.SingleSignOnPath, h.beginSignOn)
	r.public.Read(CallbackPath, h.finishSignOn)
	r.Staff.Post("/staff/logout", h.signOut)
}

func (h signInPages) show(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	if currentUser(c).ID != 0 {
		return handlers.Redirect(c, afterSignIn(form.Get("next")))
	}
	users, err := h.Store.Users(c.Request().Context())
	if err != nil {
		return err
	}
	return h.render(c, http.StatusOK, view.SignInPage{Form: form, NoAccounts: len(users) == 0})
}

func (h signInPages) render(c echo.Context, status int, page view.SignInPage) error {
	if h.Provider != nil {
		page.Provider = h.Provider.Label
	}
	return handlers.Render(c, status, view.SignIn(page))
}

func (h signInPages) signIn(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	ctx := c.Request().Context()
	attempt := h.attempt(c, form.Get("username"), form.Values.Get("password"))
	attempt.Browser = cmp.Or(attempt.Browser, rand.Text())
	token, err := h.Store.SignIn(ctx, attempt)
	if status, refused := refusal(c, err); refused {
		return h.render(c, status, view.SignInPage{Form: form, Refusal: err.Error()})
	}
	if err != nil {
		return err
	}
	setCookie(c, browserCookie, attempt.Browser, db.BrowserLife)
	return h.enter(c, token, form.Get("next"))
}

// enter gives the browser a new session in place of any that it had.
func (h signInPages) enter(c echo.Context, token, next string) error {
	if err := h.Store.SignOut(c.Request().Context(), cookie(c, sessionCookie)); err != nil {
		return err
	}
	setCookie(c, sessionCookie, token, untilClosed)
	return handlers.Redirect(c, afterSignIn(next))
}

func (h signInPages) signOut(c echo.Context) error {
	if err := h.Store.SignOut(c.Request().Context(), cookie(c, sessionCookie)); err != nil {
		return err
	}
	setCookie(c, sessionCookie, "", expired)
	return redirectDone(c, signInPath, "You have signed out.")
}

func (h Config) attempt(c echo.Context, name, password string) db.Attempt {
	return db.Attempt{Name: name, Password: password, Address: c.RealIP(), Browser: cookie(c, browserCookie), At: h.Now()}
}

// refusal gives the status for an error that turns a password down.
func refusal(c echo.Context, err error) (status int, refused bool) {
	if throttled, ok := errors.AsType[*db.Throttled](err); ok {
		c.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(throttled.Wait.Seconds())+1))
		return http.StatusTooManyRequests, true
	}
	return http.StatusUnprocessableEntity, errors.Is(err, db.ErrWrongPassword)
}

// afterSignIn is where to go after signing in: never to another site.
func afterSignIn(next string) string {
	address, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, prefix) || !isStaffPath(address.Path) || strings.Contains(address.Path, "..") {
		return prefix
	}
	return next
}
