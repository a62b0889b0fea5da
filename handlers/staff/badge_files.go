package staff

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/ingest"
	"laurel/ranking"
	view "laurel/views/staff"
)

// download sends the badges that the grid is showing.
func (h badgePages) download(c echo.Context) error {
	grid, err := h.readGrid(c)
	if err != nil {
		return err
	}
	definitions := make([]ranking.Badge, len(grid.Badges))
	for i, badge := range grid.Badges {
		definitions[i] = badge.Badge
	}
	text, err := ranking.FormatBadges(definitions)
	if err != nil {
		return err
	}
	handlers.Attach(c, "badges.json", echo.MIMEApplicationJSON)
	return c.Blob(http.StatusOK, echo.MIMEApplicationJSON, text)
}

func (h badgePages) askUpload(c echo.Context) error {
	return renderDialog(c, http.StatusOK, view.UploadBadges(view.NewForm(nil)))
}

func (h badgePages) upload(c echo.Context) error {
	changes, notes, err := h.putUploaded(c)
	if kind := catalog.KindOf(err); kind == catalog.Invalid || kind == catalog.Forbidden {
		form := view.NewForm(nil)
		form.Fail("file", handlers.Sentence(err.Error())+" Nothing was changed.")
		return renderDialog(c, http.StatusUnprocessableEntity, view.UploadBadges(form))
	}
	if err != nil {
		return err
	}
	tally := map[db.Change]int{}
	for _, change := range changes {
		tally[change]++
	}
	message := fmt.Sprintf("Read %s: %d added, %d updated, %d unchanged.",
		view.Count(len(changes), "badge"), tally[db.Added], tally[db.Updated], tally[db.Unchanged])
	return redirectDone(c, gridCameFrom(c), strings.Join(append([]string{message}, notes...), " "))
}

func (h badgePages) putUploaded(c echo.Context) (changes []db.Change, notes []string, err error) {
	file, _, err := c.Request().FormFile("file")
	if tooLarge(err) {
		return nil, nil, err
	}
	if err != nil {
		return nil, nil, catalog.Errorf(catalog.Invalid, "choose a file to upload")
	}
	defer func() { _ = file.Close() }()
	definitions, guessed, err := ingest.ReadBadges(file)
	if err != nil {
		return nil, nil, err
	}
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return nil, nil, err
	}
	for i, definition := range definitions {
		library, known := tree.ByCode(definition.Scope)
		if !known {
			return nil, nil, catalog.Errorf(catalog.Invalid, "badge %d (%s): %q is not the code of a library", i+1, definition.Name, definition.Scope)
		}
		if err := mayManage(c, tree, library.Code); err != nil {
			return nil, nil, fmt.Errorf("badge %d (%s): %w", i+1, definition.Name, err)
		}
	}
	if guessed {
		notes = append(notes, "The file is not UTF-8, so it was read as Western European text: check any accented names.")
	}
	doubtful := slices.DeleteFunc(slices.Clone(definitions), func(b ranking.Badge) bool { return b.Warnings() == nil })
	if len(doubtful) > 0 {
		notes = append(notes, fmt.Sprintf("Check “%s”: %s", doubtful[0].Name, doubtful[0].Warnings()[0].Message))
	}
	if len(doubtful) > 1 {
		notes = append(notes, fmt.Sprintf("The pages of %s have warnings too.", view.Count(len(doubtful)-1, "other badge")))
	}
	changes, err = h.Store.PutBadges(c.Request().Context(), definitions)
	return changes, notes, err
}
