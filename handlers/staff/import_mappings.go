package staff

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/ingest"
	view "laurel/views/staff"
)

const maxMappingName = 100

// sample reads the start of the held file in the address.
func (p importPages) sample(c echo.Context, draft catalog.Mapping) (page view.MappingEditor, err error) {
	ctx := c.Request().Context()
	if page.Import, err = p.entry(c); err != nil {
		return page, err
	}
	page.File, _ = strconv.Atoi(c.QueryParam("file")) // anything else is the first
	page.Sheet, _ = strconv.Atoi(c.QueryParam("sheet"))
	page.Kinds = ingest.TableKinds()
	if page.Libraries, err = p.Store.Libraries(ctx); err != nil {
		return page, err
	}
	page.Sample, err = p.importer().Sample(ctx, ingest.SampleRequest{
		Import: page.Import, Key: ingest.UploadKey(cookie(c, uploadCookie)), File: page.File, Sheet: page.Sheet, Draft: draft,
	})
	return page, err
}

// storedMapping gives the mapping that is saved for files with this header, as one value.
func (p importPages) storedMapping(c echo.Context) (url.Values, error) {
	page, err := p.sample(c, catalog.Mapping{})
	if err != nil {
		return nil, err
	}
	mappings, err := p.Store.Mappings(c.Request().Context())
	for _, saved := range mappings {
		if catalog.Signature(saved.Header) == catalog.Signature(page.Sample.Mapping.Header) {
			definition, err := json.Marshal(saved.Mapping)
			return url.Values{"mapping": {string(definition)}}, err
		}
	}
	return nil, err
}

func (p importPages) renderMapping(c echo.Context, status int, form view.Form) (err error) {
	var page view.MappingEditor
	if form.Stale() {
		form.Refuse("Someone else has saved a mapping for files like this since you opened it, so nothing was saved. " +
			"Your choices are shown. Save again to replace theirs, which you can first download from the Import page.")
		page, err = p.readMapping(c, form)
	} else {
		page, err = p.sample(c, catalog.Mapping{})
		page.Form = form
	}
	if err != nil {
		return err
	}
	return handlers.Render(c, status, view.MappingPage(page))
}

func sameTable(form view.Form) bool { return form.Get("table") == form.Get("shown_table") }

// readMapping samples the file as the posted form would have it read.
func (p importPages) readMapping(c echo.Context, form view.Form) (view.MappingEditor, error) {
	draft := catalog.Mapping{Table: form.Get("table")}
	if sameTable(form) {
		draft.Columns = view.MappedColumns(form)
	}
	page, err := p.sample(c, draft)
	page.Form = form
	mapping := &page.Sample.Mapping
	view.ReadMappedCodes(form, mapping)
	mapping.Name, mapping.DateOrder = form.Get("name"), form.Get("date_order")
	return page, err
}

// saveMapping shows the form again while a choice changes what else there is to
// choose: the table decides the columns, and the columns decide the codes.
func (p importPages) saveMapping(c echo.Context, form view.Form) error {
	page, err := p.readMapping(c, form)
	if err != nil {
		return err
	}
	if !sameTable(form) || form.Get("continue") != "" {
		page.Next = "Now say what each column is."
		return handlers.Render(c, http.StatusOK, view.MappingPage(page))
	}
	mapping := &page.Sample.Mapping
	mapping.Columns = view.MappedColumns(form)
	page.Problem = mappingProblem(*mapping, page.Sample)
	if page.Problem == "" && page.HasUnseenCodes(form) {
		page.Next = "Those columns have codes. Say what they stand for, and save."
		return handlers.Render(c, http.StatusOK, view.MappingPage(page))
	}
	if page.Problem == "" {
		maps.DeleteFunc(mapping.Columns, func(_, column string) bool { return column == "" })
		err = p.Store.SaveMapping(c.Request().Context(), *mapping)
		if catalog.KindOf(err) == catalog.Conflict {
			page.Problem = handlers.Sentence(err.Error())
		}
	}
	if page.Problem != "" {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.MappingPage(page))
	}
	if err != nil {
		return err
	}
	page.Import.Settings.DryRun = true
	return p.again(c, page.Import.ID, page.Import.Settings)
}

// mappingProblem says what keeps a mapping from being saved, or gives "".
func mappingProblem(mapping catalog.Mapping, sample catalog.FileSample) string {
	if missing := ingest.MissingColumns(mapping); len(missing) > 0 && len(sample.Columns) > 0 {
		return "This kind of table needs a column for " + view.ColumnChoices(missing[0]) + "."
	}
	if err := ingest.CheckMapping(mapping); err != nil {
		return handlers.Sentence(err.Error())
	}
	if mapping.Name == "" || utf8.RuneCountInString(mapping.Name) > maxMappingName {
		return "Give the mapping a name, of up to " + strconv.Itoa(maxMappingName) + " characters."
	}
	return ""
}

func (p importPages) savedMapping(c echo.Context) (catalog.SavedMapping, error) {
	saved, err := p.Store.Mappings(c.Request().Context())
	if err != nil {
		return catalog.SavedMapping{}, err
	}
	at := slices.IndexFunc(saved, func(m catalog.SavedMapping) bool { return strconv.Itoa(int(m.ID)) == c.Param("id") })
	if at < 0 {
		return catalog.SavedMapping{}, echo.ErrNotFound
	}
	return saved[at], nil
}

func (p importPages) downloadMapping(c echo.Context) error {
	saved, err := p.savedMapping(c)
	if err != nil {
		return err
	}
	handlers.Attach(c, strings.NewReplacer("/", "-", `\`, "-").Replace(saved.Name)+".json", "application/json")
	out := json.NewEncoder(c.Response())
	out.SetIndent("", "  ")
	return out.Encode(saved.Mapping)
}

func (p importPages) deleteMapping(c echo.Context) error {
	saved, err := p.savedMapping(c)
	if err != nil {
		return err
	}
	if err := p.Store.DeleteMapping(c.Request().Context(), saved.ID); err != nil {
		return err
	}
	return redirectDone(c, view.ImportsPath, "The mapping “"+saved.Name+"” has been deleted.")
}
