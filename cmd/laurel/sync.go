package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
	"laurel/jobs/ingest"
)

// syncCommand lists the sources. Each has a file of its own, with its command and its flags for serve.
type syncCommand struct {
	Evergreen syncEvergreenCommand `cmd:"" help:"Read an Evergreen database: everything the first time, and then what has changed."`
	Koha      syncKohaCommand      `cmd:"" help:"Read Koha through its REST API: everything the first time, and then what has changed."`
	OAI       syncOAICommand       `cmd:"" name:"oai" help:"Harvest records from an OAI-PMH repository, such as another Laurel."`
	SUSHI     syncSUSHICommand     `cmd:"" name:"sushi" help:"Fetch the COUNTER reports of online use that are missing, month by month."`
}

// connectionFlags have serve run connections on a schedule.
type connectionFlags struct {
	Evergreen evergreenFlags `embed:"" prefix:"evergreen-" group:"Evergreen"`
	Koha      kohaFlags      `embed:"" prefix:"koha-" group:"Koha"`
	OAI       oaiFlags       `embed:"" prefix:"oai-" group:"OAI-PMH harvesting"`
	SUSHI     sushiFlags     `embed:"" prefix:"sushi-" group:"SUSHI"`
}

// sourceFlags are serve's flags for one source.
type sourceFlags interface {
	// connections checks the flags, and gives the connections that they ask for, if any.
	connections() ([]connection.Connection, error)
}

func (f *connectionFlags) sources() []sourceFlags {
	return []sourceFlags{
		&f.Evergreen,
		&f.Koha,
		&f.OAI,
		&f.SUSHI,
	}
}

func (f *connectionFlags) connections() ([]connection.Connection, error) {
	var all []connection.Connection
	for _, source := range f.sources() {
		some, err := source.connections()
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	return all, nil
}

// checkEvery checks a flag that gives the time between runs.
func checkEvery(flag string, every time.Duration) error {
	if every < time.Second {
		return usageError(flag + " must be at least a second")
	}
	return nil
}

// syncFlags are the flags of every sync command.
type syncFlags struct {
	DryRun  bool   `help:"Report what would happen, and change nothing."`
	Full    bool   `help:"Read everything again, even what has not changed."`
	Rejects string `placeholder:"FILE" help:"Write the rejected rows' places and causes to this file, as CSV."`
}

// sync runs connections in turn, and reports on them together. One that fails does not stop the others.
func (f syncFlags) sync(ctx context.Context, a *app, connections ...connection.Connection) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	runner, bar := connection.Runner{Store: store, Zone: a.Zone, Now: a.Now}, newProgressBar(a.Stderr)
	var total catalog.ImportReport
	var failure error
	for _, c := range connections {
		report, err := runner.Run(ctx, c, connection.Options{DryRun: f.DryRun, Full: f.Full, Progress: bar.show})
		bar.clear()
		total = total.Plus(report)
		if err != nil && len(connections) > 1 {
			err = fmt.Errorf("%s: %w", c.Name, err)
		}
		failure = errors.Join(failure, err)
	}
	imported := len(total.Files) > 0
	switch {
	case failure != nil && !imported:
		return fmt.Errorf("%w\nNothing was changed", failure)
	case !imported:
		fmt.Fprintln(a.Stdout, "Nothing has changed since the last sync.")
	}
	concluded := concludeImport(ctx, a, ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now}, total, f.DryRun, f.Rejects)
	return cmp.Or(failure, concluded)
}
