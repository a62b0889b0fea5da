package main

import (
	"context"
	"slices"
	"strconv"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
	"laurel/ranking"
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
	// Without a smooth badge the last column would repeat the one before it.
	header := []string{"badge", "scope", "record", "value", "rating", "exact_rating"}
	columns := len(header) - 1
	if slices.ContainsFunc(badges, func(b catalog.Badge) bool { return b.Smooth }) {
		columns++
	}
	if err := out.Write(header[:columns]...); err != nil {
		return err
	}
	number := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	for _, badge := range badges {
		err := store.EachExactScore(ctx, badge.ID, func(record string, score ranking.Score) error {
			row := []string{badge.Name, badge.Scope, record, number(score.Value), strconv.Itoa(score.Rating), number(score.Exact)}
			return out.Write(row[:columns]...)
		})
		if err != nil {
			return err
		}
	}
	return out.Flush()
}
