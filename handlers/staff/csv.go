package staff

import (
	"encoding/csv"
	"mime"
	"net/http"
	"regexp"
	"strings"

	"github.com/labstack/echo/v4"
)

// byteOrderMark makes Excel read the file as UTF-8.
const byteOrderMark = "\ufeff"

var plainNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)

// SendCSV sends a table as a download, with the rows that fill writes. No cell can run as a formula in a spreadsheet.
func SendCSV(c echo.Context, filename string, header []string, fill func(write func(cells ...string) error) error) error {
	attach(c, filename, "text/csv; charset=utf-8")
	out := csv.NewWriter(&prefixed{Response: c.Response()})
	write := func(cells ...string) error {
		safe := make([]string, len(cells))
		for i, cell := range cells {
			safe[i] = inert(cell)
		}
		return out.Write(safe)
	}
	err := write(header...)
	if err == nil {
		err = fill(write)
	}
	if err != nil && c.Response().Committed {
		// Breaking the connection keeps half a file from passing for a whole one.
		c.Error(err)
		panic(http.ErrAbortHandler)
	}
	if err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// prefixed holds back the byte order mark until there is more to send, so that an early error can still be a page.
type prefixed struct{ *echo.Response }

func (p *prefixed) Write(data []byte) (int, error) {
	if !p.Committed {
		if _, err := p.Response.Write([]byte(byteOrderMark)); err != nil {
			return 0, err
		}
	}
	return p.Response.Write(data)
}

func inert(cell string) string {
	if text := strings.TrimSpace(cell); strings.IndexAny(text, "=+-@") == 0 && !plainNumber.MatchString(text) {
		return "'" + cell
	}
	return cell
}

func attach(c echo.Context, filename, contentType string) {
	header := c.Response().Header()
	header.Set(echo.HeaderContentType, contentType)
	header.Set(echo.HeaderContentDisposition, mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}
