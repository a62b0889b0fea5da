package staff

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/rating"
	view "laurel/views/staff"
)

func (h badgePages) show(c echo.Context) error {
	ctx := c.Request().Context()
	badge, tree, err := h.badge(c, c.Param("id"))
	if err != nil {
		return err
	}
	page := view.BadgeReport{Badge: badge, Tree: tree, Stamp: fingerprint(h.localNow(), badge)}
	if c.QueryParam("stamp") == page.Stamp {
		return c.NoContent(http.StatusNoContent)
	}
	if page.Runs, err = h.Store.BadgeRuns(ctx, badge.ID); err != nil {
		return err
	}
	if i := slices.IndexFunc(page.Runs, func(run catalog.BadgeRun) bool { return run.Failure == "" }); i >= 0 {
		scope, _ := tree.Get(badge.Library)
		outcome := &view.BadgeOutcome{Badge: badge, Library: scope.Name}
		page.Outcome = outcome
		if outcome.Reach, err = h.Store.TitlesInReach(ctx, badge.Badge, tree); err != nil {
			return err
		}
		calculator := rating.Calculator{Store: h.Store, Zone: h.Zone, Now: h.Now}
		if outcome.Preview, err = calculator.Review(ctx, badge, page.Runs[i]); err != nil {
			return err
		}
	}
	return handlers.RenderEither(c, http.StatusOK, view.BadgePage(page), view.BadgeReportBody(page))
}

func (h badgePages) earners(c echo.Context) error {
	badge, _, err := h.badge(c, c.Param("id"))
	if err != nil {
		return err
	}
	header := []string{"record", "title", "author", "year", "value", "rating"}
	if badge.Smooth {
		header = append(header, "exact_rating")
	}
	return sendCSV(c, badge.Name+".csv", header, func(write func(...string) error) error {
		return h.Store.EachEarner(c.Request().Context(), badge, 0, func(e catalog.Earner) error {
			row := []string{e.Record.Code, e.Record.Title.String(), e.Record.Author.Heading,
				unlessZero(e.Record.Year), strconv.FormatFloat(e.Value, 'f', -1, 64), strconv.Itoa(e.Rating), unlessZero(e.Exact)}
			return write(row[:len(header)]...)
		})
	})
}
