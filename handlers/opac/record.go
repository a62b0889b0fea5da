package opac

import (
	"net/url"
	"strings"
	"unicode"

	"github.com/labstack/echo/v4"

	"laurel/handlers"
	"laurel/views/link"
	view "laurel/views/opac"
)

const recordPrefix = "/record/"

func (h *Handler) record(v visit) error {
	code, ok := link.RecordCode(v.Request().URL, recordPrefix)
	if !ok {
		return echo.ErrNotFound
	}
	detail, err := handlers.ReadRecord(v, h.Engine, code, v.page.Library.ID)
	if err != nil {
		return err
	}
	record := &detail.Record
	switch link.View(v.QueryParam("view")) {
	case link.ViewMARC:
		return showMARC(v, record)
	case link.ViewMARCXML:
		return sendMARCXML(v, record)
	case link.ViewRIS:
		return download(v, code+".ris", "application/x-research-info-systems", []byte(v.page.RIS(record)))
	case link.ViewCitation:
		return download(v, code+".txt", "text/plain", []byte(view.Citations(record)))
	case link.ViewLive:
		return h.showLiveStatus(v, detail)
	default:
		return h.showRecord(v, h.recordContent(detail))
	}
}

func (h *Handler) showRecord(v visit, content view.Record) (err error) {
	ctx, library := v.Request().Context(), v.page.Library.ID
	detail := &content.Detail
	if from, err := url.Parse(v.Request().Referer()); err == nil && from.Host == v.Request().Host && from.Path == "/search" {
		// The way back also keeps the patron's words in the search box.
		search, _ := parseSearch(v.state, from.Query())
		content.Back = search.URL()
		h.countOpening(v, search, detail.Record.ID)
		v.page.Search = search.At(v.page.Library)
	}
	if content.Editions, err = h.Engine.Editions(ctx, detail.Record.ID, library); err != nil {
		return err
	}
	content.Position, err = h.Engine.SeriesPosition(ctx, detail.Record, library)
	h.doWithout(v, "the series", err)
	content.Nearby, err = h.Engine.Nearby(ctx, detail.Edition, library, shelfWidth)
	h.doWithout(v, "the neighbours on the shelf", err)
	content.Similar, err = h.Engine.Similar(ctx, detail.Record, library, shelfWidth)
	h.doWithout(v, "similar titles", err)

	if h.RecordTools != nil {
		if content.Tools, err = h.RecordTools(v.Context, detail.Record); err != nil {
			return err
		}
	}
	if content.Tools != nil {
		v.Response().Header().Set(echo.HeaderCacheControl, "no-store")
	}
	return v.show(v.page.Record(content))
}

func download(c echo.Context, name, mediaType string, content []byte) error {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' || r == '-' {
			return r
		}
		return '_'
	}, "record-"+name)
	handlers.Attach(c, name, mediaType+"; charset=utf-8")
	_, err := c.Response().Write(content)
	return err
}
