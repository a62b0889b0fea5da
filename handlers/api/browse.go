package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/views/link"
)

type browsePage struct {
	By       catalog.BrowseList `json:"by"`
	Entries  []browseEntry      `json:"entries"`
	Previous *string            `json:"previous"`
	Next     *string            `json:"next"`
}

type browseEntry struct {
	Heading string   `json:"heading"`
	Count   int      `json:"count"`
	Search  *string  `json:"search"`
	See     []string `json:"see"`
	SeeAlso []string `json:"see_also"`
	Records []brief  `json:"records"`
}

func (h *Handler) browse(c echo.Context) error {
	search, _, err := h.parseWithState(c)
	if err != nil {
		return err
	}
	at, problems := link.ParseBrowse(c.QueryParams(), search)
	if len(problems) > 0 {
		return problems[0].Err()
	}
	page, err := h.Engine.Browse(c.Request().Context(), at.Request())
	if err != nil {
		return err
	}
	answer := browsePage{By: at.List, Entries: list(page.Entries, func(entry catalog.BrowseEntry) browseEntry { return newBrowseEntry(at, entry) })}
	if page.Previous != "" {
		answer.Previous = new(at.Previous(page).JSONURL())
	}
	if page.Next != "" {
		answer.Next = new(at.Next(page).JSONURL())
	}
	return c.JSON(http.StatusOK, answer)
}

func newBrowseEntry(at link.Browse, entry catalog.BrowseEntry) browseEntry {
	converted := browseEntry{
		Heading: entry.Heading, Count: entry.Count, See: append([]string{}, entry.See...), SeeAlso: append([]string{}, entry.SeeAlso...),
		Records: list(entry.Records, func(e catalog.Edition) brief { return newBrief(&e.Record) }),
	}
	if entry.Count > 0 {
		converted.Search = new(at.Search(entry).JSONURL())
	}
	return converted
}
