package load

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"laurel/db/catalog"
)

// itemFields are the columns that an import overwrites.
func itemFields() columnList {
	return append(columnList{"owner_id", "library_id", "embedded", "call_number", "location", "circ_modifier"}, statusFields()...)
}

// updatedItemFields leaves out what a table has no column for, except in a replacing import.
func (f *File) updatedItemFields() columnList {
	if f.input.Columns == nil || f.im.options.Replace {
		return itemFields()
	}
	return slices.DeleteFunc(itemFields(), func(field string) bool {
		if field == "owner_id" || field == "library_id" {
			return f.input.KeepLibrary
		}
		return (field == "call_number" || field == "location" || field == "circ_modifier") &&
			!slices.ContainsFunc(f.input.Columns, func(use catalog.ColumnUse) bool { return use.As == field })
	})
}

func itemStage() stage {
	return stage{name: "incoming_items", columns: `
		n bigint, place bigint, barcode text COLLATE "C", number text COLLATE "C", record text COLLATE "C", active timestamptz,
		owner_id integer, library_id integer, embedded boolean, call_number text, location text, circ_modifier text, ` + statusColumns}
}

// Item adds or updates the item with its barcode. An item that has kept its
// number and record but changed its barcode is the same item.
func (f *File) Item(ctx context.Context, place int, item catalog.Item) error {
	f.im.kept.itemList = true
	return f.item(ctx, place, item, false)
}

func (f *File) item(ctx context.Context, place int, item catalog.Item, embedded bool) error {
	ownerCode := cmp.Or(item.Owner, item.Library, f.im.options.Library)
	cause := cmp.Or(checkCode("barcode", item.Barcode, true), checkCode("item number", item.Number, false), checkCode("record", item.Record, true),
		checkCode("owner", ownerCode, true), checkCode("library", item.Library, false), checkTimes(item.Active))
	if cause != "" {
		f.Reject(catalog.Items, place, cause)
		return f.Keep(ctx, catalog.Items, item.Barcode)
	}
	owner, err := f.LibraryID(ctx, ownerCode)
	if err != nil {
		return err
	}
	library, err := f.LibraryID(ctx, cmp.Or(item.Library, ownerCode))
	if err != nil {
		return err
	}
	f.items.int(int64(f.items.count)).int(int64(place)).string(item.Barcode).optionalString(item.Number).string(item.Record).time(item.Active).
		int(int64(owner)).int(int64(library)).bool(embedded).string(item.CallNumber).string(item.Location).string(item.CircModifier).
		status(item, f.im.options.ShowLost)
	return f.items.add(ctx, f.im)
}

func (f *File) mergeItems(ctx context.Context) error {
	if f.items.count == 0 {
		return nil
	}
	im, tally := f.im, f.Tally(catalog.Items)
	before := *tally
	if err := f.rejectInvalidItems(ctx); err != nil {
		return err
	}
	hasRows, err := im.exists(ctx, `SELECT FROM items`)
	switch {
	case err != nil:
		return err
	case hasRows:
		err = inOrder(ctx, f.updateItems, f.insertItems)
	case f.items.count >= bulkRows && im.records.before == 0: // dropping the indexes blocks readers, so only while the catalogue is empty
		err = im.withoutIndexes(ctx, "items", f.insertItems)
	default:
		err = f.insertItems(ctx)
	}
	if err != nil {
		return err
	}
	countUnchanged(tally, before, f.items.count)
	return im.exec(ctx, `TRUNCATE incoming_items, named_records`)
}

// countUnchanged counts as unchanged those of the staged rows that a merge has not counted otherwise.
func countUnchanged(tally *catalog.Tally, before catalog.Tally, staged int) {
	tally.Unchanged = before.Unchanged + staged - (tally.Added - before.Added) - (tally.Updated - before.Updated) - (tally.Rejected - before.Rejected)
}

func (f *File) rejectInvalidItems(ctx context.Context) error {
	im := f.im
	if err := f.items.ready(ctx, im); err != nil {
		return err
	}
	if err := im.analyse(ctx, "records", "items"); err != nil {
		return err
	}
	if err := im.keepAll(ctx, catalog.Items, `SELECT barcode FROM incoming_items`); err != nil {
		return err
	}
	if err := inOrder(ctx, f.keepCataloguedItems, f.keepStatuses); err != nil {
		return err
	}
	cause := `format('there is no record "%s"', record)`
	if f.input.Private {
		cause = `'its record is unknown'`
	}
	if err := im.findNamedRecords(ctx); err != nil {
		return err
	}
	err := f.rejectRows(ctx, catalog.Items, `
		DELETE FROM incoming_items s WHERE NOT EXISTS (SELECT FROM named_records WHERE code = s.record)
		RETURNING place, `+cause)
	if err != nil {
		return err
	}
	return f.dropRepeats(ctx, catalog.Items, "incoming_items", "barcode", "barcode", append(itemFields(), "record", "number", "active"))
}

