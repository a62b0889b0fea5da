package staff

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/handlers"
	view "laurel/views/staff"
)

const accountPath = "/staff/account"

// accountPage is where anyone changes their own password.
type accountPage struct{ Config }

func (h accountPage) Routes(r *routes) {
	r.Staff.Read(accountPath, func(c echo.Context) error { return h.show(c, http.StatusOK, view.NewForm(nil)) })
	r.Staff.Post(accountPath, h.changePassword)
}

func (h accountPage) show(c echo.Context, status int, form view.Form) error {
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return err
	}
	return handlers.Render(c, status, view.Account(form, tree))
}

func (h accountPage) changePassword(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	ctx, name := c.Request().Context(), currentUser(c).Name
	password := newPassword(form, name)
	err = h.Store.VerifyPassword(ctx, h.attempt(c, name, form.Values.Get("current")))
	status, refused := refusal(c, err)
	switch {
	case errors.Is(err, db.ErrWrongPassword):
		form.Fail("current", "That is not your current password.")
	case refused:
		failOn(form, "current", err)
	case err != nil:
		return err
	}
	if !form.Valid() {
		return h.show(c, status, form)
	}
	if err := h.Store.SetPassword(ctx, name, password, cookie(c, sessionCookie)); err != nil {
		return err
	}
	return redirectDone(c, accountPath, "Changed your password, and signed you out everywhere else.")
}
