package handlers

import (
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/views/staff"
)

// ReadRecord reads a record for whoever made the request. Only signed-in staff find a suppressed one.
func ReadRecord(c echo.Context, engine *search.Engine, code string, library catalog.LibraryID) (catalog.Detail, error) {
	ctx := c.Request().Context()
	if staff.ViewerOf(ctx).User.ID != 0 {
		return engine.RecordForStaff(ctx, code, library)
	}
	return engine.Record(ctx, code, library)
}
