package opac

import (
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/opac"
)

// readList finds any published list of a public library. Its titles are those visible at the patron's location.
func (h *Handler) readList(v visit) (list view.List, err error) {
	i := slices.IndexFunc(v.state.Lists, func(l catalog.List) bool { return strconv.Itoa(int(l.ID)) == v.Param("id") })
	if i < 0 || v.page.Search.Page > catalog.MaxListOrder/catalog.DefaultPerPage {
		return list, echo.ErrNotFound
	}
	list.List = v.state.Lists[i]
	if _, public := v.state.Tree.Public().Get(list.Library); !public {
		return list, echo.ErrNotFound
	}
	list.ListShelf, err = h.Engine.ListShelf(v.Request().Context(), list.ID, v.page.Library.ID, v.page.Search.Page, catalog.DefaultPerPage)
	if err == nil && len(list.Hits) == 0 && v.page.Search.Page > 1 {
		err = echo.ErrNotFound
	}
	return list, err
}

func (h *Handler) list(v visit) error {
	list, err := h.readList(v)
	if err != nil {
		return err
	}
	return v.show(v.page.List(list))
}

func (h *Handler) listFeed(v visit) error {
	list, err := h.readList(v)
	if err != nil {
		return err
	}
	return handlers.SendXML(v, view.AtomType, v.page.ListFeed(list, h.Now()))
}