// findNamedRecords reads the whole table of records once, for the statements that need the staged items' few.
func (im *Import) findNamedRecords(ctx context.Context) error {
	if err := im.temporary(ctx, "named_records", `id integer, code text COLLATE "C"`); err != nil {
		return err
	}
	if err := im.exec(ctx, `INSERT INTO named_records SELECT id, code FROM records WHERE code IN (SELECT record FROM incoming_items)`); err != nil {
		return err
	}
	return im.analyseTemporary(ctx, "named_records")
}

// keepStatuses copies the stored statuses to the rows of a table that has none. A withdrawn item that is listed again is no longer withdrawn.
func (f *File) keepStatuses(ctx context.Context) error {
	if !f.input.KeepStatus || f.im.options.Replace {
		return nil
	}
	fields := columnList{"available", "on_loan", "holdable", "hidden", "hidden_as_lost", "status", "due"}
	return f.im.exec(ctx, fmt.Sprintf(`
		UPDATE incoming_items s SET (%[1]s) = (%[2]s) FROM items i
		WHERE i.barcode = s.barcode AND NOT i.withdrawn AND (%[2]s) IS DISTINCT FROM (%[3]s)`, fields, fields.Of("i"), fields.Of("s")))
}

// updateItems finds the stored items that differ and overwrites them. Their loans and uses follow them to another record.
func (f *File) updateItems(ctx context.Context) error {
	im, fields := f.im, f.updatedItemFields()
	if err := im.temporary(ctx, "changed_items", `n bigint, id integer, old_record integer, new_record integer`); err != nil {
		return err
	}
	_, err := im.tx.ExecContext(ctx, `
		WITH relabelled AS (
			SELECT DISTINCT ON (i.id) * FROM (
				SELECT DISTINCT ON (s.n) s.n, s.barcode, i.id, i.record_id
				FROM incoming_items s JOIN items i ON i.number = s.number AND i.barcode <> s.barcode
				JOIN named_records r ON r.id = i.record_id AND r.code = s.record
				WHERE s.number IS NOT NULL AND NOT EXISTS (SELECT FROM items WHERE barcode = s.barcode)
				  AND NOT EXISTS (SELECT FROM incoming_items WHERE barcode = i.barcode AND number = i.number)
			) i
		), noted AS (
			INSERT INTO changed_items SELECT n, id, record_id, record_id FROM relabelled
		)
		UPDATE items SET barcode = relabelled.barcode FROM relabelled WHERE items.id = relabelled.id`)
	if err != nil {
		return err
	}
	const kept = `coalesce(s.number, i.number), coalesce(s.active, i.active), coalesce(nullif($1::smallint, 0), i.source_id)`
	_, err = im.tx.ExecContext(ctx, fmt.Sprintf(`
		INSERT INTO changed_items SELECT s.n, i.id, i.record_id, r.id
		FROM incoming_items s JOIN items i USING (barcode) JOIN named_records r ON r.code = s.record
		WHERE (r.id, %s, %s) IS DISTINCT FROM (i.record_id, i.number, i.active, i.source_id, %s)`, kept, fields.Of("s"), fields.Of("i")), im.source)
	if err != nil {
		return err
	}
	if err := im.analyseTemporary(ctx, "changed_items"); err != nil {
		return err
	}
	updated, err := im.count(ctx, fmt.Sprintf(`
		UPDATE items i SET (record_id, number, active, source_id, %s) = (c.new_record, %s, %s)
		FROM changed_items c JOIN incoming_items s USING (n) WHERE i.id = c.id`, fields, kept, fields.Of("s")), im.source)
	if err != nil {
		return err
	}
	f.Tally(catalog.Items).Updated += updated
	return im.exec(ctx, `
		INSERT INTO stale_records SELECT old_record, false FROM changed_items UNION SELECT new_record, false FROM changed_items;
		DELETE FROM changed_items WHERE old_record = new_record;
		ANALYZE changed_items;
		UPDATE loans SET record_id = new_record FROM changed_items c WHERE item_id = c.id;
		UPDATE uses SET record_id = new_record FROM changed_items c WHERE item_id = c.id;
		TRUNCATE changed_items`)
}

// insertItems need not mark the import's own new records, which are stale already.
func (f *File) insertItems(ctx context.Context) error {
	var added int
	err := f.im.tx.GetContext(ctx, &added, fmt.Sprintf(`
		WITH added AS (
			INSERT INTO items (record_id, source_id, barcode, number, active, %s)
			SELECT r.id, $1::smallint, s.barcode, s.number, s.active, %s FROM incoming_items s JOIN named_records r ON r.code = s.record
			WHERE NOT EXISTS (SELECT FROM items WHERE barcode = s.barcode)
			RETURNING record_id
		), stale AS (
			INSERT INTO stale_records SELECT DISTINCT record_id, false FROM added WHERE record_id <= $2
		)
		SELECT count(*) FROM added`, itemFields(), itemFields().Of("s")), f.im.source, f.im.records.before)
	f.Tally(catalog.Items).Added += added
	return err
}
