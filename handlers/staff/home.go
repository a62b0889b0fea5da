package staff

import (
	"net/http"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/handlers"
	view "laurel/views/staff"
)

type homePage struct {
	Config
	panels []homePanel
}

func (h homePage) Routes(r *routes) {
	r.Staff.Read(prefix, h.show)
	r.Staff.Read(prefix+"/", func(c echo.Context) error { return handlers.Redirect(c, prefix) })
}

func (h homePage) show(c echo.Context) error {
	var shown []templ.Component
	for _, panel := range h.panels {
		component, err := panel(c)
		if err != nil {
			h.Log.Error("a panel of the staff home page failed", "error", err)
			component = view.BrokenPanel()
		}
		if component != nil {
			shown = append(shown, component)
		}
	}
	return handlers.Render(c, http.StatusOK, view.Home(shown))
}
