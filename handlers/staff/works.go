package staff

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

const worksFound = 10

// workPages let staff correct which records make up a work.
type workPages struct{ Config }

func (p workPages) Routes(r *routes) {
	r.Staff.Read(view.WorksPath, p.show)
	r.Staff.Post(view.WorksPath+"/merge", p.change(p.merge))
	r.Staff.Post(view.WorksPath+"/split", p.change(p.split))
	r.Staff.Post(view.WorksPath+"/:id/undo", p.change(p.undo))
}

// mayEdit reports whether the user manages the whole catalogue. A work is the same at every library.
func (p workPages) mayEdit(c echo.Context) (bool, error) {
	tree, err := p.Store.Libraries(c.Request().Context())
	if err != nil {
		return false, err
	}
	return currentUser(c).Manages(tree, tree.Narrowest(tree.Top().ID)), nil
}

// show has the work of the record in the address, or else the changes made so far, and the works that a search finds.
func (p workPages) show(c echo.Context) (err error) {
	ctx := c.Request().Context()
	var page view.WorksPage
	if page.Form, err = readForm(c); err != nil {
		return err
	}
	if page.MayEdit, err = p.mayEdit(c); err != nil {
		return err
	}
	if code := page.Form.Get("record"); code != "" {
		page.Records, err = p.recordsOfWork(c, code)
	} else {
		page.Edits, err = paginate(c, func(offset, limit int) ([]catalog.WorkEdit, error) { return p.Store.WorkEdits(ctx, offset, limit) })
	}
	if err != nil {
		return err
	}
	if text := page.Form.Get("q"); text != "" {
		results, err := p.Search.Search(ctx, catalog.Search{Text: text, Group: true, PerPage: worksFound})
		if catalog.KindOf(err) == catalog.Invalid {
			failOn(page.Form, "q", err)
		} else if err != nil {
			return err
		}
		page.Found = slices.DeleteFunc(results.Hits, func(hit catalog.Hit) bool {
			return slices.ContainsFunc(page.Records, func(r catalog.Record) bool { return r.ID == hit.Record.ID })
		})
	}
	return handlers.Render(c, http.StatusOK, view.Works(page))
}

func (p workPages) recordsOfWork(c echo.Context, code string) ([]catalog.Record, error) {
	detail, err := p.Search.Record(c.Request().Context(), code, 0)
	if err != nil {
		return nil, err
	}
	others, err := p.Search.Editions(c.Request().Context(), detail.Record.ID, 0)
	records := []catalog.Record{detail.Record}
	for _, other := range others {
		records = append(records, other.Record)
	}
	return records, err
}

// change runs an edit, which gives the message to show, and returns to the work that the form came from.
func (p workPages) change(edit func(echo.Context, view.Form) (string, error)) echo.HandlerFunc {
	return func(c echo.Context) error {
		form, err := readForm(c)
		if err != nil {
			return err
		}
		allowed, err := p.mayEdit(c)
		if err != nil {
			return err
		}
		if !allowed {
			return catalog.Errorf(catalog.Forbidden, "A work is the same at every library, so only staff of the top library can change one.")
		}
		message, err := edit(c, form)
		if err != nil {
			return err
		}
		return p.redirectIndexed(c, view.WorkURL(form.Get("record")), message)
	}
}

func (p workPages) merge(c echo.Context, form view.Form) (string, error) {
	return "Merged the two works.", p.collectionEditor().MergeWorks(c.Request().Context(), form.Get("other"), form.Get("record"))
}

func (p workPages) split(c echo.Context, form view.Form) (string, error) {
	return "Split the work in two.", p.collectionEditor().SplitWork(c.Request().Context(), form.Values["apart"])
}

func (p workPages) undo(c echo.Context, _ view.Form) (string, error) {
	id, _ := strconv.ParseInt(c.Param("id"), 10, 32) // no edit has the id that a bad number gives
	return "Undid the change.", p.collectionEditor().UndoWorkEdit(c.Request().Context(), catalog.WorkEditID(id))
}
