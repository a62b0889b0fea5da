package opac

import (
	"cmp"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/opac"
)

// recordContent is a record with its stored status.
func (h *Handler) recordContent(detail catalog.Detail) view.Record {
	content := view.Record{Detail: detail, Now: h.Now().In(cmp.Or(h.Zone, time.UTC))}
	if h.Live != nil && h.Live.Covers(&detail) {
		content.Check = view.CheckPending
	}
	return content
}

// showLiveStatus sends htmx the copies, or nothing if the library system has no answer. Anyone else gets the whole page.
func (h *Handler) showLiveStatus(v visit, detail catalog.Detail) error {
	v.Response().Header().Set(echo.HeaderCacheControl, "no-store")
	v.Response().Header().Set("X-Robots-Tag", "noindex")
	content := h.recordContent(detail)
	if content.Check == view.CheckPending {
		var live catalog.LiveStatus
		var answered bool
		if err := handlers.WithoutSlot(v, func() { live, answered = h.Live.Status(v.Request().Context(), &detail) }); err != nil {
			return err
		}
		content.Check = view.NoCheck
		if current, matches := detail.WithLiveStatus(live, v.state.Tree, v.page.Library.ID); answered && matches {
			content.Detail, content.Check = current, view.CheckDone
		}
	}
	switch {
	case !handlers.WantsFragment(v):
		return h.showRecord(v, content)
	case content.Check != view.CheckDone:
		return v.NoContent(http.StatusNoContent)
	}
	return v.show(v.page.LiveCopies(content))
}
