package main

import (
	"context"
	"io"
	"log/slog"
	"slices"
	"time"

	"laurel/db"
	"laurel/db/local"
)

// app is what a command works with. What it opens is closed when the command ends.
type app struct {
	globals

	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Log            *slog.Logger
	Zone           *time.Location
	Now            func() time.Time

	private *local.Server // once started
	opened  []io.Closer
}

func newApp(g globals, stdin io.Reader, stdout, stderr io.Writer) (*app, error) {
	zone, err := g.zone()
	if err != nil {
		return nil, err
	}
	return &app{
		globals: g,
		Stdin:   stdin, Stdout: stdout, Stderr: stderr,
		Log:  g.logger(stderr),
		Zone: zone,
		Now:  time.Now,
	}, nil
}

// openStore opens the database, migrates it and upgrades what was derived from its records.
func (a *app) openStore(ctx context.Context) (*db.Store, error) {
	store, err := a.openMigrated(ctx)
	if err != nil {
		return nil, err
	}
	return store, a.upgrade(ctx, store)
}

// openMigrated is openStore without the upgrade, which can take minutes.
func (a *app) openMigrated(ctx context.Context) (*db.Store, error) {
	url, err := a.databaseURL(ctx)
	if err != nil {
		return nil, err
	}
	store, err := db.Open(ctx, db.Config{URL: url})
	if err != nil {
		return nil, err
	}
	a.opened = append(a.opened, store)
	return store, nil
}

// databaseURL is --database-url, or else the address of the private server, which it starts.
func (a *app) databaseURL(ctx context.Context) (string, error) {
	if a.DatabaseURL != "" {
		return a.DatabaseURL, nil
	}
	if a.private != nil {
		return a.private.URL(), nil
	}
	dir, err := a.dataDir("laurel")
	if err != nil {
		return "", err
	}
	server, err := local.Start(ctx, local.Options{Dir: dir, BinDir: a.PostgresBin, Log: a.Log})
	if err != nil {
		return "", err
	}
	a.private, a.opened = server, append(a.opened, server)
	return server.URL(), nil
}

// close only warns of a failure, since by now the command's work is done.
func (a *app) close() {
	for _, opened := range slices.Backward(a.opened) {
		if err := opened.Close(); err != nil {
			a.Log.Warn("could not close the database", "error", err)
		}
	}
}
