package staff

import (
	"net/http"
	"slices"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers"
	view "laurel/views/staff"
)

// connectionPages show the links to other systems, which flags set up.
type connectionPages struct{ Config }

func (p connectionPages) Routes(r *routes) {
	r.Admin.Read(view.ConnectionsPath, p.list)
	r.Admin.Read(view.ConnectionsPath+"/history", p.history)
	r.Admin.Post(view.ConnectionsPath+"/run", p.run)
	r.Admin.Post(view.ConnectionsPath+"/forget", p.forget)
	r.Panel(p.panel)
}

func (p connectionPages) list(c echo.Context) error {
	connections, err := p.Store.Connections(c.Request().Context(), view.RecentRuns+1)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.ConnectionsPage(connections))
}

// named is the connection that the request names, with so many of its runs.
func (p connectionPages) named(c echo.Context, runs int) (catalog.Connection, error) {
	connections, err := p.Store.Connections(c.Request().Context(), runs)
	if err != nil {
		return catalog.Connection{}, err
	}
	i := slices.IndexFunc(connections, func(connection catalog.Connection) bool { return connection.Name == c.FormValue("name") })
	if i < 0 {
		return catalog.Connection{}, catalog.Errorf(catalog.NotFound, "There is no such connection.")
	}
	return connections[i], nil
}

func (p connectionPages) history(c echo.Context) error {
	connection, err := p.named(c, db.ConnectionRunsKept)
	if err != nil {
		return err
	}
	return handlers.Render(c, http.StatusOK, view.ConnectionHistoryPage(connection))
}

// run leaves the work to a server that has the connection on its schedule, since only that has its secrets.
func (p connectionPages) run(c echo.Context) error {
	connection, err := p.named(c, 0)
	if err != nil {
		return err
	}
	if !connection.Scheduled(p.Now()) {
		return catalog.Errorf(catalog.Conflict, "No server has %s on its schedule, so it can be run only from the command line.", connection.Name)
	}
	if err := p.Store.RequestRun(c.Request().Context(), connection.Name); err != nil {
		return err
	}
	return redirectDone(c, view.ConnectionsPath, connection.Name+" has been asked to run.")
}

func (p connectionPages) forget(c echo.Context) error {
	connection, err := p.named(c, 1)
	if err != nil {
		return err
	}
	if connection.InUse(p.Now()) {
		return catalog.Errorf(catalog.Conflict, "%s is running or on a server's schedule, so it cannot be forgotten.", connection.Name)
	}
	if err := p.Store.ForgetConnection(c.Request().Context(), connection.Name); err != nil {
		return err
	}
	return redirectDone(c, view.ConnectionsPath, connection.Name+" has been forgotten. What it brought is still in the catalogue.")
}

func (p connectionPages) panel(c echo.Context) (templ.Component, error) {
	connections, err := p.Store.Connections(c.Request().Context(), 1)
	if len(connections) == 0 {
		return nil, err
	}
	return view.ConnectionsPanel(connections), err
}
