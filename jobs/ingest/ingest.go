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
	redact   func(string) string // cuts credentials out of what a platform has written in a report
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
		s, err := i.session(ctx, im)
		if err != nil {
			return err
		}
		return s.readFiles(ctx, files)
	})
}

// ReadDownload reads a file into an import that is under way. redact is applied to whatever the report quotes from the file's sender.
func (i Importer) ReadDownload(ctx context.Context, im *load.Import, path, name string, redact func(string) string) error {
	s, err := i.session(ctx, im)
	if err != nil {
		return err
	}
	s.redact = redact
	return s.readFiles(ctx, []file{{path: path, name: name}})
}

func (i Importer) session(ctx context.Context, im *load.Import) (*session, error) {
	saved, err := db.ReadMappings(ctx, im.Tx())
	if err != nil {
		return nil, err
	}
	s := &session{im, i.Zone, i.Now(), ctx.Done(), mappings{given: i.Mapping, saved: saved}, func(text string) string { return text }}
	return s, CheckSettings(s.Settings())
}

func (s *session) readFiles(ctx context.Context, files []file) error {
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
}

// badFile is the error for a file that cannot be imported.
func badFile(name string, err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return catalog.Errorf(catalog.Invalid, "%s: %v", name, withoutPath(err))
}
