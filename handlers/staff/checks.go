package staff

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/lab"
	"laurel/ranking"
	"laurel/ranking/query"
	view "laurel/views/staff"
)

const checksPath = "/staff/checks"

// checkPages keeps the saved checks.
type checkPages struct{ Config }

func (h checkPages) Routes(r *routes) {
	r.Staff.Read(checksPath, h.list)
	r.Staff.Post(checksPath, h.add)
	r.Staff.Post(checksPath+"/run", h.run)
	r.Staff.Post(checksPath+"/:id/delete", h.remove)
	r.Panel(h.panel)
}

func (h checkPages) lab() lab.Lab { return lab.Lab{Store: h.Store, Zone: h.Zone, Now: h.Now} }

// load reads the checks of the libraries that the user manages.
func (h checkPages) load(c echo.Context) (page view.ChecksPage, err error) {
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return page, err
	}
	page.Tree = currentUser(c).Managed(tree)
	page.Checks, err = h.Store.Checks(c.Request().Context())
	page.Checks = slices.DeleteFunc(page.Checks, func(check catalog.Check) bool { return !currentUser(c).Manages(tree, check.Library) })
	return page, err
}

func (h checkPages) panel(c echo.Context) (templ.Component, error) {
	page, err := h.load(c)
	if err != nil || len(page.Checks) == 0 {
		return nil, err
	}
	return view.ChecksPanel(page), nil
}

func (h checkPages) list(c echo.Context) error {
	page, err := h.load(c)
	if err != nil {
		return err
	}
	// A row of the search insights fills in the form through the address.
	if page.Form, err = readForm(c); err != nil {
		return err
	}
	page.Form.Values.Set("top", "3")
	return handlers.Render(c, http.StatusOK, view.Checks(page))
}

func (h checkPages) add(c echo.Context) error {
	ctx := c.Request().Context()
	page, err := h.load(c)
	if err != nil {
		return err
	}
	if page.Form, err = readForm(c); err != nil {
		return err
	}
	check := readCheck(page.Form)
	check.Library = chosenLibrary(c, page.Form, page.Tree)
	if page.Form.Errors["title"] == "" {
		if page.Choices, err = h.findTitles(ctx, page.Form.Get("title")); err != nil {
			return err
		}
	}
	if record, chosen := chosenRecord(page.Form, page.Choices); chosen {
		check.Record, check.Title = record.Code, cmp.Or(record.Title.Short(), record.Code)
	}
	if !page.Form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.Checks(page))
	}
	if check, err = h.lab().AddCheck(ctx, check); err != nil {
		return err
	}
	if !check.Passed() {
		return redirectDone(c, checksPath, "The check has been saved. It fails at present.")
	}
	return redirectDone(c, checksPath, "The check has been saved, and passes.")
}

func readCheck(form view.Form) catalog.Check {
	check := catalog.Check{Query: form.Get("q"), Class: cmp.Or(query.Class(form.Get("class")), query.Keyword), Sort: ranking.Sort(form.Get("sort"))}
	for _, field := range []string{"q", "title"} {
		if form.Get(field) == "" {
			form.Fail(field, "This is required.")
		} else if utf8.RuneCountInString(form.Get(field)) > query.MaxLength {
			form.Fail(field, fmt.Sprintf("This may have %d characters at most.", query.MaxLength))
		}
	}
	if !check.Class.Valid() {
		form.Fail("class", "Choose one from the list.")
	}
	if check.Sort != "" && !check.Sort.Valid() {
		form.Fail("sort", "Choose one from the list.")
	}
	var err error
	if check.Top, err = strconv.Atoi(form.Get("top")); err != nil || check.Top < 1 || check.Top > catalog.MaxCheckTop {
		form.Fail("top", fmt.Sprintf("Give a whole number from 1 to %d.", catalog.MaxCheckTop))
	}
	return check
}

func (h checkPages) run(c echo.Context) error {
	if err := h.lab().RerunChecks(c.Request().Context()); err != nil {
		return err
	}
	return redirectDone(c, checksPath, "The checks have been run.")
}

func (h checkPages) remove(c echo.Context) error {
	page, err := h.load(c)
	if err != nil {
		return err
	}
	for _, check := range page.Checks {
		if strconv.Itoa(int(check.ID)) == c.Param("id") {
			if err := h.Store.DeleteCheck(c.Request().Context(), check.ID); err != nil {
				return err
			}
			return redirectDone(c, checksPath, "The check has been deleted.")
		}
	}
	return catalog.Errorf(catalog.NotFound, "Your libraries have no such check.")
}
