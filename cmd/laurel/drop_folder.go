package main

import (
	"time"

	"laurel/db"
	"laurel/jobs"
	"laurel/jobs/ingest"
)

// dropFlags set up the folder that serve watches.
type dropFlags struct {
	Folder     string        `placeholder:"DIR" help:"Import the files that appear in this folder, and move them aside."`
	Wait       time.Duration `default:"30s" help:"How long a dropped file must stay as it is to count as finished."`
	MaxRemoval string        `placeholder:"PERCENT" help:"Hold a replacement that would remove more than this of a kind of data (default 20%)."`
	readingFlags
}

// tasks has the task that watches the folder, if there is one.
func (f dropFlags) tasks(a *app, store *db.Store) ([]jobs.Task, error) {
	if f.Folder == "" {
		return nil, nil
	}
	if f.Wait < time.Second {
		return nil, usageError("--drop-wait must be at least 1s")
	}
	settings, err := f.settings(f.MaxRemoval)
	if err != nil {
		return nil, err
	}
	folder := &ingest.DropFolder{Importer: ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now}, Path: f.Folder, Settings: settings, Quiet: f.Wait}
	return []jobs.Task{{Name: "drop folder", Every: min(f.Wait, 5*time.Second), Run: folder.Look}}, folder.Prepare()
}
