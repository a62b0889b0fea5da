package staff

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/ingest"
	view "laurel/views/staff"
)

// uploadCookie holds the key to one upload, and is sent only to that import's pages.
const uploadCookie = "laurel_upload"

func (p importPages) importer() ingest.Importer {
	return ingest.Importer{Store: p.Store, Zone: p.Zone, Now: p.Now}
}

func (p importPages) upload(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	var uploads []ingest.Upload
	if sent := c.Request().MultipartForm; sent != nil {
		defer func() { _ = sent.RemoveAll() }()
		for _, file := range sent.File["files"] {
			name := strings.ToValidUTF8(strings.ReplaceAll(file.Filename, "\x00", ""), "\uFFFD")
			uploads = append(uploads, ingest.Upload{Name: name, Open: func() (io.ReadCloser, error) { return file.Open() }})
		}
	}
	if len(uploads) == 0 {
		form.Fail("files", "Choose at least one file.")
	}
	settings := readSettings(form)
	if !form.Valid() {
		return p.renderList(c, http.StatusUnprocessableEntity, form)
	}
	job, err := p.importer().Accept(c.Request().Context(), currentUser(c).Name, settings, uploads)
	if err != nil {
		return err
	}
	return p.start(c, job)
}

// check runs the dry run again, with other settings.
func (p importPages) check(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	form, err := readForm(c)
	if err != nil {
		return err
	}
	settings := readSettings(form)
	if !form.Valid() {
		return p.renderImport(c, http.StatusUnprocessableEntity, entry, form)
	}
	return p.again(c, entry.ID, settings)
}

func (p importPages) confirm(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	if !entry.Settings.DryRun && entry.State != catalog.ImportFailed { // a second click
		return handlers.Redirect(c, view.ImportPath(entry.ID))
	}
	entry.Settings.DryRun = false
	return p.again(c, entry.ID, entry.Settings)
}

func (p importPages) again(c echo.Context, id catalog.ImportID, settings catalog.ImportSettings) error {
	job, err := p.importer().Again(c.Request().Context(), id, ingest.UploadKey(cookie(c, uploadCookie)), settings)
	if err != nil {
		return err
	}
	return p.start(c, job)
}

func (p importPages) discard(c echo.Context) error {
	entry, err := p.entry(c)
	if err != nil {
		return err
	}
	if err := p.Store.DiscardUpload(c.Request().Context(), entry.ID); err != nil {
		return err
	}
	return redirectDone(c, view.ImportsPath, "The files have been discarded.")
}

// start runs the job here, where its key is, until it ends or the server does.
// Any process can show how it is going.
func (p importPages) start(c echo.Context, job *ingest.Job) error {
	ctx, cancel := context.WithCancel(db.WithActor(context.Background(), currentUser(c).Name))
	if server, ok := c.Request().Context().Value(http.ServerContextKey).(*http.Server); ok {
		server.RegisterOnShutdown(cancel)
	}
	go func() {
		defer cancel()
		defer func() {
			if fault := recover(); fault != nil {
				p.Log.Error("an import panicked", "import", job.ID(), "panic", fault)
			}
		}()
		if err := job.Run(ctx); err != nil && ctx.Err() == nil && catalog.KindOf(err) == catalog.Internal {
			p.Log.Error("an import failed", "import", job.ID(), "error", err)
		}
	}()
	path := view.ImportPath(job.ID())
	c.SetCookie(&http.Cookie{ // Secure would lock out a library that serves plain HTTP on its own network
		Name: uploadCookie, Value: string(job.Key()), Path: path, MaxAge: int(db.UploadLifetime.Seconds()),
		HttpOnly: true, Secure: c.Scheme() == "https", SameSite: http.SameSiteLaxMode,
	})
	return handlers.Redirect(c, path)
}

// settingFields are the form's text fields, by name.
func settingFields(s *catalog.ImportSettings) map[string]*string {
	return map[string]*string{
		"source": &s.Source, "library": &s.Library, "date_order": &s.DateOrder,
		"encoding": &s.Encoding, "id_field": &s.IDField, "item_field": &s.ItemField,
	}
}

// readSettings reads the settings for a dry run. Each is checked by itself, so that an error is shown beside its field.
func readSettings(form view.Form) catalog.ImportSettings {
	settings := catalog.ImportSettings{DryRun: true, Replace: form.Get("replace") != "", ShowLost: form.Get("show_lost") != ""}
	for name, field := range settingFields(&settings) {
		var alone catalog.ImportSettings
		*field = form.Get(name)
		*settingFields(&alone)[name] = *field
		if err := ingest.CheckSettings(alone); err != nil {
			form.Fail(name, handlers.Sentence(err.Error()))
		}
	}
	return settings
}

func settingsValues(settings catalog.ImportSettings) url.Values {
	values := url.Values{}
	for name, field := range settingFields(&settings) {
		values.Set(name, *field)
	}
	if settings.Replace {
		values.Set("replace", "1")
	}
	if settings.ShowLost {
		values.Set("show_lost", "1")
	}
	return values
}
