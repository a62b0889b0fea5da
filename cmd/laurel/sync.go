package main

import (
	"context"
	"fmt"
	"time"

	"laurel/db"
	"laurel/jobs"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/evergreen"
)

type syncCommand struct {
	Evergreen syncEvergreenCommand `cmd:"" help:"Read an Evergreen database: everything the first time, and then what has changed."`
}

type syncEvergreenCommand struct {
	From    string `required:"" placeholder:"URL" help:"Evergreen's database, as postgres://user@host/evergreen. It is only read."`
	DryRun  bool   `help:"Report what would happen, and change nothing."`
	Full    bool   `help:"Read every row again, even those that have not changed in Evergreen."`
	Rejects string `placeholder:"FILE" help:"Write the rejected rows' places and causes to this file, as CSV."`
}

func (c *syncEvergreenCommand) Run(ctx context.Context, a *app) error {
	from, err := evergreen.ParseAddress(c.From)
	if err != nil {
		return usageError("--from: " + err.Error())
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	bar := newProgressBar(a.Stderr)
	report, err := evergreen.Syncer{Store: store, From: from, Zone: a.Zone, Now: a.Now, Progress: bar.show, DryRun: c.DryRun, Full: c.Full}.Sync(ctx)
	bar.clear()
	if err != nil {
		return fmt.Errorf("%w\nNothing was changed", err)
	}
	return concludeImport(ctx, a, ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now}, report, c.DryRun, c.Rejects)
}

// evergreenFlags have a server sync on a schedule.
type evergreenFlags struct {
	From  string        `placeholder:"URL" help:"Sync from this Evergreen database on a schedule."`
	Every time.Duration `default:"1h" placeholder:"DURATION" help:"The time between those syncs, such as 15m or 24h (default 1h)."`

	address evergreen.Address
}

func (f *evergreenFlags) check(noJobs bool) (err error) {
	if f.From == "" {
		return nil
	}
	if f.address, err = evergreen.ParseAddress(f.From); err != nil {
		return usageError("--evergreen-from: " + err.Error())
	}
	if noJobs {
		return usageError("--evergreen-from is a job, so it cannot go with --no-jobs")
	}
	if f.Every < time.Second {
		return usageError("--evergreen-every must be at least a second")
	}
	return nil
}

// tasks is the work that the flags ask for, once they have been checked.
func (f *evergreenFlags) tasks(a *app, store *db.Store) []jobs.Task {
	if f.From == "" {
		return nil
	}
	syncer := evergreen.Syncer{Store: store, From: f.address, Zone: a.Zone, Now: a.Now, Unattended: true}
	return []jobs.Task{{Name: "Evergreen sync", Every: f.Every, Run: func(ctx context.Context) error {
		report, err := syncer.Sync(ctx)
		if err == nil {
			a.Log.Info("synced from Evergreen", "import", report.ID, "rejected", report.Rejected())
		}
		return err
	}}}
}
