package ingest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"laurel/db"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
	"laurel/ranking"
)

// ExportRecords writes every record as MARCXML that imports to the same ids with no options.
func ExportRecords(ctx context.Context, store *db.Store, out io.Writer) error {
	buffered := bufio.NewWriterSize(out, 1<<16)
	writer := marc.NewXMLWriter(buffered)
	err := store.EachMARC(ctx, func(code string, packed []byte) error {
		record, err := marc.Unpack(packed)
		if err != nil {
			return fmt.Errorf("record %s: %w", code, err)
		}
		return writer.Write(bib.WithID(record, code))
	})
	if err != nil {
		return err // without the closing tag, so that a partial file is not taken for a complete one
	}
	return errors.Join(writer.Close(), buffered.Flush())
}

// ExportBadges writes every badge as badges.json.
func ExportBadges(ctx context.Context, store *db.Store, out io.Writer) error {
	stored, err := store.Badges(ctx)
	if err != nil {
		return err
	}
	badges := make([]ranking.Badge, len(stored))
	for i, badge := range stored {
		badges[i] = badge.Badge
	}
	text, err := ranking.FormatBadges(badges)
	if err == nil {
		_, err = out.Write(text)
	}
	return err
}
