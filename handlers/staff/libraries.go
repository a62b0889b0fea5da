package staff

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

// reindexWait is how long a request waits for the search index to follow a change.
const reindexWait = 8 * time.Second

// libraryPages let staff describe their libraries, and administrators also hide, move and merge them.
type libraryPages struct{ Config }

func (p libraryPages) Routes(r *routes) {
	form := editor{stored: p.stored, render: p.render, save: p.save}
	r.Staff.Read(view.LibrariesPath, p.list)
	r.Staff.Read(view.LibrariesPath+"/:id", form.open)
	r.Staff.Edit(view.LibrariesPath+"/:id", form)
	r.Admin.Read(view.LibrariesPath+"/:id/merge", p.confirmMerge)
	r.Admin.Post(view.LibrariesPath+"/:id/merge", p.merge)
	r.Panel(p.panel)
}

func (c Config) collectionEditor() load.Editor { return load.Editor{Store: c.Store, Now: c.Now} }

// redirectIndexed is redirectDone once the search index has followed a change. If that takes long, it goes on after the request.
func (c Config) redirectIndexed(request echo.Context, path, message string) error {
	ctx, done := context.WithoutCancel(request.Request().Context()), make(chan struct{})
	go func() {
		if err := c.collectionEditor().Reindex(ctx); err != nil {
			c.Log.Error("could not index a change; the job runner will try again", "error", err)
		}
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(reindexWait):
		message += " Searches will follow within a few minutes."
	}
	return redirectDone(request, path, message)
}

func (p libraryPages) panel(c echo.Context) (templ.Component, error) {
	tree, err := p.Store.Libraries(c.Request().Context())
	if err != nil {
		return nil, err
	}
	return view.WaitingLibrariesPanel(currentUser(c).Managed(tree)), nil
}

func (p libraryPages) list(c echo.Context) (err error) {
	ctx := c.Request().Context()
	var page view.LibraryList
	if page.Tree, err = p.Store.Libraries(ctx); err != nil {
		return err
	}
	if page.Copies, err = p.Store.CopiesByLibrary(ctx); err != nil {
		return err
	}
	if page.Groups, err = p.Store.LocationGroups(ctx, currentUser(c).Managed(page.Tree).Top().ID); err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.Libraries(page))
}

// read finds the library that the address names, which the user must manage.
func (p libraryPages) read(c echo.Context) (page view.LibraryEditor, err error) {
	if page.Tree, err = p.Store.Libraries(c.Request().Context()); err != nil {
		return page, err
	}
	id, _ := strconv.ParseInt(c.Param("id"), 10, 32) // no library has the id that a bad number gives
	var found bool
	if page.Library, found = page.Tree.Get(catalog.LibraryID(id)); !found {
		return page, catalog.Errorf(catalog.NotFound, "There is no such library; it may have been merged into another.")
	}
	_, err = managedLibrary(c, page.Tree, page.Library.Code)
	return page, err
}

func (p libraryPages) stored(c echo.Context) (url.Values, error) {
	page, err := p.read(c)
	l := page.Library
	values := url.Values{"name": {l.Name}, "address": {l.Address}, "hours": {l.Hours}, "hold": {string(l.Hold)}}
	if l.Waiting {
		values.Del("name")
	}
	if page.Arranges(currentUser(c)) {
		parent, _ := page.Tree.Get(l.Parent)
		values.Set("parent", parent.Code)
		values.Set("hidden", ticked(l.Hidden))
	}
	return values, err
}

func (p libraryPages) render(c echo.Context, status int, form view.Form) error {
	page, err := p.read(c)
	if err != nil {
		return err
	}
	page.Form = form
	return handlers.Render(c, status, view.EditLibrary(page))
}

func (p libraryPages) save(c echo.Context, form view.Form) error {
	page, err := p.read(c)
	if err != nil {
		return err
	}
	err = p.collectionEditor().EditLibrary(c.Request().Context(), page.Library.ID, func(l *catalog.Library) {
		l.Name = form.Get("name")
		l.Contact = catalog.Contact{
			Address: strings.ReplaceAll(form.Get("address"), "\r\n", "\n"), Hours: form.Get("hours"), Hold: catalog.URLPattern(form.Get("hold")),
		}
		if page.Arranges(currentUser(c)) {
			parent, _ := page.Tree.ByCode(form.Get("parent"))
			l.Parent, l.Hidden = parent.ID, form.Get("hidden") != ""
		}
	})
	if kind := catalog.KindOf(err); kind == catalog.Invalid || kind == catalog.Conflict {
		failOn(form, "parent", err)
	}
	failOnProblems(form, err)
	if !form.Valid() {
		return p.render(c, http.StatusUnprocessableEntity, form)
	}
	if err != nil {
		return err
	}
	return p.redirectIndexed(c, view.LibrariesPath, "Saved library "+page.Library.Code+".")
}

// failOnProblems puts the fields' faults in the form, if that is what the error is.
func failOnProblems(form view.Form, err error) {
	problems, _ := errors.AsType[ranking.Problems](err)
	for _, problem := range problems {
		form.Fail(problem.Field, handlers.Sentence(problem.Message))
	}
}

func (p libraryPages) readMerge(c echo.Context) (from, into catalog.Library, err error) {
	page, err := p.read(c)
	if err != nil {
		return from, into, err
	}
	into, known := page.MergeTargets().ByCode(c.FormValue("into"))
	if !known {
		return from, into, catalog.Errorf(catalog.Invalid, "Choose a library to merge it into, other than itself and those below it.")
	}
	return page.Library, into, nil
}

func (p libraryPages) confirmMerge(c echo.Context) error {
	from, into, err := p.readMerge(c)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.ConfirmMerge(from, into))
}

func (p libraryPages) merge(c echo.Context) error {
	from, into, err := p.readMerge(c)
	if err != nil {
		return err
	}
	if err := p.collectionEditor().MergeLibrary(c.Request().Context(), from.ID, into.ID); err != nil {
		return err
	}
	return p.redirectIndexed(c, view.LibrariesPath, "Merged "+from.Code+" into "+into.Code+".")
}
