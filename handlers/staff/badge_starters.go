package staff

import (
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

func (h badgePages) offerStarters(c echo.Context) error {
	ctx := c.Request().Context()
	tree, err := h.Store.Libraries(ctx)
	if err != nil {
		return err
	}
	badges, err := h.Store.Badges(ctx)
	if err != nil {
		return err
	}
	runs, err := h.Store.LabRuns(ctx)
	if err != nil {
		return err
	}
	offer := view.StarterOffer{Offered: catalog.OffersStarters(badges, tree.Top()), Changes: catalog.StarterChanges(badges, tree.Top())}
	if i := slices.IndexFunc(runs, func(run catalog.LabRun) bool { return run.Report != nil && run.Report.Starters != nil }); i >= 0 {
		offer.Tested = &runs[i]
	}
	if offer.Adopted, err = h.Store.StartersAdopted(ctx); err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.StartersPage(offer))
}

func (h badgePages) adoptStarters(c echo.Context) error {
	if err := h.Store.AdoptStarters(c.Request().Context(), h.Now()); err != nil {
		return err
	}
	return redirectDone(c, view.StartersPath, "The starter badges are in place, and will be calculated now.")
}

func (h badgePages) undoStarters(c echo.Context) error {
	if err := h.Store.UndoStarters(c.Request().Context()); err != nil {
		return err
	}
	return redirectDone(c, view.StartersPath, "Your earlier badges are back, and will be calculated now.")
}
