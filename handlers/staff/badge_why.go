package staff

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/rating"
	view "laurel/views/staff"
)

func (h badgePages) why(c echo.Context) (err error) {
	ctx, page := c.Request().Context(), view.BadgeWhy{Form: view.NewForm(c.QueryParams())}
	if page.Tree, err = h.Store.Libraries(ctx); err != nil {
		return err
	}
	if id := page.Form.Get("badge"); id != "" {
		if page.Badge, _, err = h.badge(c, id); err != nil {
			return err
		}
	}
	code := page.Form.Get("record")
	if code == "" {
		return handlers.Render(c, http.StatusOK, view.BadgeWhyPage(page))
	}
	page.Record, page.Scores, err = h.Store.RecordScores(ctx, code)
	if catalog.KindOf(err) == catalog.NotFound {
		page.Form.Fail("record", handlers.Sentence(err.Error()))
		return handlers.Render(c, http.StatusUnprocessableEntity, view.BadgeWhyPage(page))
	}
	if err == nil && page.Badge.ID != 0 {
		page.Explanation, err = h.explain(ctx, page.Badge, code)
	}
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.BadgeWhyPage(page))
}

// explain is as heavy as a preview, and has the same limits.
func (h badgePages) explain(ctx context.Context, badge catalog.Badge, code string) (*catalog.Explanation, error) {
	ctx, cancel := context.WithTimeout(ctx, previewTimeout)
	defer cancel()
	var explanation catalog.Explanation
	err := h.inPreviewSlot(ctx, func(calculator rating.Calculator) (err error) {
		explanation, err = calculator.Explain(ctx, badge, code)
		return err
	})
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = catalog.Errorf(catalog.Unavailable, "“%s” takes too long to work out while you wait. Try again at a quieter time.", badge.Name)
	}
	return &explanation, err
}
