package staff

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// listPages keep the libraries' lists. Anyone may read a list, and those who manage its library may change it.
type listPages struct{ Config }

func (p listPages) Routes(r *routes) {
	const list = view.ListsPath + "/:id"
	r.Staff.Read(view.ListsPath, withForm(p.index))
	r.Staff.Post(view.ListsPath, withForm(p.create))
	r.Staff.Read(list, withForm(p.titles))
	r.Staff.Read(view.ListPath, withForm(p.titles))
	r.Staff.Read(list+"/titles.csv", withForm(p.export))
	r.Staff.Post(list+"/publish", p.changing(p.publish))
	r.Staff.Post(list+"/add", p.changing(p.addTitle))
	r.Staff.Post(list+"/paste", p.changing(p.paste))
	r.Staff.Post(list+"/move", p.changing(p.moveTitle))
	r.Staff.Post(list+"/remove", p.changing(p.removeTitle))
	r.Staff.Read(view.ListDeletePath, p.changing(p.confirmDelete))
	r.Staff.Post(view.ListDeletePath, p.changing(p.delete))

	details := editor{stored: p.storedDetails, render: p.renderDetails, save: p.saveDetails}
	r.Staff.Read(list+"/edit", details.open)
	r.Staff.Edit(list+"/edit", details)
	note := editor{stored: p.storedNote, render: p.renderNote, save: p.saveNote}
	r.Staff.Read(list+"/note", note.open)
	r.Staff.Edit(list+"/note", note)

	r.Staff.Read(view.ListingsPath, withForm(p.listings))
	r.Staff.Post(view.ListingsPath, withForm(p.rate))
	r.Staff.Post(view.ListingsRemovePath, p.changing(p.unrate))
}

func withForm(next func(echo.Context, view.Form) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		form, err := readForm(c)
		if err != nil {
			return err
		}
		return next(c, form)
	}
}

// directory reads every list, and what is needed to tell who owns and uses each.
func (p listPages) directory(c echo.Context) (d view.ListDirectory, err error) {
	ctx := c.Request().Context()
	if d.Tree, err = p.Store.Libraries(ctx); err != nil {
		return d, err
	}
	if d.Lists, err = p.Store.ListsUncounted(ctx); err != nil {
		return d, err
	}
	d.Badges, err = p.Store.Badges(ctx)
	return d, err
}

// homeLibrary is the highest library that the user manages.
func homeLibrary(c echo.Context, tree catalog.Tree) catalog.Library {
	if managed := currentUser(c).Managed(tree); len(managed) > 0 {
		return managed.Top()
	}
	return catalog.Library{}
}

// find reads the list that a request names: by its id, or else by the name that it has at the user's library.
func (p listPages) find(c echo.Context) (page view.ListPage, err error) {
	if page.ListDirectory, err = p.directory(c); err != nil {
		return page, err
	}
	id := c.Param("id")
	if id == "" {
		id = c.FormValue("id")
	}
	var found bool
	if id == "" {
		page.List, found = catalog.FindList(page.Lists, page.Tree, homeLibrary(c, page.Tree).ID, c.FormValue("list"))
	} else if i := slices.IndexFunc(page.Lists, func(l catalog.List) bool { return strconv.Itoa(int(l.ID)) == id }); i >= 0 {
		page.List, found = page.Lists[i], true
	}
	if !found {
		return page, catalog.Errorf(catalog.NotFound, "There is no such list.")
	}
	return page, nil
}

// findOwn is find for a list that is to be changed.
func (p listPages) findOwn(c echo.Context) (view.ListPage, error) {
	page, err := p.find(c)
	if err != nil {
		return page, err
	}
	return page, checkListOwner(c, page.Tree, page.List)
}

func checkListOwner(c echo.Context, tree catalog.Tree, list catalog.List) error {
	if currentUser(c).Manages(tree, list.Library) {
		return nil
	}
	owner, _ := tree.Get(list.Library)
	return catalog.Errorf(catalog.Forbidden, "“%s” belongs to %s, so only its staff can change it. Your library can start a list of its own under Lists.", list.Name, owner.Name)
}

