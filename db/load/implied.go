package load

import (
	"context"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Implied describes the records of a table that is about something else, such as
// one with a row for each copy. They are added where they are missing, but never
// take the place of a record that came another way. Of several rows for one record the first counts.
type Implied struct {
	// Mark is in the MARC of the stored records that the table may overwrite.
	Mark []byte
	// DerivedIDs is set if the table has no record ids, so that each is made of the row's title.
	DerivedIDs bool
}

// protectedRecords are those of the stored records that an implied record must not overwrite.
func (f *File) protectedRecords(ctx context.Context, stored map[string]storedRecord) (protected idSet, err error) {
	if f.input.Implied == nil || len(stored) == 0 {
		return nil, nil
	}
	var ids, unmarked []catalog.RecordID
	for _, record := range stored {
		ids = append(ids, record.id)
	}
	err = f.im.tx.SelectContext(ctx, &unmarked, `
		SELECT record_id FROM record_details WHERE record_id = ANY($1::integer[]) AND position($2::bytea IN marc) = 0`,
		bind.Array(ids), f.input.Implied.Mark)
	for _, id := range unmarked {
		protected.add(id)
	}
	return protected, err
}

func (f *File) derivesIDs() bool { return f.input.Implied != nil && f.input.Implied.DerivedIDs }

// keepCataloguedItems leaves an item with its record if that has an id of its own, and the table gave none.
func (f *File) keepCataloguedItems(ctx context.Context) error {
	if !f.derivesIDs() {
		return nil
	}
	kept, err := f.im.count(ctx, `
		UPDATE incoming_items s SET record = r.code FROM items i JOIN records r ON r.id = i.record_id JOIN record_details d ON d.record_id = r.id
		WHERE i.barcode = s.barcode AND position($1::bytea IN d.marc) = 0`, f.input.Implied.Mark)
	if kept > 0 {
		f.Notice(fmt.Sprintf("copies that were in the catalogue already, and keep their records: %d", kept))
	}
	return err
}

// removeEmptyImplied removes the records with derived ids that have no item, as when a title has been corrected.
func (f *File) removeEmptyImplied(ctx context.Context) error {
	if !f.derivesIDs() {
		return nil
	}
	var empty []catalog.RecordID
	err := f.im.tx.SelectContext(ctx, &empty, `
		SELECT id FROM records r JOIN record_details ON record_id = id
		WHERE code >= 'x' AND code < 'y' AND NOT EXISTS (SELECT FROM items WHERE record_id = r.id) AND position($1::bytea IN marc) > 0`,
		f.input.Implied.Mark)
	if err != nil {
		return err
	}
	tally := f.Tally(catalog.Records)
	for _, id := range empty {
		f.im.records.writer.remove(id)
		if f.batch.added.has(id) {
			tally.Added--
		} else {
			tally.Removed++
		}
	}
	return f.im.records.writer.flush(ctx, f.im)
}
