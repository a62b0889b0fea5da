package staff

import (
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

const auditPageSize = 50

type auditPages struct{ Config }

func (h auditPages) Routes(r *routes) {
	r.Admin.Read("/staff/audit", h.list)
	r.Admin.Read("/staff/audit/log.csv", h.download)
}

// filterOf notes on the form any date that it cannot read.
func (h auditPages) filterOf(form view.Form) catalog.AuditFilter {
	before, _ := strconv.ParseInt(form.Get("before"), 10, 64) // anything else is the first page
	filter := catalog.AuditFilter{Kind: catalog.AuditKind(form.Get("kind")), Text: form.Get("q"), Before: before}
	if filter.Kind == view.AuditChanges {
		filter.Kind, filter.Except = "", catalog.AuditSignIn
	}
	if form.Get("from") != "" {
		filter.From = readDate(form, "from", h.Zone)
	}
	if form.Get("to") != "" {
		filter.Until = readDate(form, "to", h.Zone).AddDate(0, 0, 1)
		if !filter.Until.After(filter.From) {
			form.Fail("to", "This must not be before the first date.")
		}
	}
	return filter
}

func (h auditPages) list(c echo.Context) (err error) {
	var page view.AuditPage
	if page.Form, err = readForm(c); err != nil {
		return err
	}
	if page.Kinds, err = h.Store.AuditKinds(c.Request().Context()); err != nil {
		return err
	}
	filter := h.filterOf(page.Form)
	if !page.Form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.Audit(page))
	}
	filter.Limit = auditPageSize + 1
	if page.Entries, err = h.Store.AuditLog(c.Request().Context(), filter); err != nil {
		return err
	}
	page.More = len(page.Entries) > auditPageSize
	if page.More {
		page.Entries = page.Entries[:auditPageSize]
	}
	return handlers.Render(c, http.StatusOK, view.Audit(page))
}

// download has a row for each changed field.
func (h auditPages) download(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	filter := h.filterOf(form)
	if !form.Valid() {
		return h.list(c)
	}
	entries, err := h.Store.AuditLog(c.Request().Context(), filter)
	if err != nil {
		return err
	}
	header := []string{"time", "user", "kind", "subject", "action", "field", "from", "to"}
	return sendCSV(c, "audit-log.csv", header, func(write func(...string) error) error {
		for _, e := range entries {
			if len(e.Changes) == 0 {
				e.Changes = catalog.Differences{{}}
			}
			for _, change := range e.Changes {
				err := write(e.At.In(h.Zone).Format(time.RFC3339), e.Actor, string(e.Kind), e.Subject, e.Action, change.Field, change.From, change.To)
				if err != nil {
					return err
				}
			}
		}
		return nil
	})
}
