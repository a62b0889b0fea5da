package staff

import (
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

func (p onlinePages) batches(c echo.Context, s view.OnlineScope) error {
	tablePage, err := paginate(c, func(offset, limit int) ([]catalog.Batch, error) {
		return p.Store.Batches(c.Request().Context(), s.Query, offset, limit)
	})
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.OnlineBatches(s, tablePage))
}

// batch reads the batch in the address, if it is the user's to delete.
func (p onlinePages) batch(c echo.Context, s view.OnlineScope) (catalog.Batch, error) {
	id, err := strconv.ParseInt(c.Param("id"), 10, 32)
	if err != nil {
		return catalog.Batch{}, echo.ErrNotFound
	}
	batch, err := p.Store.Batch(c.Request().Context(), catalog.BatchID(id))
	if _, managed := s.Libraries.Get(batch.Library); err == nil && !managed {
		err = catalog.Errorf(catalog.Forbidden, "that batch belongs to a library that you do not manage")
	}
	return batch, err
}

func (p onlinePages) confirmDelete(c echo.Context, s view.OnlineScope) error {
	batch, err := p.batch(c, s)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.DeleteBatch(s, batch))
}

func (p onlinePages) deleteBatch(c echo.Context, s view.OnlineScope) error {
	ctx := c.Request().Context()
	batch, err := p.batch(c, s)
	if err != nil {
		return err
	}
	if err := p.Store.DeleteBatch(ctx, batch.ID); err != nil {
		return err
	}
	p.recompute(c)
	return redirectDone(c, s.URL(view.OnlineBatchesPath), "Deleted "+batch.String()+".")
}
