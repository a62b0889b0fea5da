package staff

import (
	"cmp"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	"laurel/views/link"
	view "laurel/views/staff"
)

// RecordTools is what staff see on a record's catalogue page, and nil for patrons.
func RecordTools(c echo.Context, record catalog.Record) (templ.Component, error) {
	if currentUser(c).ID == 0 {
		return nil, nil
	}
	return view.RecordLists(record.Code), nil
}

// listings shows the lists that one record is on.
func (p listPages) listings(c echo.Context, form view.Form) (err error) {
	listings := view.Listings{Record: form.Values.Get("record"), Form: form}
	if listings.On, err = p.Store.Listings(c.Request().Context(), listings.Record); err != nil {
		return err
	}
	if listings.Directory, err = p.directory(c); err != nil {
		return err
	}
	home := homeLibrary(c, listings.Directory.Tree)
	for _, list := range listings.Directory.Lists {
		if list.Library == home.ID {
			listings.Names = append(listings.Names, list.Name)
		}
	}
	return handlers.RenderEither(c, statusOf(form), view.ListingsPage(listings), view.ListingsForm(listings))
}

// rate puts a record on the named list. A name that means no list at the user's library starts one there.
func (p listPages) rate(c echo.Context, form view.Form) error {
	ctx, record := c.Request().Context(), form.Values.Get("record")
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
	// An unknown record must not start a list.
	if _, err := p.Store.Listings(ctx, record); err != nil {
		return err
	}
	page, err := p.findOwn(c)
	if catalog.KindOf(err) == catalog.NotFound {
		page.List, err = p.Store.SaveList(ctx, catalog.List{Name: entry.List, Library: homeLibrary(c, page.Tree).ID})
	}
	if err != nil {
		return err
	}
	if err := p.Store.RateTitle(ctx, page.List.ID, record, entry); err != nil {
		return err
	}
	return backToRecord(c, form)
}

func (p listPages) unrate(c echo.Context, page view.ListPage) error {
	if err := p.Store.RemoveTitle(c.Request().Context(), page.List.ID, page.Form.Values.Get("record"), page.Form.Get("whose") == "own"); err != nil {
		return err
	}
	return backToRecord(c, page.Form)
}

func backToRecord(c echo.Context, form view.Form) error {
	return handlers.Redirect(c, link.Record(form.Values.Get("record"))+"#lists")
}
