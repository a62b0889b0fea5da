package staff

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
	"laurel/views/ui"
)

const (
	appearancePath = prefix + "/appearance"
	// appearanceLimit is well over what a logo may be, so that a photograph chosen by mistake gets the form back.
	appearanceLimit = 16 << 20
)

// appearancePage fits the public catalogue into the library's own site.
type appearancePage struct{ Config }

func (p appearancePage) Routes(r *routes) {
	form := editor{stored: p.stored, render: p.render, save: p.save}
	r.Admin.Read(appearancePath, form.open)
	r.Admin.Edit(appearancePath, form)
	r.Admin.router.AllowUpload(appearancePath, appearanceLimit)
}

func (p appearancePage) stored(c echo.Context) (url.Values, error) {
	settings, err := p.Store.Settings(c.Request().Context())
	saved := settings.Appearance()
	return url.Values{
		"name": {saved.Name}, "accent": {cmp.Or(saved.Accent, ui.StandardAccent)}, "css": {saved.CSS},
		"cover": {string(saved.Cover)}, "hold": {string(saved.Hold)}, "saved_logo": {saved.Logo},
	}, err
}

func (p appearancePage) render(c echo.Context, status int, form view.Form) error {
	settings, err := p.Store.Settings(c.Request().Context())
	if err != nil {
		return err
	}
	if files := c.Request().MultipartForm; files != nil && len(files.File["logo"]) > 0 {
		form.Fail("logo", "Choose the file again: a browser forgets it when a form comes back.")
	}
	if form.Errors["saved_logo"] != "" {
		form.Fail("logo", "Someone else changed the logo.")
	}
	return handlers.Render(c, status, view.Appearance(settings.Appearance(), form))
}

func (p appearancePage) save(c echo.Context, form view.Form) error {
	appearance := catalog.Appearance{
		Name: form.Get("name"), Accent: strings.ToLower(form.Get("accent")), CSS: strings.ReplaceAll(form.Get("css"), "\r\n", "\n"),
		Cover: catalog.URLPattern(form.Get("cover")), Hold: catalog.URLPattern(form.Get("hold")),
	}
	if appearance.Accent == ui.StandardAccent || form.Get("standard_accent") != "" {
		appearance.Accent = ""
	}
	for _, problem := range appearance.Problems() {
		form.Fail(problem.Field, handlers.Sentence(problem.Message))
	}
	logo, err := readLogo(c, form)
	if err != nil {
		return err
	}
	if !form.Valid() {
		return p.render(c, http.StatusUnprocessableEntity, form)
	}
	if err := p.Store.SetAppearance(c.Request().Context(), appearance, logo); err != nil {
		return err
	}
	return redirectDone(c, appearancePath, "The catalogue has its new appearance.")
}

// readLogo gives the logo as Store.SetAppearance takes it, and notes on the form what is wrong with it.
func readLogo(c echo.Context, form view.Form) (logo *catalog.Logo, err error) {
	if form.Get("remove_logo") != "" {
		logo = &catalog.Logo{}
	}
	file, _, err := c.Request().FormFile("logo")
	if errors.Is(err, http.ErrMissingFile) || errors.Is(err, http.ErrNotMultipart) {
		return logo, nil
	}
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, catalog.MaxLogo+1))
	switch kind := imageType(content); {
	case len(content) > catalog.MaxLogo:
		form.Fail("logo", "The logo may be 512 KB at most.")
	case kind == "":
		form.Fail("logo", "The logo must be a PNG, JPEG, GIF, WebP or SVG image.")
	default:
		logo = &catalog.Logo{ContentType: kind, Content: content}
	}
	return logo, errors.Join(err, file.Close())
}

// imageType goes by the content, whatever the file is called. It is empty for anything but an image.
func imageType(content []byte) string {
	if kind := http.DetectContentType(content); slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, kind) {
		return kind
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	// Only the root's name is wanted, so neither a drawing program's entities nor its character set matter.
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		token, err := decoder.Token()
		if root, ok := token.(xml.StartElement); ok && root.Name.Local == "svg" {
			return "image/svg+xml"
		} else if ok || err != nil {
			return ""
		}
	}
}
