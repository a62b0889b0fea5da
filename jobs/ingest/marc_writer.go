package ingest

import (
	"context"

	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// MARCWriter stores records that come one at a time, with the settings and saved mappings that a file of them would have.
type MARCWriter struct {
	meaning bib.Options
	library string
}

// MARCWriter makes a writer for an import that is under way.
func (i Importer) MARCWriter(ctx context.Context, im *load.Import) (MARCWriter, error) {
	s, err := i.session(ctx, im)
	if err != nil {
		return MARCWriter{}, err
	}
	_, meaning, err := s.marcOptions()
	return MARCWriter{meaning, s.Settings().Library}, err
}

// Describe reads a bibliographic record.
func (w MARCWriter) Describe(record marc.Record) (bib.Described, error) {
	return bib.Describe(withLinkOwner(record, w.library), w.meaning)
}

// Write stores what Describe has read from an entry.
func (w MARCWriter) Write(ctx context.Context, f *load.File, entry marc.Entry, described bib.Described) error {
	return storeDescribed(entry, described, w.meaning)(ctx, f)
}
