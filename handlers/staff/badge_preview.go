package staff

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/rating"
	"laurel/ranking"
	view "laurel/views/staff"
)

const previewTimeout = 90 * time.Second

// preview ends with its request, which the browser drops as soon as a newer one is wanted.
func (h badgePages) preview(c echo.Context) error {
	editor, err := h.readEditor(c)
	if err != nil {
		return err
	}
	preview, err := h.previewOf(c, editor)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.BadgePreviewUpdate(preview))
}

func (h badgePages) previewOf(c echo.Context, editor view.BadgeEditor) (*view.BadgePreview, error) {
	// A separate form, so that a field that is still being typed does not show an error.
	draft := view.BadgeDraft{Form: view.NewForm(editor.Form.Values), Filter: editor.Filter}
	badge := catalog.Badge{Badge: badgeOf(draft)}
	badge.Name, badge.Description, badge.RecalculationInterval = "Preview", "", ranking.NewBadge().RecalculationInterval
	badge.Season, badge.Shelf = ranking.Season{}, false
	if draft.Form.Errors["weight"] != "" {
		badge.Weight = 1
	}
	for _, irrelevant := range []string{"name", "description", "weight", "recalculation_interval", "season", "season_until", "shelf"} {
		delete(draft.Form.Errors, irrelevant)
	}
	if !draft.Form.Valid() {
		return view.BlockedPreview(draft.Form), nil
	}
	if id := draft.Form.Get("id"); id != "" {
		stored, _, err := h.badge(c, id)
		if err != nil && catalog.KindOf(err) != catalog.NotFound {
			return nil, err
		}
		badge.ID, badge.Run = stored.ID, stored.Run
	}

	ctx, cancel := context.WithTimeout(c.Request().Context(), previewTimeout)
	defer cancel()
	outcome, err := h.calculate(ctx, badge, editor.Tree)
	switch {
	case noteProblems(draft.Form, badge.Badge, err):
		return view.BlockedPreview(draft.Form), nil
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		return &view.BadgePreview{Obstacles: []string{"It takes too long to work out while you wait. You can still save the badge and look at its page."}}, nil
	}
	return &view.BadgePreview{Outcome: &outcome}, err
}

func (h badgePages) calculate(ctx context.Context, badge catalog.Badge, tree catalog.Tree) (outcome view.BadgeOutcome, err error) {
	scope, _ := tree.ByCode(badge.Scope)
	outcome.Badge, outcome.Library, outcome.Unsaved = badge, scope.Name, true
	err = h.inPreviewSlot(ctx, func(calculator rating.Calculator) (err error) {
		if outcome.Preview, err = calculator.Preview(ctx, badge); err == nil {
			outcome.Reach, err = h.Store.TitlesInReach(ctx, badge.Badge, tree)
		}
		return err
	})
	return outcome, err
}

// inPreviewSlot waits until fewer than maxPreviews calculations are under way.
func (h badgePages) inPreviewSlot(ctx context.Context, work func(rating.Calculator) error) error {
	select {
	case h.previews <- struct{}{}:
		defer func() { <-h.previews }()
		return work(rating.Calculator{Store: h.Store, Zone: h.Zone, Now: h.Now})
	case <-ctx.Done():
		return ctx.Err()
	}
}
