package staff

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/lab"
	view "laurel/views/staff"
)

// labPages runs tests of the ranking, and shows what they found.
type labPages struct{ Config }

func (h labPages) Routes(r *routes) {
	r.Staff.Read("/staff/lab", h.list)
	r.Staff.Post("/staff/lab", h.start)
	r.Staff.Read("/staff/lab/:id", h.show)
	r.Staff.Post("/staff/lab/:id/delete", h.remove)
	r.Admin.Post("/staff/lab/:id/apply", h.apply)
	r.Admin.Post("/staff/lab/:id/undo", h.undo)

	r.Panel(h.panel)
}

func (h labPages) list(c echo.Context) error {
	return h.renderList(c, http.StatusOK, view.NewForm(nil))
}

func (h labPages) renderList(c echo.Context, status int, form view.Form) (err error) {
	ctx, page := c.Request().Context(), view.LabPage{Form: form}
	if page.Tree, err = h.Store.Libraries(ctx); err != nil {
		return err
	}
	if page.Runs, err = h.Store.LabRuns(ctx); err != nil {
		return err
	}
	if page.FirstLoan, page.LastLoan, err = h.Store.LoanSpan(ctx); err != nil {
		return err
	}
	if form.Valid() {
		asOf, until := lab.SuggestPeriod(page.FirstLoan.In(h.Zone), page.LastLoan.In(h.Zone))
		form.Values.Set("as_of", asOf.Format(time.DateOnly))
		form.Values.Set("until", until.Format(time.DateOnly))
	}
	return handlers.Render(c, status, view.Lab(page))
}

func (h labPages) start(c echo.Context) error {
	ctx := c.Request().Context()
	form, err := readForm(c)
	if err != nil {
		return err
	}
	tree, err := h.Store.Libraries(ctx)
	if err != nil {
		return err
	}
	request := catalog.LabRequest{AsOf: readDate(form, "as_of", h.Zone), Until: readDate(form, "until", h.Zone), Sample: catalog.DefaultLabSample, Seed: 1, Recommend: true}
	if !request.Until.After(request.AsOf) {
		form.Fail("until", "This must be later than the first date.")
	}
	request.Library = chosenLibrary(c, form, tree)
	if !form.Valid() {
		return h.renderList(c, http.StatusUnprocessableEntity, form)
	}
	id, err := h.Store.QueueLabRun(ctx, request, currentUser(c).Name, h.Now())
	if err != nil {
		return err
	}
	return handlers.Redirect(c, view.LabRunPath(id))
}

// chosenLibrary reads a form's library, which must be one that the user manages.
func chosenLibrary(c echo.Context, form view.Form, tree catalog.Tree) catalog.LibraryID {
	library, ok := currentUser(c).Managed(tree).ByCode(form.Get("library"))
	if !ok {
		form.Fail("library", "Choose your own library, or one below it.")
	}
	return library.ID
}

func (h labPages) load(c echo.Context) (page view.LabRunPage, err error) {
	ctx := c.Request().Context()
	id, err := strconv.ParseInt(c.Param("id"), 10, 32)
	if err != nil {
		return page, db.ErrNoLabRun
	}
	if page.LabRun, err = h.Store.LabRun(ctx, catalog.LabRunID(id)); err != nil {
		return page, err
	}
	tree, err := h.Store.Libraries(ctx)
	if err != nil {
		return page, err
	}
	library, _ := tree.Get(page.Library)
	page.LibraryName, page.Managed = library.Name, currentUser(c).Manages(tree, library.ID)
	return page, nil
}

func (h labPages) show(c echo.Context) error {
	page, err := h.load(c)
	if err != nil {
		return err
	}
	if handlers.WantsFragment(c) {
		if page.Finished.IsZero() {
			return handlers.Render(c, http.StatusOK, view.LabStep(page.LabRun))
		}
		return handlers.Redirect(c, view.LabRunPath(page.ID))
	}
	page.Kind = catalog.QueryKind(c.QueryParam("kind"))
	if page.Report != nil && !slices.ContainsFunc(page.Report.Queries, func(q catalog.QueryResults) bool { return q.Kind == page.Kind }) {
		page.Kind = catalog.AllQueries
	}
	return handlers.Render(c, http.StatusOK, view.LabRun(page))
}

func (h labPages) remove(c echo.Context) error {
	page, err := h.load(c)
	if err != nil {
		return err
	}
	if !page.Managed {
		return catalog.Errorf(catalog.Forbidden, "This test belongs to %s, which you do not manage.", page.LibraryName)
	}
	if err := h.Store.DeleteLabRun(c.Request().Context(), page.ID); err != nil {
		return err
	}
	return redirectDone(c, "/staff/lab", fmt.Sprintf("Test %d has been removed.", page.ID))
}

func (h labPages) apply(c echo.Context) error {
	page, err := h.load(c)
	if err == nil {
		err = h.Store.ApplyAdvice(c.Request().Context(), page.ID, h.Now())
	}
	return h.changed(c, page, err, "The recommendation has been applied. You can undo it here.")
}

func (h labPages) undo(c echo.Context) error {
	page, err := h.load(c)
	if err == nil {
		err = h.Store.UndoAdvice(c.Request().Context(), page.ID)
	}
	return h.changed(c, page, err, "The earlier settings are back.")
}

// changed shows a refusal on the test's own page, beside the settings that it is about.
func (h labPages) changed(c echo.Context, page view.LabRunPage, err error, message string) error {
	if catalog.KindOf(err) == catalog.Conflict {
		page.Refusal, page.Kind = err.Error(), catalog.AllQueries
		return handlers.Render(c, http.StatusConflict, view.LabRun(page))
	}
	if err != nil {
		return err
	}
	return redirectDone(c, view.LabRunPath(page.ID), message)
}
