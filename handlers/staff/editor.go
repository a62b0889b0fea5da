package staff

import (
	"errors"
	"maps"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	view "laurel/views/staff"
)

// maxSaves is how many editors one process lets save at a time. Each needs two connections
// at once, so without a limit they could take the whole pool and wait for each other.
const maxSaves = 4

var errStale = errors.New("the form is stale")

const deletedSinceOpened = "Someone else has deleted this since you opened it, so nothing was saved."

// editor is a form that overwrites what is stored. It is refused if someone else has changed
// any of that since it was opened, and comes back with both people's changes in it.
type editor struct {
	// stored reads the stored values as the form would send them: a ticked box is "1".
	// It returns an error if the user may not change them.
	stored func(c echo.Context) (url.Values, error)
	// render draws the form, whose template calls staleGuard.
	render func(c echo.Context, status int, form view.Form) error
	// save validates and stores the form. It must store it in one transaction, with the
	// request's context, and return any error that it does not know.
	save func(c echo.Context, form view.Form) error
}

// open shows the form with the stored values.
func (e editor) open(c echo.Context) error {
	stored, err := e.stored(c)
	if err != nil {
		return err
	}
	return e.render(c, http.StatusOK, view.EditForm(stored))
}

// Edit routes the POST requests of an editor. Where the form is a page by itself, Read its open.
func (g routeGroup) Edit(path string, e editor) {
	g.Post(path, func(c echo.Context) error {
		form, err := readForm(c)
		if err != nil {
			return err
		}
		select {
		case g.saves <- struct{}{}:
			defer func() { <-g.saves }()
		case <-c.Request().Context().Done():
			return c.Request().Context().Err()
		}
		return e.submit(c, form)
	})
}

func (e editor) submit(c echo.Context, form view.Form) error {
	request, typed := c.Request(), view.NewForm(maps.Clone(form.Values))
	var refused view.Form
	check := func() error {
		defer c.SetRequest(c.Request())
		c.SetRequest(request) // whose context has no precondition
		stored, err := e.stored(c)
		switch {
		case catalog.KindOf(err) == catalog.NotFound && typed.HasBase():
			refused = typed
			refused.Refuse(deletedSinceOpened)
		case err != nil:
			return err
		case len(typed.StaleFields(stored)) > 0:
			refused = typed.Merge(stored)
		default:
			return nil
		}
		return errStale
	}
	// The first check spares the user from mending a form that is stale anyway. The second, as the change commits, is the one that cannot be raced.
	err := check()
	if err == nil {
		c.SetRequest(request.WithContext(db.WithPrecondition(request.Context(), check)))
		err = e.save(c, form)
		c.SetRequest(request)
	}
	if !errors.Is(err, errStale) {
		return err
	}
	err = e.render(c, http.StatusUnprocessableEntity, refused)
	if catalog.KindOf(err) == catalog.NotFound {
		return catalog.Errorf(catalog.Conflict, "%s Go back to copy what you typed.", deletedSinceOpened)
	}
	return err
}

// ticked is the value that a checkbox sends.
func ticked(on bool) string {
	if on {
		return "1"
	}
	return ""
}
