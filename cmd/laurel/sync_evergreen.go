package main

import (
	"context"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/evergreen"
)

type syncEvergreenCommand struct {
	From string `required:"" placeholder:"URL" help:"Evergreen's database, as postgres://user@host/evergreen. It is only read."`
	syncFlags
	statusOnlyFlag
}

func (c *syncEvergreenCommand) Run(ctx context.Context, a *app) error {
	from, err := evergreenAddress("--from", c.From)
	if err != nil {
		return err
	}
	if c.StatusOnly {
		return c.sync(ctx, a, from.StatusConnection(0))
	}
	return c.sync(ctx, a, from.Connection(0))
}

// evergreenFlags have a server sync on a schedule.
type evergreenFlags struct {
	From string `placeholder:"URL" help:"Sync from this Evergreen database on a schedule."`
	librarySystemFlags
}

func (f *evergreenFlags) connections() ([]connection.Connection, error) {
	if f.From == "" {
		return nil, nil
	}
	from, err := evergreenAddress("--evergreen-from", f.From)
	if err != nil {
		return nil, err
	}
	return f.schedule("--evergreen-", from)
}

func (f *evergreenFlags) statusReader(a *app) (connection.StatusReader, error) {
	from, err := evergreenAddress("--evergreen-from", f.From)
	if err != nil {
		return nil, err
	}
	reader, err := from.StatusReader()
	if err == nil {
		a.opened = append(a.opened, reader)
	}
	return reader, err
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
