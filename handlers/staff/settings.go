package staff

import (
	"net/http"
	"net/url"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

const settingsPath = "/staff/settings"

type settingsPages struct{ Config }

func (h settingsPages) Routes(r *routes) {
	form := editor{stored: h.stored, render: h.render, save: h.save}
	r.Admin.Read(settingsPath, form.open)
	r.Admin.Edit(settingsPath, form)
	r.Admin.Post(settingsPath+"/try", h.try)
	r.Panel(h.panel)
}

func (h settingsPages) panel(c echo.Context) (templ.Component, error) {
	flags, err := h.Store.Flags(c.Request().Context())
	return view.SettingsPanel(flags), err
}

func (h settingsPages) stored(c echo.Context) (url.Values, error) {
	flags, err := h.Store.Flags(c.Request().Context())
	values := url.Values{}
	for _, name := range catalog.FlagNames() {
		values.Set(string(name), flags.Get(name))
		if isSwitch(name) {
			values.Set(string(name), ticked(flags.Get(name) == "true"))
		}
	}
	return values, err
}

func isSwitch(name catalog.FlagName) bool {
	return name == catalog.FlagShowPopularity || name == catalog.FlagGroupByDefault
}

func (settingsPages) render(c echo.Context, status int, form view.Form) error {
	return handlers.Render(c, status, view.Settings(form, view.MultiplierTrial{}))
}

func (h settingsPages) save(c echo.Context, form view.Form) error {
	values := map[catalog.FlagName]string{}
	for _, name := range catalog.FlagNames() {
		values[name] = form.Get(string(name))
		if isSwitch(name) && values[name] == "" {
			values[name] = "false" // a browser sends nothing for a box that is not ticked
		}
		if err := new(catalog.Flags).Set(name, values[name]); err != nil {
			form.Fail(string(name), handlers.Sentence(err.Error()))
		}
	}
	if !form.Valid() {
		return h.render(c, http.StatusUnprocessableEntity, form)
	}
	if err := h.Store.SetFlags(c.Request().Context(), values); err != nil {
		return err
	}
	return redirectDone(c, settingsPath, "Saved the settings. They apply from the next search.")
}

func (h settingsPages) try(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	trial, err := h.trial(c, form)
	if catalog.KindOf(err) == catalog.Invalid {
		trial.Problem = handlers.Sentence(err.Error())
	} else if err != nil {
		return err
	}
	return handlers.RenderEither(c, http.StatusOK, view.Settings(form, trial), view.TrialResults(trial))
}

// trial runs one search under the saved multiplier and under the one in the form.
func (h settingsPages) trial(c echo.Context, form view.Form) (trial view.MultiplierTrial, err error) {
	ctx := c.Request().Context()
	flags, err := h.Store.Flags(ctx)
	trial.Query = form.Get("q")
	if err != nil || trial.Query == "" {
		return trial, err
	}
	run := func() (catalog.Results, error) {
		// More than are shown, to tell where a title that enters the top has come from.
		return h.Search.Search(ctx, catalog.Search{Text: trial.Query, Sort: ranking.ByAdjusted, MPIM: flags.MPIM, PerPage: catalog.MaxPerPage})
	}
	if trial.Before, err = run(); err != nil {
		return trial, err
	}
	if err := flags.Set(catalog.FlagMPIM, form.Get(string(catalog.FlagMPIM))); err != nil {
		return trial, err
	}
	trial.After, err = run()
	return trial, err
}
