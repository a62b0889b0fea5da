package staff

import (
	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	view "laurel/views/staff"
)

// panel goes by the tests of the top library, whose settings apply everywhere.
func (h labPages) panel(c echo.Context) (templ.Component, error) {
	ctx := c.Request().Context()
	tree, err := h.Store.Libraries(ctx)
	if err != nil {
		return nil, err
	}
	badges, err := h.Store.Badges(ctx)
	if err != nil {
		return nil, err
	}
	runs, err := h.Store.LabRuns(ctx)
	if err != nil {
		return nil, err
	}
	summary := view.LabSummary{OffersStarters: len(badges) > 0 && catalog.OffersStarters(badges, tree.Top())}
	for _, run := range runs {
		switch {
		case run.Library != tree.Top().ID:
		case run.Finished.IsZero():
			summary.Waiting = true
		case summary.Run == nil || summary.Run.Report == nil && run.Report != nil:
			summary.Run = &run
		}
	}
	return view.LabPanel(summary), nil
}
