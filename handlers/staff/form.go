package staff

import (
	"net/url"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	view "laurel/views/staff"
)

// readForm reads a request's query and form. Text that PostgreSQL could not store is refused.
func readForm(c echo.Context) (view.Form, error) {
	values, err := c.FormParams()
	if tooLarge(err) {
		return view.Form{}, err
	}
	if err != nil || !storable(values) {
		return view.Form{}, catalog.Errorf(catalog.Invalid, "the form holds characters that cannot be read")
	}
	return view.NewForm(values), nil
}

// readDate reads a field as the start of a day, and notes on the form if it is not one.
func readDate(form view.Form, field string, zone *time.Location) time.Time {
	date, err := time.ParseInLocation(time.DateOnly, form.Get(field), zone)
	if err != nil || date.Year() < 1000 {
		form.Fail(field, "Give a date, such as 2026-01-31.")
	}
	return date
}

func storable(values url.Values) bool {
	for _, texts := range values {
		for _, text := range texts {
			if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
				return false
			}
		}
	}
	return true
}
