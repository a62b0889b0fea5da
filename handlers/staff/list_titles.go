package staff

import (
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking/query"
	"laurel/views/link"
	view "laurel/views/staff"
)

// paragraph reads a field as one line of text, and fails it if it is too long.
func paragraph(form view.Form, name string, limit int) string {
	text := strings.Join(strings.Fields(link.Clean(form.Get(name))), " ")
	if utf8.RuneCountInString(text) > limit {
		form.Fail(name, fmt.Sprintf("This may have %d characters at most.", limit))
	}
	return text
}

func (p listPages) titles(c echo.Context, form view.Form) error {
	if c.Param("id") == "" && form.Get("list") == "" {
		return handlers.Redirect(c, view.ListsPath)
	}
	page, err := p.find(c)
	if err != nil {
		return err
	}
	page.Form = form
	return p.showTitles(c, page)
}

func (p listPages) showTitles(c echo.Context, page view.ListPage) (err error) {
	ctx := c.Request().Context()
	page.Titles, err = paginate(c, func(offset, limit int) ([]catalog.ListedRecord, error) {
		return p.Store.ListTitles(ctx, page.List.ID, offset, limit)
	})
	if err != nil {
		return err
	}
	if text := paragraph(page.Form, "find", query.MaxLength); text != "" && page.Form.Valid() {
		if page.Found, err = p.findTitles(ctx, text); err != nil {
			return err
		}
	}
	shelf, err := p.Search.ListShelf(ctx, page.List.ID, page.List.Library, 1, 1)
	if err != nil && catalog.KindOf(err) != catalog.Unavailable {
		return err
	}
	page.Visible = shelf.Total
	return handlers.Render(c, statusOf(page.Form), view.ListEditor(page))
}

func (p listPages) addTitle(c echo.Context, page view.ListPage) error {
	added, err := p.Store.AddTitles(c.Request().Context(), page.List.ID, []string{page.Form.Values.Get("record")}, p.Now())
	if err != nil {
		return err
	}
	message := "Added the title."
	if added == 0 {
		message = "Nothing was added: the title is on the list already, or has left the catalogue."
	}
	return redirectDone(c, view.ListURL(page.List.ID)+"?"+url.Values{"find": {page.Form.Get("find")}}.Encode(), message)
}

// paste answers with a page, since what was not found may be too much for a message after a redirect. Sending it again adds nothing.
func (p listPages) paste(c echo.Context, page view.ListPage) error {
	ctx, pasted := c.Request().Context(), catalog.FindISBNs(page.Form.Values.Get("isbns"))
	if len(pasted) == 0 {
		page.Form.Fail("isbns", "Paste some ISBNs here.")
	} else if len(pasted) > catalog.MaxListOrder {
		page.Form.Fail("isbns", fmt.Sprintf("Paste %s at most. A longer list can be imported as a file.", view.Count(catalog.MaxListOrder, "ISBN")))
	}
	if !page.Form.Valid() {
		return p.showTitles(c, page)
	}
	isbns := make([]string, len(pasted))
	for i, isbn := range pasted {
		isbns[i] = isbn.Long
	}
	records, err := p.Store.RecordsByISBN(ctx, isbns)
	if err != nil {
		return err
	}
	var codes []string
	page.Pasted = &view.PasteOutcome{}
	for _, isbn := range pasted {
		codes = append(codes, records[isbn.Long]...)
		if len(records[isbn.Long]) == 0 {
			page.Pasted.Missed = append(page.Pasted.Missed, isbn)
		}
	}
	if page.Pasted.Added, err = p.Store.AddTitles(ctx, page.List.ID, codes, p.Now()); err != nil {
		return err
	}
	slices.Sort(codes)
	page.Pasted.Present = len(slices.Compact(codes)) - page.Pasted.Added
	page.Form = view.NewForm(nil)
	return p.showTitles(c, page)
}

func (p listPages) moveTitle(c echo.Context, page view.ListPage) error {
	position, err := strconv.Atoi(page.Form.Get("position"))
	if err != nil || position < 1 || position > catalog.MaxListOrder {
		return catalog.Errorf(catalog.Invalid, "A position is a whole number from 1 to %d.", catalog.MaxListOrder)
	}
	if position, err = p.Store.MoveTitle(c.Request().Context(), page.List.ID, page.Form.Values.Get("record"), position); err != nil {
		return err
	}
	return handlers.Redirect(c, view.ListPositionURL(page.List.ID, position))
}

func (p listPages) removeTitle(c echo.Context, page view.ListPage) error {
	if err := p.Store.RemoveTitle(c.Request().Context(), page.List.ID, page.Form.Values.Get("record"), false); err != nil {
		return err
	}
	return redirectDone(c, view.ListURL(page.List.ID), "Removed the title.")
}

func (p listPages) storedNote(c echo.Context) (url.Values, error) {
	page, err := p.findOwn(c)
	if err != nil {
		return nil, err
	}
	note, err := p.Store.TitleNote(c.Request().Context(), page.List.ID, link.Clean(c.QueryParam("record")))
	return url.Values{"note": {note}}, err
}

func (p listPages) renderNote(c echo.Context, status int, form view.Form) error {
	page, err := p.findOwn(c)
	if err != nil {
		return err
	}
	detail, err := p.Search.RecordForStaff(c.Request().Context(), link.Clean(c.QueryParam("record")), 0)
	if err != nil {
		return err
	}
	page.Form = form
	return handlers.Render(c, status, view.EditListNote(page, detail.Record))
}

func (p listPages) saveNote(c echo.Context, form view.Form) error {
	page, err := p.findOwn(c)
	if err != nil {
		return err
	}
	note := paragraph(form, "note", catalog.MaxListNote)
	if !form.Valid() {
		return p.renderNote(c, http.StatusUnprocessableEntity, form)
	}
	if err := p.Store.AnnotateTitle(c.Request().Context(), page.List.ID, c.QueryParam("record"), note); err != nil {
		return err
	}
	return redirectDone(c, view.ListURL(page.List.ID), "Saved the note.")
}

// export has the columns that an import of a list reads, and some for people.
func (p listPages) export(c echo.Context, _ view.Form) error {
	page, err := p.find(c)
	if err != nil {
		return err
	}
	header := []string{"list", "position", "record", "isbn", "title", "author", "note", "value", "date"}
	return sendCSV(c, fmt.Sprintf("list-%d.csv", page.List.ID), header, func(write func(...string) error) error {
		position := 0
		return p.Store.EachListTitle(c.Request().Context(), page.List.ID, 0, math.MaxInt32, func(title catalog.ListedRecord) error {
			var isbn, date string
			if len(title.Record.ISBNs) > 0 {
				isbn = title.Record.ISBNs[0]
			}
			if !title.Date.IsZero() {
				date = title.Date.In(p.Zone).Format(time.DateOnly)
			}
			position++
			return write(page.List.Name, strconv.Itoa(position), title.Record.Code, isbn, title.Record.Title.String(), title.Record.Author.Heading,
				title.Note, strconv.FormatFloat(title.Value, 'f', -1, 64), date)
		})
	})
}