// changing hands over the request's list and form, if the user may change the list.
func (p listPages) changing(next func(echo.Context, view.ListPage) error) echo.HandlerFunc {
	return withForm(func(c echo.Context, form view.Form) error {
		page, err := p.findOwn(c)
		if err != nil {
			return err
		}
		page.Form = form
		return next(c, page)
	})
}

func (p listPages) index(c echo.Context, form view.Form) error {
	directory, err := p.directory(c)
	if err != nil {
		return err
	}
	if directory.Lists, err = p.Store.Lists(c.Request().Context()); err != nil {
		return err
	}
	return handlers.Render(c, statusOf(form), view.ListIndex(directory, form))
}

// statusOf is the status of a page that shows a form.
func statusOf(form view.Form) int {
	if form.Valid() {
		return http.StatusOK
	}
	return http.StatusUnprocessableEntity
}

func (p listPages) create(c echo.Context, form view.Form) error {
	tree, err := p.Store.Libraries(c.Request().Context())
	if err != nil {
		return err
	}
	list, err := p.save(c, form, tree, 0)
	if err != nil {
		return err
	}
	if !form.Valid() {
		return p.index(c, form)
	}
	return redirectDone(c, view.ListURL(list.ID), "Started the list. Now add its titles.")
}

// save stores a list's details, or else marks what is wrong with them in the form.
func (p listPages) save(c echo.Context, form view.Form, tree catalog.Tree, id catalog.ListID) (catalog.List, error) {
	list := catalog.List{ID: id, Name: form.Get("name"), Library: chosenLibrary(c, form, tree), Description: paragraph(form, "description", catalog.MaxListNote)}
	if err := (catalog.ListEntry{List: list.Name}).Validate(); err != nil {
		form.Fail("name", handlers.Sentence(err.Error()))
	}
	if !form.Valid() {
		return list, nil
	}
	list, err := p.Store.SaveList(c.Request().Context(), list)
	if kind := catalog.KindOf(err); kind == catalog.Conflict || kind == catalog.Invalid {
		form.Fail("name", handlers.Sentence(err.Error()))
		return list, nil
	}
	return list, err
}

func (p listPages) storedDetails(c echo.Context) (url.Values, error) {
	page, err := p.findOwn(c)
	owner, _ := page.Tree.Get(page.List.Library)
	return url.Values{"name": {page.List.Name}, "description": {page.List.Description}, "library": {owner.Code}}, err
}

func (p listPages) renderDetails(c echo.Context, status int, form view.Form) error {
	page, err := p.findOwn(c)
	if err != nil {
		return err
	}
	page.Form = form
	return handlers.Render(c, status, view.EditList(page))
}

func (p listPages) saveDetails(c echo.Context, form view.Form) error {
	page, err := p.findOwn(c)
	if err != nil {
		return err
	}
	if _, err := p.save(c, form, page.Tree, page.List.ID); err != nil {
		return err
	}
	if !form.Valid() {
		return p.renderDetails(c, http.StatusUnprocessableEntity, form)
	}
	return redirectDone(c, view.ListURL(page.List.ID), "Saved the list.")
}

func (p listPages) publish(c echo.Context, page view.ListPage) error {
	published, message := page.Form.Get("published") != "0", "Published the list. It is now a shelf on the home page."
	if !published {
		message = "The list is no longer a shelf."
	}
	if err := p.Store.PublishList(c.Request().Context(), page.List.ID, published); err != nil {
		return err
	}
	return redirectDone(c, view.ListURL(page.List.ID), message)
}

func (listPages) confirmDelete(c echo.Context, page view.ListPage) error {
	return handlers.Render(c, http.StatusOK, view.ConfirmListDeletion(page.List))
}

func (p listPages) delete(c echo.Context, page view.ListPage) error {
	if err := p.Store.RemoveList(c.Request().Context(), page.List.ID); err != nil {
		return err
	}
	return redirectDone(c, view.ListsPath, "Deleted the list “"+page.List.Name+"”.")
}
