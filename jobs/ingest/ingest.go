// Package ingest imports files. It recognises each by its content, reads them
// in dependency order, and hands their rows to package load as one import.
package ingest

import (
	"context"
	"errors"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/rating"
)

// Importer imports files into a database.
type Importer struct {
	Store    *db.Store
	Zone     *time.Location // of dates that carry none
	Now      func() time.Time
	Progress func(catalog.ImportProgress) // may be nil
	Mapping  *catalog.Mapping             // for the files that it fits, before any that is saved; may be nil
}

// Import takes files and folders as one import. After an error nothing has
// changed; rows that were merely rejected are in the report.
func (i Importer) Import(ctx context.Context, settings catalog.ImportSettings, paths ...string) (catalog.ImportReport, error) {
	files, err := findFiles(paths)
	if err != nil {
		return catalog.ImportReport{}, err
	}
	return i.run(ctx, load.Options{ImportSettings: settings, Origin: catalog.FromCommand}, files)
}

// RateNewBadges calculates the badges that never have been.
func (i Importer) RateNewBadges(ctx context.Context) ([]rating.Result, error) {
	calculator := rating.Calculator{Store: i.Store, Zone: i.Zone, Now: i.Now}
	return calculator.Recalculate(ctx, rating.Request{Choose: func(b catalog.Badge) bool { return b.LastRefresh.IsZero() }, Wait: true})
}

// session is the state that an import's file readers share.
type session struct {
	*load.Import
	zone     *time.Location
	now      time.Time
	done     <-chan struct{} // closed when the import is cancelled
	mappings mappings
}

func (i Importer) run(ctx context.Context, options load.Options, files []file) (catalog.ImportReport, error) {
	options.Now, options.Progress = i.Now, i.Progress
	for _, f := range files[:min(len(files), maxFiles)] {
		options.Names = append(options.Names, f.name)
	}
	return load.Run(ctx, i.Store, options, func(im *load.Import) error {
		if len(files) > maxFiles {
			return errTooManyFiles
		}
		saved, err := db.ReadMappings(ctx, im.Tx())
		if err != nil {
			return err
		}
		s := &session{im, i.Zone, i.Now(), ctx.Done(), mappings{given: i.Mapping, saved: saved}}
		if err := CheckSettings(s.Settings()); err != nil {
			return err
		}
		parts, err := s.recogniseAll(ctx, files)
		if err != nil {
			return err
		}
		for _, p := range parts {
			if err := p.read(ctx); err != nil {
				return err
			}
		}
		return nil
	})
}

// badFile is the error for a file that cannot be imported.
func badFile(name string, err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return catalog.Errorf(catalog.Invalid, "%s: %v", name, withoutPath(err))
}
