package ingest

import (
	"context"
	"errors"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// readAuthority gives the step that stores an authority record, and about how many bytes it holds.
func readAuthority(entry marc.Entry) (step, int, error) {
	record, err := bib.DescribeAuthority(entry.Record)
	place, notices := entry.Place.Number, entry.Notices
	return func(ctx context.Context, f *load.File) error {
		switch {
		case errors.Is(err, marc.ErrSkipped):
			f.Notice(err.Error())
			return nil
		case err != nil:
			f.Reject(catalog.Authorities, place, err.Error())
			return f.Keep(ctx, catalog.Authorities, record.Code)
		}
		for _, text := range notices {
			f.Notice(text)
		}
		return f.Authority(ctx, place, record)
	}, 2 * len(record.MARC), nil
}
