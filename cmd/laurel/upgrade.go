package main

import (
	"context"
	"fmt"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

// upgradeLogInterval is how often an upgrade logs its progress when there is no terminal for a bar.
const upgradeLogInterval = 10 * time.Second

// upgrade rebuilds whatever an earlier release derived differently from the stored records.
func (a *app) upgrade(ctx context.Context, store *db.Store) error {
	bar := newProgressBar(a.Stderr)
	var logged time.Time
	importer := ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now, Progress: func(progress catalog.ImportProgress) {
		if logged.IsZero() || bar.terminal == nil && time.Since(logged) >= upgradeLogInterval {
			a.Log.Info("rebuilding the search index for this release", "step", progress.Step, "done", progress.Done, "total", progress.Total)
			logged = time.Now()
		}
		bar.show(progress)
	}}
	err := importer.Upgrade(ctx)
	bar.clear()
	if err != nil {
		return fmt.Errorf("rebuild the search index for this release: %w", err)
	}
	if !logged.IsZero() {
		a.Log.Info("the search index is rebuilt")
	}
	return nil
}
