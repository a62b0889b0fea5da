package staff

import (
	"math"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	view "laurel/views/staff"
)

func (p onlinePages) interestCSV(c echo.Context, s view.OnlineScope) error {
	header := []string{
		"month", "library", "platform", "kind", "title", "identifiers", "records",
		"report", "release", "metric", "access_type", "access_method", "interest",
	}
	return sendCSV(c, "online-use.csv", header, func(write func(...string) error) error {
		return p.Store.EachInterest(c.Request().Context(), s.Query, func(i catalog.Interest) error {
			return write(string(i.Month), i.Library, i.Platform, view.OnlineLabel(i.Kind), i.Name,
				strings.Join(view.IdentifierLabels(i.Identifiers), "; "), strings.Join(i.Records, "; "),
				i.Report, i.Release, i.Metric, view.OnlineLabel(i.AccessType), view.OnlineLabel(i.AccessMethod), strconv.FormatInt(i.Count, 10))
		})
	})
}

func (p onlinePages) titlesCSV(unmatched bool, filename string) onlineHandler {
	return func(c echo.Context, s view.OnlineScope) error {
		titles, err := p.Store.TitlesByInterest(c.Request().Context(), s.Query, unmatched, 0, math.MaxInt32)
		if err != nil {
			return err
		}
		return sendCSV(c, filename, []string{"title", "identifiers", "records", "interest"}, func(write func(...string) error) error {
			for _, t := range titles {
				err := write(t.Name, strings.Join(view.IdentifierLabels(t.Identifiers), "; "), strings.Join(t.Records, "; "), strconv.FormatInt(t.Count, 10))
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
}
