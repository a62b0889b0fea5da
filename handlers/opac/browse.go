package opac

import (
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/ranking/query"
	"laurel/views/link"
)

func (h *Handler) browse(v visit) error {
	at, ignored := link.ParseBrowse(v.QueryParams(), v.page.Search)
	v.page.Search, v.page.Ignored = at.Within, append(v.page.Ignored, ignored...)
	if t := v.page.T; utf8.RuneCountInString(at.From) > query.MaxLength {
		return &catalog.Error{Kind: catalog.Invalid, Message: t.Results.TooLong.With(t.Number(query.MaxLength))}
	}
	if err := v.checkLimits(); err != nil {
		return err
	}
	page, err := h.Engine.Browse(v.Request().Context(), at.Request())
	if err != nil {
		return err
	}
	return v.show(v.page.Browse(at, page))
}
