package main

import (
	"context"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/demo"
)

// describeBranches gives the sample's branches the addresses and hours links that staff would enter on the Libraries page.
func (a *app) describeBranches(ctx context.Context, store *db.Store) error {
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	editor := load.Editor{Store: store, Now: a.Now}
	for _, library := range tree {
		address := demo.Address(library.Code)
		if address == "" {
			continue
		}
		err := editor.EditLibrary(ctx, library.ID, func(l *catalog.Library) {
			l.Address, l.Hours = address, "https://example.org/hours/"+strings.ToLower(l.Code)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
