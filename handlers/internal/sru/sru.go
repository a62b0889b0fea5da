// Package sru serves the catalogue by SRU, the Search/Retrieve via URL protocol, in versions 1.1, 1.2 and 2.0.
package sru

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/handlers/internal/sru/internal/translate"
)

// Handler owns the SRU routes.
type Handler struct {
	Engine *search.Engine
}

// Routes implements handlers.Feature.
func (h *Handler) Routes(r *handlers.Router) {
	for _, path := range []string{"/sru", "/sru/:library"} {
		r.Read(path, h.serve, handlers.AnyOrigin)
		r.POST(path, h.serve, handlers.AnyOrigin)
	}
}

// serve answers every refusal with a diagnostic. Only a failure of the server itself is an HTTP error.
func (h *Handler) serve(c echo.Context) error {
	state, err := h.Engine.State(c.Request().Context())
	if err != nil {
		return err
	}
	r, err := readRequest(c)
	answer := newResponse(r)
	var library catalog.Library
	if err == nil {
		library, err = searchLocation(c, state.Tree)
	}
	switch {
	case r.operation == explain:
		// An explain response has its record even when it has a diagnostic.
		answer.Record = r.explainRecord(c, state, library)
	case err == nil:
		err = h.searchRetrieve(c, r, state.Tree, library, answer)
	}
	if refusal, ok := errors.AsType[*diagnostic.Error](err); ok {
		answer.addDiagnostic(r.version, refusal)
	} else if err != nil {
		return err
	}
	c.Response().Header().Add(echo.HeaderVary, echo.HeaderAccept)
	if r.soap != "" {
		return handlers.SendXML(c, r.mediaType, inEnvelope(r.soap, answer))
	}
	return handlers.SendXML(c, r.mediaType, answer)
}

// searchLocation is the library that the address names, or else the top one.
func searchLocation(c echo.Context, tree catalog.Tree) (catalog.Library, error) {
	code := c.Param("library")
	if unescaped, err := url.PathUnescape(code); err == nil && c.Request().URL.RawPath != "" {
		code = unescaped
	}
	if code == "" {
		return tree.Top(), nil
	}
	library, known := tree.Public().ByCode(code)
	if !known {
		return library, diagnostic.UnknownDatabase.With(code)
	}
	return library, nil
}

func (h *Handler) searchRetrieve(c echo.Context, r request, tree catalog.Tree, library catalog.Library, answer *response) error {
	wanted, err := translate.Query(r.query, r.sortKeys, tree)
	if err != nil {
		return err
	}
	wanted.Library, wanted.Offset, wanted.Limit = library.ID, r.start-1, r.maximum
	found, err := h.Engine.Retrieve(c.Request().Context(), wanted)
	switch {
	case errors.Is(err, catalog.ErrTooManyToCheck):
		return diagnostic.TooManyMatches.With(strconv.Itoa(catalog.MaxExamined))
	case errors.Is(err, catalog.ErrTooManyToSort):
		return diagnostic.TooManyToSort.With(strconv.Itoa(catalog.MaxExamined))
	case err != nil:
		return err
	}
	answer.setTotal(r.version, found.Total)
	switch {
	case r.maximum > 0 && r.start > max(found.Total, 1):
		return diagnostic.StartOutOfRange.With(strconv.Itoa(r.start))
	case r.maximum > 0 && r.start > catalog.MaxDepth:
		return diagnostic.StartOutOfRange.With(fmt.Sprintf("only the first %d records can be retrieved; OAI-PMH gives them all", catalog.MaxDepth))
	}
	for i := range found.Records {
		content, err := r.schema.write(&found.Records[i], tree, handlers.Origin(c))
		if err != nil {
			return err
		}
		entry := r.record(r.schema.identifier, content)
		entry.Position = r.start + i
		if r.version != version11 {
			entry.Identifier = found.Records[i].Record.Code
		}
		answer.addRecord(entry)
	}
	if next := r.start + len(found.Records); len(found.Records) > 0 && next <= found.Total {
		answer.Next = next
	}
	return nil
}

// errNotAcceptable is for an httpAccept parameter that names no XML, as SRU 2.0 requires.
var errNotAcceptable = echo.NewHTTPError(http.StatusNotAcceptable, "SRU answers in application/sru+xml, application/xml or text/xml")
