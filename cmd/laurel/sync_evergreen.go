package main

import (
	"context"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/evergreen"
)

type syncEvergreenCommand struct {
	From string `required:"" placeholder:"URL" help:"Evergreen's database, as postgres://user@host/evergreen. It is only read."`
	syncFlags
}

func (c *syncEvergreenCommand) Run(ctx context.Context, a *app) error {
	from, err := evergreenAddress("--from", c.From)
	if err != nil {
		return err
	}
	return c.sync(ctx, a, from.Connection(0))
}

// evergreenFlags have a server sync on a schedule.
type evergreenFlags struct {
	From  string        `placeholder:"URL" help:"Sync from this Evergreen database on a schedule."`
	Every time.Duration `default:"1h" placeholder:"DURATION" help:"The time between those syncs, such as 15m or 24h (default 1h)."`
}

func (f *evergreenFlags) connections() ([]connection.Connection, error) {
	if f.From == "" {
		return nil, nil
	}
	from, err := evergreenAddress("--evergreen-from", f.From)
	if err != nil {
		return nil, err
	}
	return []connection.Connection{from.Connection(f.Every)}, checkEvery("--evergreen-every", f.Every)
}

func evergreenAddress(flag, text string) (evergreen.Address, error) {
	from, err := evergreen.ParseAddress(text)
	if err != nil {
		return from, usageError(flag + ": " + err.Error())
	}
	password, err := connection.ReadSecret("LAUREL_EVERGREEN_PASSWORD")
	if err != nil {
		return from, usageError(err.Error())
	}
	return from.WithPassword(password), nil
}
