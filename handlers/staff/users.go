package staff

import (
	"errors"
	"net/http"
	"net/url"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

const usersPath = "/staff/users"

type userPages struct{ Config }

func (h userPages) Routes(r *routes) {
	r.Admin.Read(usersPath, h.list)
	r.Admin.Read(usersPath+"/new", h.blank)
	r.Admin.Post(usersPath+"/new", h.add)
	account := editor{stored: h.stored, render: h.render, save: h.update}
	r.Admin.Read(usersPath+"/:id", account.open)
	r.Admin.Edit(usersPath+"/:id", account)
}

func (h userPages) list(c echo.Context) error {
	users, err := h.Store.Users(c.Request().Context())
	if err != nil {
		return err
	}
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.Users(users, tree))
}

// read gathers the posted form, the tree, and the account that the address names, if it names one.
func (h userPages) read(c echo.Context) (page view.UserEditor, err error) {
	page.SingleSignOn = h.Provider != nil
	if page.Form, err = readForm(c); err != nil {
		return page, err
	}
	if page.Tree, err = h.Store.Libraries(c.Request().Context()); err != nil || c.Param("id") == "" {
		return page, err
	}
	users, err := h.Store.Users(c.Request().Context())
	if err != nil {
		return page, err
	}
	for _, page.User = range users {
		if strconv.Itoa(int(page.User.ID)) == c.Param("id") {
			return page, nil
		}
	}
	return page, catalog.Errorf(catalog.NotFound, "there is no such account")
}

func (h userPages) blank(c echo.Context) error {
	page, err := h.read(c)
	if err != nil {
		return err
	}
	page.Form = view.NewForm(url.Values{"role": {string(catalog.RoleStaff)}})
	return handlers.Render(c, http.StatusOK, view.EditUser(page))
}

func (h userPages) stored(c echo.Context) (url.Values, error) {
	page, err := h.read(c)
	library, _ := page.Tree.Get(page.User.Library)
	values := url.Values{"role": {string(page.User.Role)}, "library": {library.Code}, "disabled": {ticked(page.User.Disabled)}}
	if page.SingleSignOn {
		values.Set("identity", page.User.Identity)
	}
	return values, err
}

func (h userPages) render(c echo.Context, status int, form view.Form) error {
	page, err := h.read(c)
	if err != nil {
		return err
	}
	page.Form = form
	if form.Values.Get("password") != "" {
		form.Fail("password", "Type the new password again: it is never sent back with a form.")
	}
	return handlers.Render(c, status, view.EditUser(page))
}

func (h userPages) add(c echo.Context) error {
	page, err := h.read(c)
	if err != nil {
		return err
	}
	form, user := page.Form, userOf(page)
	failOn(form, "name", catalog.CheckUserName(user.Name))
	var password string
	if user.Identity == "" || form.Values.Get("password") != "" {
		password = newPassword(form, user.Name)
	}
	if form.Valid() {
		_, err = h.Store.AddUser(c.Request().Context(), user, password)
	}
	switch {
	case errors.Is(err, db.ErrIdentityTaken):
		failOn(form, "identity", err)
	case catalog.KindOf(err) == catalog.Conflict:
		failOn(form, "name", err)
	case err != nil:
		return err
	}
	if !form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.EditUser(page))
	}
	if password == "" {
		return redirectDone(c, usersPath, "Added "+user.Name+", who will use single sign-on.")
	}
	return redirectDone(c, usersPath, "Added "+user.Name+". They can change their password once they have signed in.")
}

func (h userPages) update(c echo.Context, form view.Form) error {
	page, err := h.read(c)
	if err != nil {
		return err
	}
	page.Form = form
	ctx, wanted := c.Request().Context(), userOf(page)
	var password string
	if form.Values.Get("password") != "" {
		password = newPassword(form, page.User.Name)
	}
	if form.Valid() {
		err = h.Store.UpdateUser(ctx, page.User.Name, func(user *catalog.User) {
			user.Role, user.Library, user.Disabled = wanted.Role, wanted.Library, wanted.Disabled
			if form.Values.Has("identity") {
				user.Identity = wanted.Identity
			}
		})
	}
	switch conflict := catalog.KindOf(err) == catalog.Conflict; {
	case conflict && wanted.Disabled && !errors.Is(err, db.ErrIdentityTaken):
		failOn(form, "disabled", err)
	case conflict && !wanted.IsAdmin() && !errors.Is(err, db.ErrIdentityTaken):
		failOn(form, "role", err)
	case conflict:
		failOn(form, "identity", err)
	}
	if !form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.EditUser(page))
	}
	if err == nil && password != "" {
		err = h.Store.SetPassword(ctx, page.User.Name, password, cookie(c, sessionCookie))
	}
	if err != nil {
		return err
	}
	next := usersPath
	if page.User.ID == currentUser(c).ID && !wanted.IsAdmin() {
		next = prefix
	}
	return redirectDone(c, next, "Saved the account of "+page.User.Name+".")
}

func userOf(page view.UserEditor) catalog.User {
	form := page.Form
	library, known := page.Tree.ByCode(form.Get("library"))
	if !known {
		form.Fail("library", "Choose a library.")
	}
	failOn(form, "identity", catalog.CheckIdentity(form.Get("identity")))
	return catalog.User{
		Name: form.Get("name"), Role: catalog.Role(form.Get("role")), Library: library.ID,
		Disabled: form.Get("disabled") != "", Identity: form.Get("identity"),
	}
}

// newPassword reads a password for the named account, which is typed twice.
func newPassword(form view.Form, name string) string {
	password := form.Values.Get("password")
	failOn(form, "password", db.CheckNewPassword(name, password))
	if password != form.Values.Get("again") {
		form.Fail("again", "The two passwords differ.")
	}
	return password
}

func failOn(form view.Form, field string, err error) {
	if err != nil {
		form.Fail(field, handlers.Sentence(err.Error()))
	}
}
