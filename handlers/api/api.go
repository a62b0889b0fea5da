// Package api serves the catalogue as JSON. It is public and read-only.
package api

import (
	_ "embed" // for the OpenAPI document
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/views/link"
)

const recordsPrefix = "/api/v1/records/"

//go:embed openapi.json
var openAPI []byte

// Handler owns the JSON routes.
type Handler struct {
	Engine *search.Engine
}

// Routes implements handlers.Feature.
func (h *Handler) Routes(r *handlers.Router) {
	r.Read("/api/v1/search", h.search, handlers.AnyOrigin)
	r.Read("/api/v1/browse", h.browse, handlers.AnyOrigin)
	r.Read(recordsPrefix+"*", h.record, handlers.AnyOrigin)
	r.Read("/api/v1/openapi.json", func(c echo.Context) error { return c.JSONBlob(http.StatusOK, openAPI) }, handlers.AnyOrigin)
}

// parse refuses what a page would leave out with a notice, since a script would see no notice.
func parse(c echo.Context, parser link.Parser) (link.Search, error) {
	parsed, problems := parser.Parse(c.QueryParams())
	if len(problems) > 0 {
		return link.Search{}, problems[0].Err()
	}
	return parsed, nil
}

func (h *Handler) parseWithState(c echo.Context) (link.Search, *search.State, error) {
	state, err := h.Engine.State(c.Request().Context())
	if err != nil {
		return link.Search{}, nil, err
	}
	parsed, err := parse(c, link.Parser{Libraries: state.Tree, LocationGroups: state.LocationGroups})
	return parsed, state, err
}

// parseSearch saves a round trip to the database when no library or location group is named.
func (h *Handler) parseSearch(c echo.Context) (link.Search, error) {
	if !link.NamesLocation(c.QueryParams()) {
		return parse(c, link.Parser{})
	}
	parsed, _, err := h.parseWithState(c)
	return parsed, err
}

func (h *Handler) search(c echo.Context) error {
	request, err := h.parseSearch(c)
	if err != nil {
		return err
	}
	request.Brief = true
	var found catalog.Forgiven
	if forgive := link.Clean(c.QueryParam("forgive")) != "" && !request.AsTyped; forgive {
		found, err = h.Engine.Forgive(c.Request().Context(), request.Search)
	} else {
		found.Results, err = h.Engine.Search(c.Request().Context(), request.Search)
	}
	if err != nil {
		return err
	}
	answer := newPage(found.Results)
	answer.Reading = newReading(found.Reading)
	return c.JSON(http.StatusOK, answer)
}

func (h *Handler) record(c echo.Context) error {
	request, state, err := h.parseWithState(c)
	if err != nil {
		return err
	}
	code, _ := link.RecordCode(c.Request().URL, recordsPrefix) // the engine finds no record for a bad one
	detail, err := handlers.ReadRecord(c, h.Engine, code, request.Library)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, newRecord(&detail, state.Tree))
}
