package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"laurel/db"
	"laurel/db/backup"
)

type restoreCommand struct {
	File      string `arg:"" help:"File that laurel backup wrote."`
	Overwrite bool   `help:"Replace the catalogue that the database holds."`
}

func (c *restoreCommand) Run(ctx context.Context, a *app) error {
	file, err := os.Open(c.File)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file; a backup cannot be read from a folder or a pipe", c.File)
	}
	archive, err := backup.Open(file, info.Size())
	if err != nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	if err := c.restore(ctx, a, archive); err != nil {
		return err
	}
	fmt.Fprintf(a.Stdout, "Restored the backup of %s (%s).\n", archive.Made.In(a.Zone).Format("2006-01-02 15:04 MST"), backupContents(archive.Manifest))
	// The restore stands whatever happens now, and the next command would upgrade it too.
	if _, err := a.openStore(ctx); err != nil {
		a.Log.Warn("the restored catalogue is not yet upgraded", "error", err)
	}
	return nil
}

// restore leaves migrating to the archive, so that a failure changes nothing at all.
func (c *restoreCommand) restore(ctx context.Context, a *app, archive *backup.Archive) error {
	url, err := a.databaseURL(ctx)
	if err != nil {
		return err
	}
	store, err := db.OpenUnmigrated(ctx, db.Config{URL: url})
	if err != nil {
		return err
	}
	defer store.Close()
	err = archive.Restore(ctx, store, c.Overwrite)
	if errors.Is(err, backup.ErrOccupied) {
		return fmt.Errorf("%w; to replace it with the backup, add --overwrite", err)
	}
	return err
}
