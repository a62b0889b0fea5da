package staff

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/labstack/echo/v4"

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
	return url.Values{"role": {string(page.User.Role)}, "library": {library.Code}, "disabled": {ticked(page.User.Disabled)}}, err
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
	password := newPassword(form)
	if form.Valid() {
		if _, err = h.Store.AddUser(c.Request().Context(), user, password); catalog.KindOf(err) == catalog.Conflict {
			failOn(form, "name", err)
		} else if err != nil {
			return err
		}
	}
	if !form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.EditUser(page))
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
		password = newPassword(form)
	}
	if form.Valid() {
		err = h.Store.UpdateUser(ctx, page.User.Name, func(user *catalog.User) {
			user.Role, user.Library, user.Disabled = wanted.Role, wanted.Library, wanted.Disabled
		})
	}
	if catalog.KindOf(err) == catalog.Conflict {
		failOn(form, map[bool]string{true: "disabled", false: "role"}[wanted.Disabled], err)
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
	return catalog.User{Name: form.Get("name"), Role: catalog.Role(form.Get("role")), Library: library.ID, Disabled: form.Get("disabled") != ""}
}

// newPassword reads a password that is typed twice.
func newPassword(form view.Form) string {
	password := form.Values.Get("password")
	failOn(form, "password", catalog.CheckPassword(password))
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
