package main

import (
	"context"

	"laurel/jobs/ingest"
)

type exportCommand struct {
	What string `arg:"" enum:"records,badges" help:"records or badges."`
}

func (c *exportCommand) Run(ctx context.Context, a *app) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if c.What == "badges" {
		return ingest.ExportBadges(ctx, store, a.Stdout)
	}
	return ingest.ExportRecords(ctx, store, a.Stdout)
}
