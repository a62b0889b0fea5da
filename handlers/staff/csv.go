package staff

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/handlers"
	"laurel/jobs/ingest/table"
)

// byteOrderMark makes Excel read the file as UTF-8.
const byteOrderMark = "\ufeff"

// sendCSV sends a table as a download, with the rows that fill writes. No cell can run as a formula in a spreadsheet.
func sendCSV(c echo.Context, filename string, header []string, fill func(write func(cells ...string) error) error) error {
	handlers.Attach(c, filename, "text/csv; charset=utf-8")
	out := table.NewWriter(&bomWriter{Response: c.Response()})
	err := out.Write(header...)
	if err == nil {
		err = fill(out.Write)
	}
	if err != nil && c.Response().Committed {
		// Breaking the connection keeps half a file from passing for a whole one.
		c.Error(err)
		panic(http.ErrAbortHandler)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// bomWriter holds back the byte order mark until there is more to send, so that an early error can still be a page.
type bomWriter struct{ *echo.Response }

func (p *bomWriter) Write(data []byte) (int, error) {
	if !p.Committed {
		if _, err := p.Response.Write([]byte(byteOrderMark)); err != nil {
			return 0, err
		}
	}
	return p.Response.Write(data)
}
