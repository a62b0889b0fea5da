package ingest

import (
	"context"
	"errors"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// Upgrade describes and indexes the stored records again, if an earlier release did either differently. Otherwise it does nothing.
func (i Importer) Upgrade(ctx context.Context) error {
	meaning := bib.Options{WithoutItems: true, Zone: i.Zone, Now: i.Now()}
	options := load.Options{Now: i.Now, Progress: i.Progress, DescribeAuthority: describeStoredAuthority}
	return load.Upgrade(ctx, i.Store, options, func(packed []byte) (catalog.Record, error) {
		record, err := marc.Unpack(packed)
		if err != nil {
			return catalog.Record{}, err
		}
		described, err := bib.Describe(record, meaning)
		if err == nil && described.Record.Deleted {
			err = errors.New("its leader marks it as deleted")
		}
		return described.Record, err
	})
}

func describeStoredAuthority(packed []byte) (catalog.Authority, error) {
	record, err := marc.Unpack(packed)
	if err != nil {
		return catalog.Authority{}, err
	}
	return bib.DescribeAuthority(record)
}
