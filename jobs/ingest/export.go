package ingest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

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
		return writer.Write(withID(record, code))
	})
	if err != nil {
		return err // without the closing tag, so that the part cannot pass for the whole
	}
	return errors.Join(writer.Close(), buffered.Flush())
}

// withID puts a record's id where an import looks first, if it came from anywhere unusual.
func withID(record marc.Record, code string) marc.Record {
	if described, err := bib.Describe(record, bib.Options{}); err == nil && described.Record.Code == code {
		return record
	}
	at := slices.IndexFunc(record.Fields, func(f marc.Field) bool { return f.Tag >= "901" })
	if at < 0 {
		at = len(record.Fields)
	}
	record.Fields = slices.Insert(record.Fields, at, marc.Data("901", ' ', ' ').With('c', code).With('t', "biblio"))
	return record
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
