package handlers

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
)

// ErrMalformedArguments is the error of Arguments for text that is not URL-encoded.
var ErrMalformedArguments = errors.New("the arguments are not correctly URL-encoded")

// Arguments reads a request's query and, for POST, its body as a form. Unlike
// echo, it reports a pair that it cannot read, and takes a semicolon as text.
func Arguments(c echo.Context) (url.Values, error) {
	text := c.Request().URL.RawQuery
	if c.Request().Method == http.MethodPost {
		body, err := io.ReadAll(c.Request().Body)
		if err != nil {
			return nil, bodyError(err)
		}
		text += "&" + strings.TrimSpace(string(body))
	}
	values, err := url.ParseQuery(strings.ReplaceAll(text, ";", "%3B"))
	if err != nil {
		return values, ErrMalformedArguments
	}
	return values, nil
}
