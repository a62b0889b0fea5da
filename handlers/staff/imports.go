package staff

import (
	"math"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/ingest"
	view "laurel/views/staff"
)

const (
	importsPerPage = 20
	rejectsShown   = 20
)

// importPages take uploads, and show the history of every import however it was started.
type importPages struct{ Config }

func (p importPages) Routes(r *routes) {
	r.Admin.Read(view.ImportsPath, p.list)
	r.Admin.Upload(view.ImportsPath, view.MaxUploadBytes, p.upload)
	r.Admin.Read(view.ImportsPath+"/:id", p.show)
	r.Admin.Read(view.ImportsPath+"/:id/rejects.csv", p.rejects)
	r.Admin.Post(view.ImportsPath+"/:id/check", p.check)
	r.Admin.Post(view.ImportsPath+"/:id/confirm", p.confirm)
	r.Admin.Post(view.ImportsPath+"/:id/discard", p.discard)
	r.Admin.Post(view.ImportsPath+"/:id/decide", p.decide)
	mapping := editor{stored: p.storedMapping, render: p.renderMapping, save: p.saveMapping}
	r.Admin.Read(view.ImportsPath+"/:id/map", mapping.open)
	r.Admin.Edit(view.ImportsPath+"/:id/map", mapping)
	r.Admin.Read(view.MappingsPath+"/:id/download", p.downloadMapping)
	r.Admin.Post(view.MappingsPath+"/:id/delete", p.deleteMapping)
	r.Panel(p.freshness)
}

func (p importPages) freshness(c echo.Context) (templ.Component, error) {
	ctx := c.Request().Context()
	kinds, err := p.Store.Freshness(ctx)
	if err != nil {
		return nil, err
	}
	latest, err := p.Store.Imports(ctx, 0, importsPerPage)
	return view.FreshnessPanel(kinds, latest), err
}

func (p importPages) list(c echo.Context) error {
	return p.renderList(c, http.StatusOK, view.NewForm(nil))
}

func (p importPages) renderList(c echo.Context, status int, form view.Form) error {
	ctx := c.Request().Context()
	before, _ := strconv.ParseInt(c.QueryParam("before"), 10, 32) // anything else is the first page
	page := view.ImportList{Form: form}
	var err error
	if page.History, err = p.Store.Imports(ctx, catalog.ImportID(max(before, 0)), importsPerPage+1); err != nil {
		return err
	}
	if page.Mappings, err = p.Store.Mappings(ctx); err != nil {
		return err
	}
	page.More = len(page.History) > importsPerPage
	if page.More {
		page.History = page.History[:importsPerPage]
	}
	if page.Libraries, err = p.Store.Libraries(ctx); err != nil {
		return err
	}
	return handlers.Render(c, status, view.ImportsPage(page))
}

func (p importPages) entry(c echo.Context) (catalog.Import, error) {
	id, err := strconv.Atoi(c.Param("id"))
	if err != nil || id < 1 || id > math.MaxInt32 {
		return catalog.Import{}, echo.ErrNotFound
	}
	return p.Store.Import(c.Request().Context(), catalog.ImportID(id))
}

func (p importPages) show(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	if !handlers.WantsFragment(c) {
		return p.renderImport(c, http.StatusOK, entry, view.NewForm(settingsValues(entry.Settings)))
	}
	if entry.State != catalog.ImportRunning {
		c.Response().Header().Set("HX-Refresh", "true")
		return c.NoContent(http.StatusNoContent)
	}
	return handlers.Render(c, http.StatusOK, view.ImportProgress(entry))
}

func (p importPages) renderImport(c echo.Context, status int, entry catalog.Import, form view.Form) (err error) {
	ctx := c.Request().Context()
	page := view.ImportDetails{Import: entry, Form: form, Mine: entry.Uploaded && cookie(c, uploadCookie) != ""}
	if page.Rejects, err = p.Store.ImportRejects(ctx, entry.ID, rejectsShown); err != nil {
		return err
	}
	if page.Libraries, err = p.Store.Libraries(ctx); err != nil {
		return err
	}
	return handlers.Render(c, status, view.ImportPage(page))
}

func (p importPages) rejects(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	rejects, err := p.Store.ImportRejects(c.Request().Context(), entry.ID, catalog.MaxRejects)
	if err != nil {
		return err
	}
	handlers.Attach(c, "import-"+c.Param("id")+"-rejects.csv", "text/csv; charset=utf-8")
	return ingest.WriteRejects(c.Response(), rejects)
}

// decide confirms or discards an import that was held for removing too much.
func (p importPages) decide(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	decision := catalog.Decision(c.FormValue("decision"))
	if decision != catalog.DecisionConfirmed && decision != catalog.DecisionDiscarded {
		return catalog.Errorf(catalog.Invalid, "a held import is either confirmed or discarded")
	}
	if err := p.Store.DecideHeldImport(c.Request().Context(), entry.ID, decision); err != nil {
		return err
	}
	return redirectDone(c, view.ImportsPath, "Import "+c.Param("id")+" has been "+string(decision)+". The history will show what follows.")
}
