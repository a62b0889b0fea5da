package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/handlers/site"
	"laurel/jobs/connection"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/rating"
)

type demoCommand struct {
	listenFlag
	webFlags
}

func (c *demoCommand) Run(ctx context.Context, a *app) error {
	config, err := c.config(a)
	if err != nil {
		return err
	}
	listener, err := listen(ctx, c.Listen)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless it was never reached

	if err := a.useDemoFolder(); err != nil {
		return err
	}
	fmt.Fprintf(a.Stderr, "Loading the sample library into %s\n", a.DataDir)
	if err := a.connectSite(ctx, &config, nil); err != nil {
		return err
	}
	store := config.Store
	if err := a.upgrade(ctx, store); err != nil {
		return err
	}
	if err := a.loadSample(ctx, store); err != nil {
		return err
	}
	signIns, err := demoSignIns(ctx, store)
	if err != nil {
		return err
	}
	system, err := demo.NewLibrarySystem(a.sampleTime())
	if err != nil {
		return err
	}
	config.Live = connection.NewLive(system, a.Now, a.Log)
	runner := a.jobRunner(store)
	runner.Connections = append(runner.Connections, system.Connection())
	stop, err := runner.Start(ctx)
	if err != nil {
		return err
	}
	defer stop()

	fmt.Fprintf(a.Stdout, `The titles are real; the libraries, copies and usage are simulated.

Staff sign in at %[1]s/staff/login, with passwords that are new each time:
%[2]s
Laurel is serving at %[1]s
Press Ctrl+C to stop.
`, siteAddress(listener), signIns)
	config.Demo, config.ExampleQuery = true, demo.ExampleQuery
	return site.New(config).Serve(ctx, listener)
}

// useDemoFolder keeps the demo away from a real library's database and data
// folder, which LAUREL_ variables may name without the user thinking of them.
func (a *app) useDemoFolder() error {
	if a.DatabaseURL != "" {
		fmt.Fprintln(a.Stderr, "The demo has a private database, and leaves alone the one that --database-url or LAUREL_DATABASE_URL names.")
		a.DatabaseURL = ""
	}
	const name = "laurel-demo"
	dir, err := a.dataDir(name)
	if a.DataDir != "" {
		dir = filepath.Join(dir, name)
	}
	a.DataDir = dir
	return err
}

// loadSample imports the sample as it stands today, and rates it. Badges, the list and the pin come only the first time, so that a visitor's edits last.
func (a *app) loadSample(ctx context.Context, store *db.Store) error {
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	top := tree.Top()
	if _, sample := tree.ByCode(demo.Consortium); !sample && !top.Placeholder {
		return fmt.Errorf("%s holds the catalogue of %s, not the sample; give the demo another --data-dir", a.DataDir, top.Name)
	}
	files, err := os.MkdirTemp("", "laurel-sample-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(files) }()
	err = demo.Write(files, a.sampleTime())
	if err == nil && !top.Placeholder {
		err = os.Remove(filepath.Join(files, "badges.json"))
	}
	if err != nil {
		return err
	}

	bar := newProgressBar(a.Stderr)
	importer := ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now, Progress: bar.show}
	report, err := importer.Import(ctx, catalog.ImportSettings{Source: demo.Source, Replace: true}, files)
	bar.clear()
	if err != nil {
		return err
	}
	printRejects(a.Stderr, report, "")
	if top.Placeholder {
		if err := a.describeBranches(ctx, store); err != nil {
			return err
		}
	}
	calculator := rating.Calculator{Store: store, Zone: a.Zone, Now: a.Now}
	if _, err := calculator.Recalculate(ctx, rating.Request{Choose: func(catalog.Badge) bool { return true }, Wait: true}); err != nil {
		return err
	}
	if top.Placeholder {
		if err := demo.Curate(ctx, store, a.Now().In(a.Zone)); err != nil {
			return err
		}
	}
	return demo.SimulateSearches(ctx, store, a.Now().In(a.Zone))
}

// sampleTime is when the sample's usage ends. A second run on one day finds nothing to change.
func (a *app) sampleTime() time.Time { return a.Now().Truncate(24 * time.Hour) }

// demoSignIns gives an administrator and a branch's librarian new passwords, and lists them.
func demoSignIns(ctx context.Context, store *db.Store) (string, error) {
	tree, err := store.Libraries(ctx)
	if err != nil {
		return "", err
	}
	branch, ok := tree.ByCode(demo.Branch)
	if !ok {
		return "", errors.New("the sample's branch is missing")
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, user := range []catalog.User{
		{Name: "admin", Role: catalog.RoleAdmin, Library: tree.Top().ID},
		{Name: "harbour", Role: catalog.RoleStaff, Library: branch.ID},
	} {
		password := catalog.RandomPassword()
		if err := resetUser(ctx, store, user, password); err != nil {
			return "", err
		}
		library, _ := tree.Get(user.Library)
		fmt.Fprintf(table, "  %s\t%s\t%s at %s\n", user.Name, password, user.Role, library.Name)
	}
	err = table.Flush()
	return text.String(), err
}

// resetUser adds an account, or undoes whatever a visitor has done to it.
func resetUser(ctx context.Context, store *db.Store, user catalog.User, password string) error {
	_, err := store.AddUser(ctx, user, password)
	if failure, ok := errors.AsType[*catalog.Error](err); !ok || failure.Kind != catalog.Conflict {
		return err
	}
	err = store.UpdateUser(ctx, user.Name, func(stored *catalog.User) {
		stored.Role, stored.Library, stored.Disabled = user.Role, user.Library, false
	})
	if err != nil {
		return err
	}
	return store.SetPassword(ctx, user.Name, password, "")
}
