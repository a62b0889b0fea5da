package staff

import (
	"net/http"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/handlers"
	view "laurel/views/staff"
)

func (h badgePages) grid(c echo.Context) error {
	grid, err := h.readGrid(c)
	if err != nil {
		return err
	}
	if c.QueryParam("stamp") == grid.Stamp {
		return c.NoContent(http.StatusNoContent)
	}
	return handlers.RenderEither(c, http.StatusOK, view.BadgeGridPage(grid), view.BadgeTable(grid))
}

func (h badgePages) readGrid(c echo.Context) (view.BadgeGrid, error) {
	ctx, now := c.Request().Context(), h.localNow()
	tree, err := h.Store.Libraries(ctx)
	if err != nil {
		return view.BadgeGrid{}, err
	}
	badges, err := h.Store.Badges(ctx)
	query := view.ParseGridQuery(c.QueryParams(), tree, currentUser(c))
	shown := query.Arrange(badges, tree, now)
	return view.BadgeGrid{Query: query, Tree: tree, Badges: shown, Stamp: fingerprint(now, shown...)}, err
}

func (h badgePages) panel(c echo.Context) (templ.Component, error) {
	grid, err := h.readGrid(c)
	return view.BadgePanel(grid), err
}
