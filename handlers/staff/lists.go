package staff

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	"laurel/views/link"
	view "laurel/views/staff"
)

// listPages keep outside lists by hand. Lists belong to no one library, so any member of staff may add to them.
type listPages struct{ Config }

func (p listPages) Routes(r *routes) {
	r.Staff.Read(view.ListsPath, p.index)
	r.Staff.Read(view.ListPath, p.withForm(p.titles))
	r.Staff.Read(view.ListingsPath, p.withForm(p.listings))
	r.Staff.Post(view.ListingsPath, p.withForm(p.add))
	r.Staff.Post(view.ListingsRemovePath, p.withForm(p.remove))
	r.Admin.Read(view.ListDeletePath, p.withForm(p.confirmDelete))
	r.Admin.Post(view.ListDeletePath, p.withForm(p.deleteList))
}

// RecordTools is what staff see on a record's catalogue page, and nil for patrons.
func RecordTools(c echo.Context, record catalog.Record) (templ.Component, error) {
	if currentUser(c).ID == 0 {
		return nil, nil
	}
	return view.RecordLists(record.Code), nil
}

func (listPages) withForm(next func(echo.Context, view.Form) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		form, err := readForm(c)
		if err != nil {
			return err
		}
		return next(c, form)
	}
}

func (p listPages) index(c echo.Context) error {
	ctx := c.Request().Context()
	lists, err := p.Store.Lists(ctx)
	if err != nil {
		return err
	}
	badges, err := p.Store.Badges(ctx)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.Lists(lists, badges))
}

func (p listPages) titles(c echo.Context, form view.Form) error {
	if form.Get("list") == "" {
		return handlers.Redirect(c, view.ListsPath)
	}
	tablePage, err := paginate(c, func(offset, limit int) ([]catalog.ListedRecord, error) {
		return p.Store.ListedRecords(c.Request().Context(), form.Get("list"), offset, limit)
	})
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.ListTitles(form.Get("list"), tablePage))
}

func (p listPages) confirmDelete(c echo.Context, form view.Form) error {
	return handlers.Render(c, http.StatusOK, view.DeleteList(form.Get("list")))
}

func (p listPages) deleteList(c echo.Context, form view.Form) error {
	if err := p.Store.DeleteList(c.Request().Context(), form.Get("list")); err != nil {
		return err
	}
	return redirectDone(c, view.ListsPath, "Deleted the list “"+form.Get("list")+"”.")
}

func (p listPages) listings(c echo.Context, form view.Form) (err error) {
	ctx := c.Request().Context()
	listings := view.Listings{Record: form.Values.Get("record"), Form: form}
	if listings.On, err = p.Store.Listings(ctx, listings.Record); err != nil {
		return err
	}
	if listings.Names, err = p.Store.ListNames(ctx); err != nil {
		return err
	}
	if listings.Badges, err = p.Store.Badges(ctx); err != nil {
		return err
	}
	status := http.StatusOK
	if !form.Valid() {
		status = http.StatusUnprocessableEntity
	}
	return handlers.RenderEither(c, status, view.ListingsPage(listings), view.ListingsForm(listings))
}

func (p listPages) add(c echo.Context, form view.Form) error {
	rating, err := strconv.Atoi(cmp.Or(form.Get("rating"), "1"))
	if err != nil || rating < 1 || rating > ranking.MaxRating {
		form.Fail("rating", "Choose a rating from 1 to 5.")
	}
	entry := catalog.ListEntry{List: form.Get("list"), Value: float64(rating), Date: p.Now()}
	if err := entry.Validate(); err != nil {
		form.Fail("list", handlers.Sentence(err.Error()))
	}
	if !form.Valid() {
		return p.listings(c, form)
	}
	if err := p.Store.AddToList(c.Request().Context(), form.Values.Get("record"), entry); err != nil {
		return err
	}
	return backToRecord(c, form)
}

func (p listPages) remove(c echo.Context, form view.Form) error {
	remove := p.Store.RemoveFromList
	if form.Get("whose") == "own" {
		remove = p.Store.WithdrawFromList
	}
	if err := remove(c.Request().Context(), form.Values.Get("record"), form.Get("list")); err != nil {
		return err
	}
	return backToRecord(c, form)
}

func backToRecord(c echo.Context, form view.Form) error {
	return handlers.Redirect(c, link.Record(form.Values.Get("record"))+"#lists")
}
