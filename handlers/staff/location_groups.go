package staff

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// groupPages edit the location groups of the libraries that a user manages.
type groupPages struct{ Config }

func (p groupPages) Routes(r *routes) {
	form := editor{stored: p.stored, render: p.render, save: p.save}
	for _, path := range []string{view.GroupsPath + "/new", view.GroupsPath + "/:id"} {
		r.Staff.Read(path, form.open)
		r.Staff.Edit(path, form)
	}
	r.Staff.Post(view.GroupsPath+"/:id/delete", p.delete)
}

// read finds the group that the address names, or else begins one for the library that it names.
func (p groupPages) read(c echo.Context) (page view.GroupEditor, err error) {
	ctx := c.Request().Context()
	if page.Tree, err = p.Store.Libraries(ctx); err != nil {
		return page, err
	}
	if c.Param("id") == "" {
		owner, err := managedLibrary(c, page.Tree, c.QueryParam("library"))
		page.Group = catalog.LocationGroup{Owner: owner.ID, Edited: true}
		return page, err
	}
	groups, err := p.Store.LocationGroups(ctx, page.Tree.Top().ID)
	if err != nil {
		return page, err
	}
	i := slices.IndexFunc(groups, func(g catalog.LocationGroup) bool { return strconv.Itoa(int(g.ID)) == c.Param("id") })
	if i < 0 {
		return page, catalog.Errorf(catalog.NotFound, "There is no such location group.")
	}
	page.Group = groups[i]
	owner, _ := page.Tree.Get(page.Group.Owner)
	_, err = managedLibrary(c, page.Tree, owner.Code)
	return page, err
}

func (p groupPages) stored(c echo.Context) (url.Values, error) {
	page, err := p.read(c)
	return url.Values{"name": {page.Group.Name}, "locations": slices.Sorted(slices.Values(page.Group.Locations))}, err
}

func (p groupPages) render(c echo.Context, status int, form view.Form) error {
	page, err := p.read(c)
	if err != nil {
		return err
	}
	inUse, err := p.Store.Locations(c.Request().Context(), page.Tree.Within(page.Group.Owner))
	if err != nil {
		return err
	}
	page.Form = form
	page.Locations = slices.Compact(slices.Sorted(slices.Values(slices.Concat(inUse, page.Group.Locations, form.Values["locations"]))))
	return handlers.Render(c, status, view.EditGroup(page))
}

func (p groupPages) save(c echo.Context, form view.Form) error {
	page, err := p.read(c)
	if err != nil {
		return err
	}
	group := page.Group
	group.Name, group.Locations, group.Edited = form.Get("name"), slices.Clone(form.Values["locations"]), form.Get("follow") == ""
	for line := range strings.Lines(form.Get("others")) {
		if location := strings.TrimSpace(line); location != "" {
			group.Locations = append(group.Locations, location)
		}
	}
	err = p.collectionEditor().SaveGroup(c.Request().Context(), group)
	failOnProblems(form, err)
	if !form.Valid() {
		return p.render(c, http.StatusUnprocessableEntity, form)
	}
	if err != nil {
		return err
	}
	return redirectDone(c, view.LibrariesPath, "Saved the location group “"+group.Name+"”.")
}

func (p groupPages) delete(c echo.Context) error {
	page, err := p.read(c)
	if err != nil {
		return err
	}
	if err := p.collectionEditor().DeleteGroup(c.Request().Context(), page.Group.ID); err != nil {
		return err
	}
	return redirectDone(c, view.LibrariesPath, "Deleted the location group “"+page.Group.Name+"”.")
}
