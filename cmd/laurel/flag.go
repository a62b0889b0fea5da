package main

import (
	"context"
	"fmt"

	"laurel/db/catalog"
)

type flagCommand struct {
	List flagListCommand `cmd:"" help:"Show every global flag."`
	Set  flagSetCommand  `cmd:"" help:"Change a global flag, in every running process at once."`
}

type flagListCommand struct{}

func (flagListCommand) Run(ctx context.Context, a *app) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	flags, err := store.Flags(ctx)
	if err != nil {
		return err
	}
	for _, name := range catalog.FlagNames() {
		fmt.Fprintf(a.Stdout, "%-22s %s\n", name, flags.Get(name))
	}
	return nil
}

type flagSetCommand struct {
	Name  catalog.FlagName `arg:"" help:"default_sort, mpim, show_popularity, group_by_default or recalculation_workers."`
	Value string           `arg:"" help:"Its new value."`
}

func (c *flagSetCommand) Run(ctx context.Context, a *app) error {
	if err := new(catalog.Flags).Set(c.Name, c.Value); err != nil {
		return usageError(err.Error())
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	return store.SetFlag(ctx, c.Name, c.Value)
}
