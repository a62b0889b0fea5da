package opac

import (
	"cmp"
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
	for _, badge := range v.shelfBadges() {
		results, err := h.Engine.Shelf(ctx, badge, library, 1, shelfWidth)
		if err != nil {
			return err
		}
		if len(results.Hits) > 0 {
			home.Shelves = append(home.Shelves, view.Shelf{Badge: badge, Results: results})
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

// shelfBadges lists the badges that have shelves here: the nearest library's first, then by weight.
func (v visit) shelfBadges() []catalog.Badge {
	if !v.page.ShowPopularity {
		return nil
	}
	badges := slices.DeleteFunc(v.state.InForce(v.page.Library.ID), func(b catalog.Badge) bool { return !b.Shelf })
	upward := v.state.Tree.Upward(v.page.Library.ID)
	slices.SortFunc(badges, func(a, b catalog.Badge) int {
		return cmp.Or(slices.Index(upward, a.Library)-slices.Index(upward, b.Library), b.Weight-a.Weight, cmp.Compare(a.ID, b.ID))
	})
	return badges
}

func (h *Handler) readShelf(v visit) (view.Shelf, error) {
	badges := v.shelfBadges()
	i := slices.IndexFunc(badges, func(b catalog.Badge) bool { return strconv.Itoa(int(b.ID)) == v.Param("id") })
	if i < 0 || v.page.Search.Page > catalog.MaxDepth/shelfPageSize {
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
