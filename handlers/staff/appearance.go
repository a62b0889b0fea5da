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
	r.Admin.Read(appearancePath, p.show)
	r.Admin.Upload(appearancePath, appearanceLimit, p.save)
}

func (p appearancePage) show(c echo.Context) error {
	settings, err := p.Store.Settings(c.Request().Context())
	if err != nil {
		return err
	}
	saved := settings.Appearance()
	return handlers.Render(c, http.StatusOK, view.Appearance(saved, view.NewForm(url.Values{
		"name": {saved.Name}, "accent": {cmp.Or(saved.Accent, ui.StandardAccent)}, "css": {saved.CSS},
		"cover": {string(saved.Cover)}, "hold": {string(saved.Hold)},
	})))
}

func (p appearancePage) save(c echo.Context) error {
	ctx := c.Request().Context()
	form, err := readForm(c)
	if err != nil {
		return err
	}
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
		if logo != nil && len(logo.Content) > 0 {
			form.Fail("logo", "Choose the file again: a browser forgets it when a form comes back.")
		}
		settings, err := p.Store.Settings(ctx)
		if err != nil {
			return err
		}
		return handlers.Render(c, http.StatusUnprocessableEntity, view.Appearance(settings.Appearance(), form))
	}
	if err := p.Store.SetAppearance(ctx, appearance, logo); err != nil {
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
