package main

import (
	"context"
	"strconv"

	"laurel/jobs/ingest/table"
)

type scoresCommand struct {
	Badge string `placeholder:"NAME" help:"Only the badges of this name."`
}

func (c *scoresCommand) Run(ctx context.Context, a *app) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	badges, err := badgesNamed(ctx, store, c.Badge)
	if err != nil {
		return err
	}
	out := table.NewWriter(a.Stdout)
	if err := out.Write("badge", "scope", "record", "value", "rating"); err != nil {
		return err
	}
	for _, badge := range badges {
		err := store.EachScore(ctx, badge.ID, func(record string, value float64, rating int) error {
			return out.Write(badge.Name, badge.Scope, record, strconv.FormatFloat(value, 'f', -1, 64), strconv.Itoa(rating))
		})
		if err != nil {
			return err
		}
	}
	return out.Flush()
}
