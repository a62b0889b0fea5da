package opac

import (
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/opac"
)

const (
	shelfWidth    = 8 // titles in a row
	shelfPageSize = 4 * shelfWidth
)

func (h *Handler) home(v visit) (err error) {
	ctx, library := v.Request().Context(), v.page.Library.ID
	var home view.Home
	for _, source := range v.state.HomeShelves(library) {
		shelf, err := h.homeShelf(v, source)
		if err != nil {
			return err
		}
		if len(shelf.Hits) > 0 {
			home.Shelves = append(home.Shelves, shelf)
		}
	}
	if len(home.Shelves) == 0 {
		home.Newest, err = h.Engine.Search(ctx, catalog.Search{Library: library, Sort: ranking.ByNewest, PerPage: shelfWidth})
		if err != nil {
			return err
		}
	}
	if h.ExampleQuery != "" && v.page.ShowPopularity {
		if home.Comparison, err = h.compareSorts(v); err != nil {
			return err
		}
	}
	return v.show(v.page.Home(home))
}

// compareSorts gives nothing if the example finds too little to compare.
func (h *Handler) compareSorts(v visit) ([]catalog.Results, error) {
	var lists []catalog.Results
	for _, sort := range []ranking.Sort{ranking.ByRelevance, ranking.ByPopularity, ranking.ByAdjusted} {
		results, err := h.Engine.Search(v.Request().Context(), catalog.Search{
			Text: h.ExampleQuery, Library: v.page.Library.ID, Sort: sort, Group: true, PerPage: catalog.MaxPerPage,
		})
		if err != nil || len(results.Hits) < 2 {
			return nil, err
		}
		lists = append(lists, results)
	}
	return lists, nil
}

func (h *Handler) homeShelf(v visit, source catalog.HomeShelf) (view.Shelf, error) {
	ctx, library := v.Request().Context(), v.page.Library.ID
	if source.List != nil {
		shelf, err := h.Engine.ListShelf(ctx, source.List.ID, library, 1, shelfWidth)
		return view.Shelf{List: source.List, Results: shelf.Results}, err
	}
	results, err := h.Engine.Shelf(ctx, *source.Badge, library, 1, shelfWidth)
	return view.Shelf{Badge: *source.Badge, Results: results}, err
}

func (h *Handler) readShelf(v visit) (view.Shelf, error) {
	badges := v.state.InForce(v.page.Library.ID)
	i := slices.IndexFunc(badges, func(b catalog.Badge) bool { return b.Shelf && strconv.Itoa(int(b.ID)) == v.Param("id") })
	if i < 0 || !v.page.ShowPopularity || v.page.Search.Page > catalog.MaxDepth/shelfPageSize {
		return view.Shelf{}, echo.ErrNotFound
	}
	results, err := h.Engine.Shelf(v.Request().Context(), badges[i], v.page.Library.ID, v.page.Search.Page, shelfPageSize)
	if err == nil && len(results.Hits) == 0 && v.page.Search.Page > 1 {
		err = echo.ErrNotFound
	}
	return view.Shelf{Badge: badges[i], Results: results}, err
}

func (h *Handler) shelf(v visit) error {
	shelf, err := h.readShelf(v)
	if err != nil {
		return err
	}
	return v.show(v.page.Shelf(shelf))
}

func (h *Handler) shelfFeed(v visit) error {
	shelf, err := h.readShelf(v)
	if err != nil {
		return err
	}
	return handlers.SendXML(v, view.AtomType, v.page.ShelfFeed(shelf, h.Now()))
}
