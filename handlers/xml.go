package handlers

import (
	"encoding/xml"
	"net/http"

	"github.com/labstack/echo/v4"
)

// SendXML sends a document, in UTF-8.
func SendXML[Document any](c echo.Context, mediaType string, document Document) error {
	body, err := xml.MarshalIndent(document, "", " ")
	if err != nil {
		return err
	}
	return c.Blob(http.StatusOK, mediaType+"; charset=utf-8", append([]byte(xml.Header), body...))
}
