package staff

import (
	"net/url"
	"slices"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// shelfPages put the shelves of a library's home page in order.
type shelfPages struct{ Config }

func (p shelfPages) Routes(r *routes) {
	order := editor{stored: p.stored, render: p.render, save: p.save}
	r.Staff.Read(view.ShelvesPath, order.open)
	r.Staff.Edit(view.ShelvesPath, order)
}

// requestedLibrary is the library that the address names, or else the user's own.
func requestedLibrary(c echo.Context, tree catalog.Tree) (catalog.Library, error) {
	code := c.QueryParam("library")
	if code == "" {
		return homeLibrary(c, tree), nil
	}
	library, known := tree.ByCode(code)
	if !known {
		return library, catalog.Errorf(catalog.NotFound, "There is no such library.")
	}
	if !currentUser(c).Manages(tree, library.ID) {
		return library, catalog.Errorf(catalog.Forbidden, "Choose your own library, or one below it.")
	}
	return library, nil
}

// load reads the primary, since a replica may not yet have the last move.
func (p shelfPages) load(c echo.Context) (page view.ShelvesPage, err error) {
	ctx := c.Request().Context()
	directory, err := listPages(p).directory(c)
	if err != nil {
		return page, err
	}
	page.Tree = directory.Tree
	if page.Library, err = requestedLibrary(c, page.Tree); err != nil {
		return page, err
	}
	var settings db.Settings
	if settings, err = p.Store.Settings(ctx); err != nil {
		return page, err
	}
	flags, err := settings.Flags()
	if !flags.ShowPopularity {
		directory.Badges = nil
	}
	var order []catalog.ShelfID
	order, page.OrderedBy = settings.ShelfOrder(page.Tree, page.Library.ID)
	page.Shelves = catalog.HomeShelves(page.Tree, page.Library.ID, directory.Lists, directory.Badges, order)
	return page, err
}

func (p shelfPages) stored(c echo.Context) (url.Values, error) {
	page, err := p.load(c)
	values := url.Values{}
	for _, shelf := range page.Shelves {
		values.Add("order", string(shelf.ID()))
	}
	return values, err
}

func (p shelfPages) render(c echo.Context, status int, form view.Form) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	page.Form = form
	return handlers.Render(c, status, view.Shelves(page))
}

// save moves one shelf: the pressed button's name is the direction, and its value the shelf.
func (p shelfPages) save(c echo.Context, form view.Form) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	var order []catalog.HomeShelf
	message := "The shelves now follow the order of the library above, or else the usual one."
	if form.Get("reset") == "" {
		from := slices.IndexFunc(page.Shelves, func(s catalog.HomeShelf) bool {
			return string(s.ID()) == form.Get("first")+form.Get("up")+form.Get("down")
		})
		if from < 0 {
			return catalog.Errorf(catalog.NotFound, "There is no such shelf.")
		}
		to := 0
		if form.Get("up") != "" {
			to = max(from-1, 0)
		} else if form.Get("down") != "" {
			to = min(from+1, len(page.Shelves)-1)
		}
		order = slices.Insert(slices.Delete(slices.Clone(page.Shelves), from, from+1), to, page.Shelves[from])
		message = "Moved “" + page.Shelves[from].Name() + "”."
	}
	if err := p.Store.SetShelfOrder(c.Request().Context(), page.Library, page.Shelves, order); err != nil {
		return err
	}
	return redirectDone(c, page.URL(), message)
}
