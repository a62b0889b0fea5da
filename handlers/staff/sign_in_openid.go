package staff

import (
	"net/http"
	"net/url"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers/staff/openid"
	view "laurel/views/staff"
)

const (
	// CallbackPath is where the identity provider sends the browser back to.
	CallbackPath = view.SingleSignOnPath + "/callback"

	// requestCookie is SameSite=Lax, as all of ours are, so it comes back with the provider's redirect.
	requestCookie = "laurel_sign_on"
	requestLife   = 15 * time.Minute
	// maxNext keeps the cookie within what browsers store.
	maxNext = 1000
)

var errNoProvider = catalog.Errorf(catalog.NotFound, "single sign-on is not set up here")

// beginSignOn is reached by a link: the content security policy lets no form lead to another site.
func (h signInPages) beginSignOn(c echo.Context) error {
	if h.Provider == nil {
		return errNoProvider
	}
	request, next := openid.NewRequest(), c.QueryParam("next")
	if len(next) > maxNext {
		next = ""
	}
	address, err := h.Provider.SignInURL(c.Request().Context(), request, callbackURL(c))
	if err != nil {
		return h.refuseSignOn(c, next, err)
	}
	kept := url.Values{"state": {request.State}, "nonce": {request.Nonce}, "verifier": {request.Verifier}, "next": {next}}
	setCookie(c, requestCookie, kept.Encode(), requestLife)
	return c.Redirect(http.StatusSeeOther, address)
}

func (h signInPages) finishSignOn(c echo.Context) error {
	if h.Provider == nil {
		return errNoProvider
	}
	ctx := c.Request().Context()
	kept, _ := url.ParseQuery(cookie(c, requestCookie)) // a damaged cookie matches no state
	setCookie(c, requestCookie, "", expired)
	request := openid.Request{State: kept.Get("state"), Nonce: kept.Get("nonce"), Verifier: kept.Get("verifier")}
	identity, err := h.Provider.Identify(ctx, request, callbackURL(c), c.QueryParams())
	if err != nil {
		return h.refuseSignOn(c, kept.Get("next"), err)
	}
	token, err := h.Store.SignInAs(ctx, identity, c.RealIP(), h.Now())
	if catalog.KindOf(err) == catalog.Forbidden {
		return h.refuseSignOn(c, kept.Get("next"), err)
	}
	if err != nil {
		return err
	}
	return h.enter(c, token, kept.Get("next"))
}

func callbackURL(c echo.Context) string { return c.Scheme() + "://" + c.Request().Host + CallbackPath }

func (h signInPages) refuseSignOn(c echo.Context, next string, err error) error {
	form := view.NewForm(url.Values{"next": {next}})
	if catalog.KindOf(err) == catalog.Forbidden {
		return h.render(c, http.StatusForbidden, view.SignInPage{Form: form, Refusal: err.Error()})
	}
	h.Log.Error("single sign-on failed", "error", err)
	return h.render(c, http.StatusBadGateway, view.SignInPage{
		Form: form, Refusal: "Signing in with " + h.Provider.Label + " did not work, and the reason has been logged. Try again, or use a password if you have one.",
	})
}
