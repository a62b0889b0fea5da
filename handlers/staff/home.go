package staff

import (
	"net/http"
	"slices"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// homePage is the dashboard, below a checklist while the site is new.
type homePage struct {
	Config
	panels []homePanel
}

func (h homePage) Routes(r *routes) {
	r.Staff.Read(prefix, h.show)
	r.Staff.Read(prefix+"/", func(c echo.Context) error { return handlers.Redirect(c, prefix) })
	r.Admin.Post(view.HideChecklistPath, h.hideChecklist)
}

func (h homePage) show(c echo.Context) error {
	var shown []templ.Component
	for _, panel := range slices.Concat([]homePanel{h.checklist}, h.panels, []homePanel{h.upkeep}) {
		component, err := panel(c)
		if err != nil {
			h.Log.Error("a panel of the staff home page failed", "error", err)
			component = view.BrokenPanel()
		}
		if component != nil {
			shown = append(shown, component)
		}
	}
	return handlers.Render(c, http.StatusOK, view.Home(shown))
}

// checklist is for administrators, until they have done all of it or hidden it.
func (h homePage) checklist(c echo.Context) (templ.Component, error) {
	if !currentUser(c).IsAdmin() {
		return nil, nil
	}
	ctx := c.Request().Context()
	settings, err := h.Store.Settings(ctx)
	if err != nil || settings.ChecklistHidden() {
		return nil, err
	}
	list := view.Checklist{Appearance: settings.Appearance()}
	if list.Imported, err = h.Store.Freshness(ctx); err != nil {
		return nil, err
	}
	if list.Libraries, err = h.Store.Libraries(ctx); err != nil {
		return nil, err
	}
	if list.LastBackup, err = h.Store.LastBackup(ctx); err != nil || list.Complete() {
		return nil, err
	}
	return view.ChecklistPanel(list), nil
}

func (h homePage) hideChecklist(c echo.Context) error {
	if err := h.Store.HideChecklist(c.Request().Context()); err != nil {
		return err
	}
	return redirectDone(c, prefix, "The checklist is hidden.")
}

// upkeep tells administrators of the last backup and the latest changes.
func (h homePage) upkeep(c echo.Context) (templ.Component, error) {
	const shown = 4
	if !currentUser(c).IsAdmin() {
		return nil, nil
	}
	backup, err := h.Store.LastBackup(c.Request().Context())
	if err != nil {
		return nil, err
	}
	changes, err := h.Store.AuditLog(c.Request().Context(), catalog.AuditFilter{Except: catalog.AuditSignIn, Limit: shown})
	return view.UpkeepPanel(backup, changes), err
}
