package staff

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/reports"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

// maxReports is how many reports one process makes at a time. Each may read whole tables, over several connections.
const maxReports = 2

// reportPages show the collection reports of the libraries that a user manages.
type reportPages struct {
	Config
	running chan struct{}
}

func newReportPages(config Config) reportPages {
	return reportPages{config, make(chan struct{}, maxReports)}
}

func (p reportPages) Routes(r *routes) {
	r.Staff.Read(view.ReportsPath, func(c echo.Context) error { return handlers.Render(c, http.StatusOK, view.Reports()) })
	for _, name := range catalog.ReportNames() {
		r.Staff.Read(view.ReportPath(name), p.withReport(name, showReport))
		r.Staff.Read(view.ReportPath(name)+".csv", p.withReport(name, downloadReport))
	}
}

// withReport makes the report that the address asks for. A faulty setting comes back in its form.
func (p reportPages) withReport(name catalog.ReportName, next func(echo.Context, view.ReportPage, *reports.Result) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		ctx := c.Request().Context()
		page, err := p.read(c, name)
		if err != nil {
			return err
		}
		if !page.Form.Valid() {
			return handlers.Render(c, http.StatusUnprocessableEntity, view.Report(page))
		}
		select {
		case p.running <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
		result, err := func() (*reports.Result, error) {
			defer func() { <-p.running }()
			return reports.Run(ctx, p.Store, page.Request)
		}()
		if err != nil {
			return err
		}
		return next(c, page, result)
	}
}

func (p reportPages) read(c echo.Context, name catalog.ReportName) (page view.ReportPage, err error) {
	if page.Form, err = readForm(c); err != nil {
		return page, err
	}
	tree, err := p.Store.Libraries(c.Request().Context())
	if err != nil {
		return page, err
	}
	page.Tree, page.Request = tree, readReportRequest(page.Form, name, p.localNow())
	library, err := managedLibrary(c, tree, page.Form.Get("library"))
	page.Request.Library = library.ID
	page.Form.Values.Set("library", library.Code)
	return page, err
}

// managedLibrary finds a library that the user manages. With no code it is the highest of them.
func managedLibrary(c echo.Context, tree catalog.Tree, code string) (catalog.Library, error) {
	managed := currentUser(c).Managed(tree)
	library, ok := managed.ByCode(cmp.Or(code, managed.Top().Code))
	if !ok {
		return library, catalog.Errorf(catalog.Forbidden, "%q is not a library that you manage", code)
	}
	return library, nil
}

// readReportRequest also puts the defaults in the form, in place of what it leaves empty.
func readReportRequest(form view.Form, name catalog.ReportName, now time.Time) catalog.ReportRequest {
	request, period := catalog.NewReportRequest(name), view.ReportPeriodField(name)
	form.Values.Set(period, cmp.Or(form.Get(period), request.Period.String()))
	var err error
	request.Period, err = ranking.ParseInterval(form.Get(period))
	failOn(form, period, err)
	if name == catalog.PurchaseReport {
		form.Values.Set("ratio", cmp.Or(form.Get("ratio"), strconv.FormatFloat(request.Ratio, 'f', -1, 64)))
		request.Ratio, _ = strconv.ParseFloat(strings.Replace(form.Get("ratio"), ",", ".", 1), 64) // Problems refuses 0
	}
	request.Undated, request.At = form.Get("undated") != "", now
	if form.Get("as_of") != "" {
		request.At = readDate(form, "as_of", now.Location())
	}
	for _, problem := range request.Problems() {
		form.Fail(strings.Replace(problem.Field, "period", period, 1), handlers.Sentence(problem.Message))
	}
	return request
}

func showReport(c echo.Context, page view.ReportPage, result *reports.Result) (err error) {
	page.Report = result.Report
	page.Rows, err = paginate(c, func(offset, limit int) ([]catalog.ReportRow, error) {
		return result.Rows(c.Request().Context(), offset, limit)
	})
	if err == nil && !result.Titled { // its few rows are in sections, which pages would cut through
		page.Rows = view.TablePage[catalog.ReportRow]{Number: 1}
		page.Rows.Rows, err = result.Rows(c.Request().Context(), 0, result.Size)
	}
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.Report(page))
}

func downloadReport(c echo.Context, page view.ReportPage, result *reports.Result) error {
	name := strings.Join([]string{string(page.Request.Name), page.Form.Get("library"), page.Request.At.Format(time.DateOnly)}, "-")
	return sendCSV(c, name+".csv", result.Header(), func(write func(...string) error) error {
		return result.WriteRows(c.Request().Context(), write)
	})
}
